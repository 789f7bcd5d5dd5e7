//! The arguments of the commands that are for IFC alone.

use super::{Reading, Reporting};
use clap::{Args, Subcommand, ValueEnum};
use std::path::PathBuf;

#[derive(Args)]
pub struct Properties {
    /// An IFC file
    pub file: PathBuf,
    #[arg(long, value_enum, default_value_t)]
    pub format: TableFormat,
    /// Only these entities and their subtypes [default: every object and type]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub entity: Vec<String>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum TableFormat {
    #[default]
    Csv,
    Json,
}

#[derive(Subcommand)]
pub enum Library {
    /// Show the projects and libraries in a file, and what each declares
    List {
        /// An IFC file
        file: PathBuf,
        #[command(flatten)]
        reading: Reading,
    },
    /// Check a library's templates, or hold a model's property sets against them
    #[command(after_help = "Example:\n  express library check Pset_IFC4X3.ifc house.ifc")]
    Check {
        /// An IFC file with templates
        library: PathBuf,
        /// An IFC file of any release. The library's own faults are then warnings
        model: Option<PathBuf>,
        #[command(flatten)]
        reporting: Reporting,
        #[command(flatten)]
        reading: Reading,
    },
    /// Bring types, templates, materials or profiles into a model, in its units and with all that they need
    #[command(
        after_help = "Example:\n  express library import doors.ifc house.ifc out.ifc 'Plain door'"
    )]
    Import(Import),
}

#[derive(Args)]
pub struct Import {
    /// The IFC file that has them
    pub library: PathBuf,
    /// The IFC file that needs them
    pub model: PathBuf,
    /// Where to save the result; `-` is standard output
    pub out: PathBuf,
    /// The name, GlobalId or #number of each
    #[arg(required_unless_present = "all", value_name = "NAME")]
    pub names: Vec<String>,
    /// Import all that the library offers
    #[arg(long, conflicts_with = "names")]
    pub all: bool,
    /// A unit that the library's values are in where it states none: mm, cm, m, inch, foot, degree,
    /// an SI unit such as KILOWATT, or a currency such as EUR
    #[arg(long, value_name = "UNIT", value_delimiter = ',')]
    pub library_unit: Vec<String>,
    #[command(flatten)]
    pub reading: Reading,
}
