//! `express library`.

mod check;
mod import;
mod list;

use crate::console::Outcome;
use clap::Subcommand;

#[derive(Subcommand)]
pub enum Command {
    /// Show the projects and libraries in a file, and what each declares
    List(list::Arguments),
    /// Check a library's templates, or hold a model's property sets against them
    #[command(after_help = "Example:\n  express library check Pset_IFC4X3.ifc house.ifc")]
    Check(check::Arguments),
    /// Bring types, templates, materials or profiles into a model, in its units and with all that they need
    #[command(
        after_help = "Example:\n  express library import doors.ifc house.ifc out.ifc 'Plain door'"
    )]
    Import(import::Arguments),
}

pub fn run(command: &Command) -> Outcome {
    match command {
        Command::List(arguments) => list::run(arguments),
        Command::Check(arguments) => check::run(arguments),
        Command::Import(arguments) => import::run(arguments),
    }
}
