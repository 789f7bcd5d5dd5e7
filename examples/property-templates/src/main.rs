//! Lists, writes and checks IFC property templates, for IFC4 and IFC4X3 from one source.

mod list;
mod template;

// The same files, compiled once against each generated crate.
#[path = "."]
mod for_ifc4 {
    use ifc4 as ifc;
    pub mod versioned;
}
#[path = "."]
#[expect(clippy::duplicate_mod, reason = "one source serves both versions")]
mod for_ifc4x3 {
    use ifc4x3 as ifc;
    pub mod versioned;
}

use clap::Parser;
use express_runtime::{AnyModel, ReadOptions, Result};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use template::Library;

/// Lists, writes and checks IFC property templates
#[derive(Parser)]
enum Command {
    /// Show the projects and libraries in a file, and the templates that they declare
    List { library: PathBuf },
    /// Write a project that declares a library of templates, and a wall that uses one
    New {
        out: PathBuf,
        #[arg(long, default_value = "IFC4X3", value_parser = ["IFC4", "IFC4X3", "IFC4X3_ADD2"], ignore_case = true)]
        schema: String,
    },
    /// Hold a model's property sets and quantities against a library's templates
    Check { library: PathBuf, model: PathBuf },
}

enum Versioned {
    Ifc4(ifc4::Model),
    Ifc4x3(ifc4x3::Model),
}

fn open(path: &Path) -> Result<Versioned> {
    let model = AnyModel::open(path, &[&ifc4::SCHEMA, &ifc4x3::SCHEMA], &ReadOptions::new())?;
    Ok(match model.try_into() {
        Ok(model) => Versioned::Ifc4(model),
        Err(other) => {
            Versioned::Ifc4x3((*other).try_into().expect("only two schemas were on offer"))
        }
    })
}

fn read_library(path: &Path) -> Result<Library> {
    Ok(match open(path)? {
        Versioned::Ifc4(model) => for_ifc4::versioned::read_library(&model),
        Versioned::Ifc4x3(model) => for_ifc4x3::versioned::read_library(&model),
    })
}

/// The lines to print, and whether all is well.
fn run(command: Command) -> Result<(Vec<String>, bool)> {
    match command {
        Command::List { library } => {
            let library = read_library(&library)?;
            Ok((list::lines(&library), library.unreadable.is_empty()))
        }
        Command::New { out, schema } => {
            match schema.eq_ignore_ascii_case("IFC4") {
                true => for_ifc4::versioned::author()?.save(&out)?,
                false => for_ifc4x3::versioned::author()?.save(&out)?,
            }
            Ok((vec![format!("wrote {}", out.display())], true))
        }
        Command::Check { library, model } => {
            let library = read_library(&library)?;
            let outcome = match open(&model)? {
                Versioned::Ifc4(model) => for_ifc4::versioned::check(&library, &model),
                Versioned::Ifc4x3(model) => for_ifc4x3::versioned::check(&library, &model),
            };
            Ok((outcome.lines(), outcome.faults.is_empty()))
        }
    }
}

fn main() -> ExitCode {
    match run(Command::parse()) {
        Ok((lines, is_well)) => {
            let mut out = std::io::stdout().lock();
            match lines
                .iter()
                .try_for_each(|line| writeln!(out, "{}", line.replace(char::is_control, " ")))
            {
                Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => fail(&error),
                _ => ExitCode::from(u8::from(!is_well)),
            }
        }
        Err(error) => fail(&error),
    }
}

fn fail(error: &dyn std::error::Error) -> ExitCode {
    eprintln!("error: {error}");
    ExitCode::from(2)
}
