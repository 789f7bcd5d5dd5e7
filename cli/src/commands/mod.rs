//! The command line and its help. Each command has a file with its arguments, and imports no other.

mod check;
mod completions;
mod diff;
mod explain;
mod extract;
mod generate;
mod graph;
mod ids;
mod info;
mod library;
mod migrate;
mod properties;
mod rewrite;
mod show;
mod validate;
mod xsd;

use crate::console::Outcome;
use clap::{CommandFactory, Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  express validate house.ifc                   Say what is wrong with a model
  express validate --exp ap214.exp part.stp    The same, for any schema
  express properties house.ifc --out all.csv   Make a table of its properties
  express ids client.ids house.ifc             Check it against what its client asked for
  express show house.ifc 3104                  Print an instance, and what refers to it
  express rewrite --normalize in.ifc out.ifc   Write it in canonical form
  express migrate in.ifc out.ifc --to ifc4x3   Convert it to another schema
  express check schemas/                       Check every schema in a folder
  express generate ap214.exp --out ap214       Turn a schema into a crate
  express explain ifc4x3 IfcWall               Show an entity's attributes
  express diff IFC4.exp IFC4X3.exp             List what changed

An input named `-` is standard input. Prefer --out to `>`, which garbles text in Windows PowerShell.

Exit status: 0 fine; 1 the input has errors, or --check or diff found a difference;
2 the command could not do its job. Set NO_COLOR to turn colour off.";

/// An EXPRESS (ISO 10303-11) compiler, and a reader, writer and validator of IFC and STEP files
#[derive(Parser)]
#[command(name = "express", version, after_help = EXAMPLES)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Check schemas, and report every error and defect
    #[command(
        after_help = "Examples:\n  express check IFC4X3.exp\n  express check modules/ --schema Approval_arm"
    )]
    Check(check::Arguments),
    /// Write a Rust crate for a schema
    #[command(
        after_help = "Examples:\n  express generate ap214.exp --out ap214\n  express generate IFC4X3.exp --out templates --only IfcPropertySetTemplate"
    )]
    Generate(Box<generate::Arguments>),
    /// Describe an entity, type, function or rule, or list them all
    #[command(
        after_help = "Examples:\n  express explain ifc4x3 IfcWall\n  express explain IFC4X3.exp IfcWall.CorrectPredefinedType"
    )]
    Explain(explain::Arguments),
    /// Print the XSD of a schema, in the layout of IFC4
    #[command(
        after_help = "Examples:\n  express xsd ifc4x3 --out ifc4x3.xsd\n  express xsd IFC4.exp --config IFC4_conf.xml"
    )]
    Xsd(xsd::Arguments),
    /// List the changes between two schemas, and what each breaks
    #[command(after_help = "Example:\n  express diff IFC4.exp IFC4X3.exp --format markdown")]
    Diff(diff::Arguments),
    /// Draw entities and their neighbours
    #[command(
        after_help = "Example:\n  express graph ifc4x3 IfcContext IfcRelDeclares --out context.svg"
    )]
    Graph(graph::Arguments),
    /// Show a model's header, and count its instances
    #[command(after_help = "Example:\n  express info house.ifc --format json")]
    Info(info::Arguments),
    /// Check models against their schema and its rules
    #[command(
        after_help = "Examples:\n  express validate house.ifc\n  express validate house.ifc --format html --out report.html\n  express validate *.ifc --format json --skip IfcRoot.UR1"
    )]
    Validate(validate::Arguments),
    /// Print instances with the names of their attributes, and what refers to them
    #[command(after_help = "Example:\n  express show house.ifc 3104 '2XPyKWY018sA1ygZKgQPtU'")]
    Show(show::Arguments),
    /// Read a model and save it: byte for byte, in canonical form, or converted by its extension
    #[command(after_help = "Example:\n  express rewrite --normalize house.ifczip house.ifc")]
    Rewrite(rewrite::Arguments),
    /// Convert a model to another schema, or another version of its own, and report what is lost
    #[command(
        after_help = "Examples:\n  express migrate old.ifc new.ifc --to ifc4x3\n  express migrate old.stp new.stp --exp v1.exp --to v2.exp --map v1-to-v2.map"
    )]
    Migrate(migrate::Arguments),
    /// Write some instances, and all that they refer to, to a file of their own
    #[command(
        after_help = "Example:\n  express extract house.ifc wall.ifc 15042 '2XPyKWY018sA1ygZKgQPtU'"
    )]
    Extract(extract::Arguments),
    /// Make a table of the properties and quantities of an IFC model's objects, or write one back
    #[command(
        after_help = "Examples:\n  express properties house.ifc --entity IfcDoor,IfcWindow --out values.csv\n  express properties house.ifc --wide --out house.xlsx\n  express properties house.ifc --apply house.xlsx --out edited.ifc"
    )]
    Properties(properties::Arguments),
    /// Check IFC models against the requirements of an IDS file
    #[command(
        after_help = "Example:\n  express ids client.ids house.ifc --format html --out report.html"
    )]
    Ids(ids::Arguments),
    /// List, check and import from IFC libraries of types and property templates
    #[command(subcommand)]
    Library(library::Command),
    /// Print a shell's completion script
    #[command(
        after_help = "Example:\n  express completions bash > ~/.local/share/bash-completion/completions/express"
    )]
    Completions(completions::Arguments),
}

pub fn run() -> Outcome {
    match CommandLine::parse().command {
        Command::Check(arguments) => check::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments),
        Command::Explain(arguments) => explain::run(&arguments),
        Command::Xsd(arguments) => xsd::run(&arguments),
        Command::Diff(arguments) => diff::run(&arguments),
        Command::Graph(arguments) => graph::run(&arguments),
        Command::Info(arguments) => info::run(&arguments),
        Command::Validate(arguments) => validate::run(&arguments),
        Command::Show(arguments) => show::run(&arguments),
        Command::Rewrite(arguments) => rewrite::run(&arguments),
        Command::Migrate(arguments) => migrate::run(&arguments),
        Command::Extract(arguments) => extract::run(&arguments),
        Command::Properties(arguments) => properties::run(&arguments),
        Command::Ids(arguments) => ids::run(&arguments),
        Command::Library(arguments) => library::run(&arguments),
        Command::Completions(arguments) => completions::run(&arguments, CommandLine::command()),
    }
}
