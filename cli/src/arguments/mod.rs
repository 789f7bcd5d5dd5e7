//! The command line, and its help.

mod ifc;

pub use ifc::{Import, Library, Properties, TableFormat};

use clap::{Args, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  express validate house.ifc                   Say what is wrong with a model
  express validate --exp ap214.exp part.stp    The same, for any schema
  express properties house.ifc > values.csv    Make a table of its properties
  express show house.ifc 3104                  Print an instance, and what refers to it
  express rewrite --normalize in.ifc out.ifc   Write it in canonical form
  express check schemas/                       Check every schema in a folder
  express generate ap214.exp --out ap214       Turn a schema into a crate
  express explain ifc4x3 IfcWall               Show an entity's attributes
  express diff IFC4.exp IFC4X3.exp             List what changed

An input named `-` is standard input.

Exit status: 0 fine; 1 the input has errors, or --check or diff found a difference;
2 the command could not do its job. Set NO_COLOR to turn colour off.";

/// An EXPRESS (ISO 10303-11) compiler, and a reader, writer and validator of IFC and STEP files
#[derive(Parser)]
#[command(name = "express", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Check schemas, and report every error and defect
    #[command(
        after_help = "Examples:\n  express check IFC4X3.exp\n  express check modules/ --schema Approval_arm"
    )]
    Check(Check),
    /// Write a Rust crate for a schema
    #[command(
        after_help = "Examples:\n  express generate ap214.exp --out ap214\n  express generate IFC4X3.exp --out templates --only IfcPropertySetTemplate"
    )]
    Generate(Generate),
    /// Describe an entity, type, function or rule, or list them all
    #[command(
        after_help = "Examples:\n  express explain ifc4x3 IfcWall\n  express explain IFC4X3.exp IfcWall.CorrectPredefinedType"
    )]
    Explain {
        #[command(flatten)]
        schema: OneSchema,
        /// What to describe
        name: Option<String>,
        #[arg(long, value_enum, default_value_t)]
        format: ExplainFormat,
        /// For `--format xsd`: an XML configuration in buildingSMART's format
        #[arg(long, value_name = "FILE")]
        config: Option<PathBuf>,
    },
    /// Print the XSD of a schema, in the layout of IFC4
    #[command(
        after_help = "Examples:\n  express xsd ifc4x3 > ifc4x3.xsd\n  express xsd IFC4.exp --config IFC4_conf.xml"
    )]
    Xsd {
        #[command(flatten)]
        schema: OneSchema,
        /// What EXPRESS does not say, in buildingSMART's format [default: that of the built-in schema
        /// of its name, or none]
        #[arg(long, value_name = "FILE")]
        config: Option<PathBuf>,
    },
    /// List the changes between two schemas, and what each breaks
    #[command(after_help = "Example:\n  express diff IFC4.exp IFC4X3.exp --format markdown")]
    Diff {
        /// A file, or a folder of them
        old: PathBuf,
        /// A file, or a folder of them
        new: PathBuf,
        /// The root of both, where several schemas could be it
        #[arg(long = "schema", value_name = "NAME")]
        root: Option<String>,
        #[arg(long, value_enum, default_value_t)]
        format: DiffFormat,
    },
    /// Draw entities and their neighbours
    #[command(
        after_help = "Example:\n  express graph ifc4x3 IfcContext IfcRelDeclares > context.svg"
    )]
    Graph {
        #[command(flatten)]
        schema: OneSchema,
        /// The entities or, with --docs, one concept
        #[arg(required = true, value_name = "NAME")]
        names: Vec<String>,
        #[arg(long, value_enum, default_value_t)]
        format: GraphFormat,
    },
    /// Show a model's header, and count its instances
    #[command(after_help = "Example:\n  express info house.ifc --format json")]
    Info {
        /// A Part 21 or XML file, perhaps zipped
        file: PathBuf,
        #[arg(long, value_enum, default_value_t)]
        format: Format,
        #[command(flatten)]
        reading: Reading,
    },
    /// Check models against their schema and its rules
    #[command(
        after_help = "Examples:\n  express validate house.ifc\n  express validate house.ifc --format html > report.html\n  express validate *.ifc --format json --skip IfcRoot.UR1"
    )]
    Validate(Validate),
    /// Print instances with the names of their attributes, and what refers to them
    #[command(after_help = "Example:\n  express show house.ifc 3104 '2XPyKWY018sA1ygZKgQPtU'")]
    Show(Show),
    /// Read a model and save it: byte for byte, in canonical form, or converted by its extension
    #[command(after_help = "Example:\n  express rewrite --normalize house.ifczip house.ifc")]
    Rewrite {
        /// A Part 21 or XML file, perhaps zipped
        file: PathBuf,
        /// Where to save it; `-` is standard output
        out: PathBuf,
        /// One record to a line in order of number, with no comments
        #[arg(long)]
        normalize: bool,
        /// Write XML even if it cannot hold all of the model, and list what is lost
        #[arg(long, conflicts_with = "normalize")]
        accept_loss: bool,
        #[command(flatten)]
        reading: Reading,
    },
    /// Write some instances, and all that they refer to, to a file of their own
    #[command(
        after_help = "Example:\n  express extract house.ifc wall.ifc 15042 '2XPyKWY018sA1ygZKgQPtU'"
    )]
    Extract {
        /// A Part 21 or XML file, perhaps zipped
        file: PathBuf,
        /// Where to save them; `-` is standard output
        out: PathBuf,
        /// `#12`, `12`, or the value of a UNIQUE key such as a GlobalId
        #[arg(required = true, value_name = "INSTANCE")]
        instances: Vec<String>,
        #[command(flatten)]
        reading: Reading,
    },
    /// Print the properties and quantities of an IFC model's objects, one value to a row
    #[command(
        after_help = "Example:\n  express properties house.ifc --entity IfcDoor,IfcWindow > values.csv"
    )]
    Properties(Properties),
    /// List, check and import from IFC libraries of types and property templates
    #[command(subcommand)]
    Library(Library),
    /// Print a shell's completion script
    #[command(
        after_help = "Example:\n  express completions bash > ~/.local/share/bash-completion/completions/express"
    )]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub schemas: Schemas,
    /// Parse each file, and resolve no names
    #[arg(long)]
    pub syntax_only: bool,
    #[arg(long, value_enum, default_value_t)]
    pub format: CheckFormat,
    /// Exit 1 if there is any warning
    #[arg(long)]
    pub deny_warnings: bool,
}

#[derive(Args)]
pub struct Validate {
    /// A folder of the specification's prose, in either of buildingSMART's layouts
    #[arg(long, value_name = "DIR")]
    pub docs: Option<PathBuf>,

    /// Part 21 or XML files, perhaps zipped
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub reporting: Reporting,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Reporting {
    #[arg(long, value_enum, default_value_t)]
    pub format: ValidateFormat,
    /// List every finding, and not three of each group
    #[arg(long)]
    pub all: bool,
    /// Exit 1 if there is any warning, waived finding or rule that was not evaluated
    #[arg(long)]
    pub deny_warnings: bool,
    /// Rules to skip: Owner.Label, or all those of an entity, type or RULE
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    pub skip: Vec<String>,
    /// Findings that become warnings: a line `version 2`, then lines `RULE: reason`. `ap203`,
    /// `ap214`, `ap242` and `practice` come with the command. It may be given several times
    #[arg(long, value_name = "FILE")]
    pub waive: Vec<PathBuf>,
}

#[derive(Args)]
pub struct Show {
    /// A Part 21 or XML file, perhaps zipped
    pub file: PathBuf,
    /// `#12`, `12`, or the value of a UNIQUE key such as a GlobalId
    #[arg(required = true, value_name = "INSTANCE")]
    pub instances: Vec<String>,
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    /// List every element and referrer, and not the first 20
    #[arg(long)]
    pub all: bool,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Schemas {
    /// A folder of the specification's prose, in either of buildingSMART's layouts
    #[arg(long, value_name = "DIR")]
    pub docs: Option<PathBuf>,

    /// Files, or folders of them
    #[arg(required = true, value_name = "SCHEMA")]
    pub paths: Vec<PathBuf>,
    /// The root, where several schemas could be it
    #[arg(long = "schema", value_name = "NAME")]
    pub root: Option<String>,
}

#[derive(Args)]
pub struct OneSchema {
    /// A folder of the specification's prose, in either of buildingSMART's layouts
    #[arg(long, value_name = "DIR")]
    pub docs: Option<PathBuf>,

    /// A file, a folder of them, or a built-in schema: ifc4x3, ifc4, ifc2x3
    #[arg(value_name = "SCHEMA")]
    pub path: PathBuf,
    /// More files or folders, for what it imports
    #[arg(long, value_name = "SCHEMA")]
    pub with: Vec<PathBuf>,
    /// The root, where several schemas could be it
    #[arg(long = "schema", value_name = "NAME")]
    pub root: Option<String>,
}

#[derive(Args)]
pub struct Generate {
    #[command(flatten)]
    pub schemas: Schemas,
    /// The crate's folder
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// The crate's name [default: the schema's]
    #[arg(long, value_name = "CRATE")]
    pub name: Option<String>,
    /// What becomes of rules, functions and derived attributes
    #[arg(long, default_value = "compiled", value_parser = ["compiled", "stubs", "off"])]
    pub rules: String,
    /// Generate types and rules only for these entities and what they need
    #[arg(long, value_name = "ENTITY,...", value_delimiter = ',')]
    pub only: Vec<String>,
    /// Where the crate gets express-runtime [default: a copy inside it]
    #[arg(long, value_name = "PATH_OR_GIT_URL")]
    pub runtime: Option<String>,
    /// How the crate lays out XML, in buildingSMART's format
    #[arg(long, value_name = "FILE")]
    pub xml_config: Option<PathBuf>,
    /// Another FILE_SCHEMA name that opens as this schema
    #[arg(long, value_name = "NAME")]
    pub alias: Vec<String>,
    /// The string attributes that findings identify an instance by [default: UNIQUE keys, id, name]
    #[arg(long, value_name = "ENTITY.ATTRIBUTE,...", value_delimiter = ',')]
    pub identity: Vec<String>,
    /// The published page of each entity and type, with {name} or {lowercase} in it
    #[arg(long, value_name = "PATTERN")]
    pub doc_url: Option<String>,
    /// Keep the schema's remarks and rule text out of the docs and the findings
    #[arg(long)]
    pub no_quotes: bool,
    /// Write nothing, and exit 1 with a diff if any file is changed, missing or orphaned
    #[arg(long)]
    pub check: bool,
}

#[derive(Args)]
pub struct Reading {
    /// A schema's .exp file to read it with, or a folder of them to pick from [default: a built-in
    /// schema, or one in the folder EXPRESS_SCHEMA_DIR]
    #[arg(long, value_name = "SCHEMA")]
    pub exp: Option<PathBuf>,
    /// Read it as this schema, whatever its FILE_SCHEMA says; a part of the name will do
    #[arg(long, value_name = "NAME")]
    pub schema: Option<String>,
    /// The encoding of raw bytes in strings, such as GB18030 [default: UTF-8, else Windows-1252]
    #[arg(long, value_name = "LABEL")]
    pub encoding: Option<String>,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub threads: Option<u16>,
    /// The most bytes that a zipped file may unpack to [default: 2 GiB]
    #[arg(long, value_name = "BYTES")]
    pub max_unpacked_size: Option<u64>,
    /// For tests: run the schema with no rewrite, proof or glance
    #[arg(long, hide = true, requires = "exp")]
    pub no_shortcuts: bool,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum CheckFormat {
    #[default]
    Text,
    Json,
    Sarif,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum ValidateFormat {
    #[default]
    Text,
    Json,
    Sarif,
    Html,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum DiffFormat {
    #[default]
    Text,
    Markdown,
    Json,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum GraphFormat {
    #[default]
    Svg,
    Dot,
    Mermaid,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum ExplainFormat {
    #[default]
    Text,
    Json,
    Xsd,
}
