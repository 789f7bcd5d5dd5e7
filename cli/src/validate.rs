//! `express validate`.

use crate::arguments::{Reporting, Validate, ValidateFormat};
use crate::catalogue::Catalogue;
use crate::console::{Outcome, Status, log, print};
use crate::opener::Opener;
use crate::protocols::{self, WAIVERS};
use express_runtime::__command::{ReportFormat, Validation};
use express_runtime::schema::Schema;
use express_runtime::{Validator, Waivers};

pub fn validate(arguments: &Validate) -> Outcome {
    let opener = Opener::of(
        &arguments.reading,
        Catalogue::new(&arguments.reading, true, arguments.docs.clone()),
    )?;
    let mut validation = validation(&arguments.reporting)?;
    let check_names = |own: &Validation| {
        own.check_names(&opener.catalogue.at_hand().into_iter().map(validator).collect::<Vec<_>>())
    };
    // A schema that is loaded for a file may have a rule that none has yet.
    if !opener.catalogue.may_load() {
        check_names(&validation)?;
    }
    for file in &arguments.files {
        let mut checked = opener.with_model(file, "validating", |model| {
            validation.validate(validator(model.schema()), model)
        });
        if let Ok((model, report)) = &mut checked {
            opener.catalogue.sentences.explain(model.schema(), report)?;
        }
        let report = checked
            .map(|(_, report)| report)
            .inspect_err(|error| log(format_args!("error: {error}")));
        print(validation.add(file, report))?;
    }
    print(validation.ending())?;
    check_names(&validation)?;
    Ok(status_of(&validation))
}

fn validator(schema: &'static Schema) -> Validator {
    protocols::with_checks(express_ifc::validator(schema), schema)
}

pub fn status_of(validation: &Validation) -> Status {
    [Status::Fine, Status::Faulty, Status::Failed][usize::from(validation.status())]
}

pub fn validation(arguments: &Reporting) -> Result<Validation, String> {
    let mut validation = Validation::default();
    validation.lists_all = arguments.all;
    validation.denies_warnings = arguments.deny_warnings;
    validation.skipped.clone_from(&arguments.skip);
    validation.format = match arguments.format {
        ValidateFormat::Text => ReportFormat::Text,
        ValidateFormat::Json => ReportFormat::Json,
        ValidateFormat::Sarif => ReportFormat::Sarif,
        ValidateFormat::Html => ReportFormat::Html,
    };
    for (name, sort, text) in WAIVERS {
        let is_chosen = arguments.waive.iter().any(|path| path == name && !path.is_file());
        let waivers = Waivers::parse(name, text).map_err(|error| error.to_string())?;
        validation.offer(name, sort, waivers, is_chosen);
    }
    let is_a_file = |path: &&std::path::PathBuf| {
        path.is_file() || WAIVERS.iter().all(|(name, ..)| path.as_os_str() != *name)
    };
    for file in arguments.waive.iter().filter(is_a_file) {
        validation.waive(file)?;
    }
    Ok(validation)
}
