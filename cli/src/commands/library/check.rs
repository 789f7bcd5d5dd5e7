//! `express library check`.

use super::name_of;
use crate::console::{Outcome, log, print};
use crate::model::open::{Opener, Reading};
use crate::model::reporting::{Reporting, status_of, validation};
use clap::Args;
use express_ifc::Templates;
use express_runtime::AnyModel;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct Arguments {
    /// An IFC file with templates
    library: PathBuf,
    /// An IFC file of any release. The library's own faults are then warnings
    model: Option<PathBuf>,
    #[command(flatten)]
    reporting: Reporting,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { library: library_file, reporting, reading, .. } = arguments;
    let file = arguments.model.as_deref();
    let opener = Opener::new(reading, true)?;
    let library = opener.ifc(library_file)?;
    let templates = Templates::new(&library);
    let mut validation = validation(reporting)?;
    validation.check_names(&[templates.validator(library.schema())])?;

    let mut of_library = Templates::library_validator(library.schema());
    if file.is_some() {
        of_library =
            of_library.waive("Library", "it is a fault of the library, and not of the model")?;
    }
    let report = validation.validate(of_library, &library);
    let model = file.map(|file| opener.ifc(file)).transpose()?;
    if model.is_none() || !report.findings().is_empty() {
        print(validation.add(library_file, Ok(report)))?;
    }
    if let Some((file, model)) = file.zip(model) {
        let report = validation.validate(templates.validator(model.schema()), &model);
        print(validation.add(file, Ok(report)))?;
        tell_coverage(file, &model, &templates);
    }
    print(validation.ending())?;
    Ok(status_of(&validation))
}

fn tell_coverage(file: &Path, model: &AnyModel, templates: &Templates) {
    let (checked, unchecked) = templates.coverage(model);
    let mut by_name: BTreeMap<String, usize> = BTreeMap::new();
    for set in templates.sets_without_template(model) {
        *by_name.entry(name_of(set).unwrap_or_else(|| "(no name)".to_owned())).or_default() += 1;
    }
    for (name, count) in by_name {
        log(format_args!("{}: no template for {name} ({count})", file.display()));
    }
    log(format_args!("{}: {checked} sets checked, {unchecked} with no template", file.display()));
}
