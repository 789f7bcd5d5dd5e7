//! `express library import`.

use crate::console::{Failure, Outcome, Status, log};
use crate::files::kinds::Kind;
use crate::files::wildcards;
use crate::model::open::{Opener, Reading, reading_status};
use crate::model::save::save;
use clap::Args;
use express_catalogue::Route;
use express_checks::name_of;
use express_ifc::{ImportOptions, ImportReport};
use express_runtime::{AnyModel, Id, Migrated, View};
use std::path::PathBuf;

const MOST_LOSSES: usize = 10;

#[derive(Args)]
pub struct Arguments {
    /// The IFC file that has them
    #[arg(value_parser = wildcards::one_input())]
    library: PathBuf,
    /// The IFC file that needs them
    #[arg(value_parser = wildcards::one_input())]
    model: PathBuf,
    /// Where to save the result; `-` is standard output
    out: PathBuf,
    /// The name, GlobalId or #number of each
    #[arg(required_unless_present = "all", value_name = "NAME")]
    names: Vec<String>,
    /// Import all that the library offers
    #[arg(long, conflicts_with = "names")]
    all: bool,
    /// A unit that the library's values are in where it states none: mm, cm, m, inch, foot, degree,
    /// an SI unit such as KILOWATT, or a currency such as EUR
    #[arg(long, value_name = "UNIT", value_delimiter = ',')]
    library_unit: Vec<String>,
    /// Go on even if migrating a library of another release loses some of it
    #[arg(long)]
    accept_loss: bool,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let inputs = arguments.reading.inputs().with("library", [&arguments.library]);
    inputs.editing(&arguments.model).check_output(Kind::Model, Some(&arguments.out))?;
    let catalogue = arguments.reading.catalogue();
    let opener = Opener::of(&arguments.reading, &catalogue)?;
    let options = arguments
        .library_unit
        .iter()
        .try_fold(ImportOptions::new(), |options, unit| options.library_unit(unit))?;
    let library = opener.ifc(&arguments.library)?;
    let mut model = opener.ifc(&arguments.model)?;
    let status =
        reading_status(&arguments.library, &library).max(reading_status(&arguments.model, &model));

    let library = match Route::shipped(library.schema(), model.schema()) {
        None => library,
        Some(route) => match in_the_models_release(arguments, catalogue.migrate(&library, &route)?)
        {
            Some(migrated) => migrated,
            None => return Ok(Status::Faulty),
        },
    };

    let in_library = |error| format!("{}: {error}", arguments.library.display());
    let definitions = match arguments.all {
        true => express_ifc::definitions(&library),
        false => express_ifc::find_definitions(&library, &arguments.names).map_err(in_library)?,
    };
    if definitions.is_empty() {
        return Err(format!(
            "{}: it has no type, template, material or profile",
            arguments.library.display()
        )
        .into());
    }
    let ids = definitions.iter().map(View::instance_id);
    let report =
        express_ifc::import_with(&mut model, &library, ids, &options).map_err(|error| {
            let hint = error
                .message()
                .contains("the library's unstated unit")
                .then_some("; `--library-unit` states it");
            format!("{error}{}", hint.unwrap_or_default())
        })?;
    save(&model, &arguments.out, false)?;

    for (place, (definition, imported)) in definitions.iter().zip(&report.imported).enumerate() {
        let name = arguments.names.get(place).cloned().or_else(|| name_of(*definition));
        let name = name.map_or_else(|| format!("{definition:?}"), |name| format!("{name:?}"));
        let verb = if imported.is_new { "was imported" } else { "was there already" };
        log(format_args!("{name} {verb}, as #{}", imported.id.number()));
    }
    tell_side_effects(&report, &model)?;
    Ok(status)
}

/// `None` if there are losses that were not accepted. New faults are told if they are imported.
fn in_the_models_release(arguments: &Arguments, migrated: Migrated) -> Option<AnyModel> {
    let migrated = if arguments.accept_loss { migrated.accept_loss() } else { migrated };
    let file = arguments.library.display();
    for loss in migrated.losses().take(MOST_LOSSES) {
        log(loss.to_string().replacen(": ", &format!(": {file}: "), 1));
    }
    if let Some(more @ 1..) = migrated.losses().count().checked_sub(MOST_LOSSES) {
        log(format_args!("and {more} more losses, which `express migrate` lists"));
    }
    let model = migrated.into_model().ok();
    match &model {
        Some(model) => log(format_args!("{file} was migrated to {:?}", model.schema())),
        None => log("error: nothing was imported; `--accept-loss` goes on all the same"),
    }
    model
}

fn tell_side_effects(report: &ImportReport, model: &AnyModel) -> Result<(), Failure> {
    let describe = |id: Id| {
        let instance = model.instance(id)?;
        let name = name_of(instance).map(|name| format!(" '{name}'"));
        Ok::<_, Failure>(format!("{instance:?}{}", name.unwrap_or_default()))
    };
    for reused in &report.reused {
        let existing = describe(reused.existing)?;
        let original = reused.original;
        match reused.differs {
            true => log(format_args!(
                "warning: the model's {existing} was used for the library's {original}, though they differ"
            )),
            false => {
                log(format_args!("the model's {existing} was used for the library's {original}"))
            }
        }
    }
    for &unit in &report.declared_units {
        let kind = model.instance(unit)?.get("UnitType")?;
        log(format_args!(
            "the project now states the SI unit as its {}, {unit}",
            kind.as_item().unwrap_or_default()
        ));
    }
    for fault in &report.faults {
        let text = fault.to_string();
        log(format_args!("warning: a fault came along: {}", text.trim_start_matches("error: ")));
    }
    Ok(())
}
