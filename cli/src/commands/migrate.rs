//! `express migrate`.

use crate::console::{Outcome, Status, log};
use crate::files::kinds::Kind;
use crate::files::output::Output;
use crate::files::wildcards;
use crate::model::open::{Opener, Reading, reading_status};
use crate::model::save::save;
use clap::{Args, ValueEnum};
use express_catalogue::Route;
use express_runtime::__command::{ReportFormat, Validation};
use express_runtime::{ErrorKind, Finding, Migrated, Severity};
use std::collections::BTreeSet;
use std::path::PathBuf;

#[derive(Args)]
pub struct Arguments {
    /// A Part 21 or XML file, perhaps zipped
    #[arg(value_parser = wildcards::one_input())]
    file: PathBuf,
    /// Where to save it; `-` is standard output
    out: PathBuf,
    /// The new schema: ifc4x3, ifc4, a schema's .exp file, or the name of one in a folder of them
    #[arg(long, value_name = "SCHEMA")]
    to: PathBuf,
    /// A mapping. Several are applied in order; those for IFC and STEP come with the command
    #[arg(long, value_name = "FILE")]
    map: Vec<PathBuf>,
    /// The .exp file of a schema between two mappings, if it is not on offer by its name
    #[arg(long, value_name = "SCHEMA", requires = "map")]
    via: Vec<PathBuf>,
    /// Write it even if some values have no place in the new schema
    #[arg(long)]
    accept_loss: bool,
    /// Accept only the losses of these entities or attributes, named as in the report
    #[arg(
        long,
        value_name = "ENTITY[.ATTRIBUTE]",
        value_delimiter = ',',
        conflicts_with = "accept_loss"
    )]
    accept_loss_of: Vec<String>,
    /// [default: as the name of --report says, or else text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Write the report to this file [default: standard output]
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// List every finding, and not three of each group
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Html,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { file, out, reading, to, via, map, .. } = arguments;
    let schemas = reading.inputs().with("schema", [to]).with("schema", via);
    let inputs = schemas.with("mapping", map);
    inputs.clone().editing(file).check_output(Kind::Model, Some(out))?;
    let output = Output::new(arguments.report.clone());
    inputs.with("model", [file]).check_output(Kind::Document, output.file())?;
    if output
        .file()
        .is_some_and(|report| std::path::absolute(report).ok() == std::path::absolute(out).ok())
    {
        return Err("the report and the migrated model need different names".to_owned().into());
    }
    let route = arguments.map.iter().fold(Route::to(&arguments.to), Route::mapping);
    let route = arguments.via.iter().fold(route, Route::via);
    let catalogue = reading.catalogue();
    let opener = Opener::of(reading, &catalogue)?;
    let (model, migrated) =
        opener.with_model(file, "migrating", |model| catalogue.migrate(model, &route))?;
    let migrated = match migrated {
        Err(error) if !model.is_complete() => {
            reading_status(file, &model);
            log(format_args!("error: nothing was written: {}", error.message()));
            return Ok(Status::Faulty);
        }
        migrated if arguments.accept_loss => migrated?.accept_loss(),
        migrated => {
            let mut names = arguments.accept_loss_of.iter();
            names.try_fold(migrated?, |migrated, name| migrated.accept_loss_of(name.trim()))?
        }
    };
    drop(model);

    let report = migrated.report().clone();
    let status = Status::faulty_if(!report.is_valid());
    let refusal = refusal(&migrated);
    let saved = migrated.into_model().and_then(|model| save(&model, out, false));
    let mut validation = Validation::default();
    validation.lists_all = arguments.all;
    validation.format = [ReportFormat::Text, ReportFormat::Json, ReportFormat::Html]
        [output.format(arguments.format) as usize];
    let text = format!("{}{}", validation.add(file, Ok(report)), validation.ending());
    if out == "-" && output.file().is_none() {
        log(text.trim_end())
    } else {
        output.write(text)?
    }
    match saved {
        Err(error) if error.kind() == ErrorKind::Loss => {
            let refusal = refusal.unwrap_or_else(|| format!(": {}", error.message()));
            log(format_args!("error: nothing was written{refusal}"));
            Ok(Status::Faulty)
        }
        saved => saved.map(|()| status).map_err(Into::into),
    }
}

/// The most names that the advice on accepting losses lists.
const MOST_NAMES: usize = 5;

/// How the message goes on, if there are losses that were not accepted.
fn refusal(migrated: &Migrated) -> Option<String> {
    let refused: Vec<&Finding> =
        migrated.losses().filter(|loss| loss.severity() == Severity::Error).collect();
    let (losses, them) = match refused.len() {
        0 => return None,
        1 => ("is a loss".to_owned(), "it"),
        count => (format!("are {count} losses"), "them"),
    };
    let name = |loss: &&Finding| {
        let entity = loss.entity()?.split('+').next()?;
        Some(format!("{entity}.{}", loss.attribute().unwrap_or("SELF")))
    };
    let names: Option<BTreeSet<String>> = refused.iter().map(name).collect();
    let names = match names {
        Some(names) if names.len() <= MOST_NAMES => Vec::from_iter(names).join(","),
        _ => "ENTITY.ATTRIBUTE".to_owned(),
    };
    Some(format!(
        ", as there {losses}; accept {them} with `--accept-loss-of {names}`, or every loss with `--accept-loss`"
    ))
}
