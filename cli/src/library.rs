//! `express library`.

use crate::arguments::{Import, Library, Reading, Reporting};
use crate::console::{Failure, Outcome, Status, log, print};
use crate::models::{reading_status, save};
use crate::opener::Opener;
use crate::validate::{status_of, validation};
use express_ifc::{ImportOptions, ImportReport, Templates};
use express_runtime::{AnyModel, Id, Instance, View};
use std::collections::BTreeMap;
use std::path::Path;

pub fn library(command: &Library) -> Outcome {
    match command {
        Library::List { file, reading } => list(file, reading),
        Library::Check { library, model, reporting, reading } => {
            check(library, model.as_deref(), reporting, reading)
        }
        Library::Import(arguments) => import(arguments),
    }
}

pub fn open_ifc(opener: &Opener, file: &Path) -> Result<AnyModel, Failure> {
    let (model, ()) = opener.with_model(file, "reading", |_| ())?;
    if model.schema().entity("IfcRoot").is_none() {
        return Err(
            format!("{}: it is of {:?}, which is not IFC", file.display(), model.schema()).into()
        );
    }
    Ok(model)
}

fn list(file: &Path, reading: &Reading) -> Outcome {
    let model = open_ifc(&Opener::new(reading, true)?, file)?;
    let (text, left_out) = express_ifc::tree(&model);
    print(text)?;
    for error in &left_out {
        log(format_args!("error: {}: left out: {error}", file.display()));
    }
    Ok(reading_status(file, &model).max(Status::faulty_if(!left_out.is_empty())))
}

fn check(
    library_file: &Path,
    file: Option<&Path>,
    reporting: &Reporting,
    reading: &Reading,
) -> Outcome {
    let opener = Opener::new(reading, true)?;
    let library = open_ifc(&opener, library_file)?;
    let templates = Templates::new(&library);
    let mut validation = validation(reporting)?;
    validation.check_names(&[templates.validator(library.schema())])?;

    let mut of_library = Templates::library_validator(library.schema());
    if file.is_some() {
        of_library =
            of_library.waive("Library", "it is a fault of the library, and not of the model")?;
    }
    let report = validation.validate(of_library, &library);
    let model = file.map(|file| open_ifc(&opener, file)).transpose()?;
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

fn import(arguments: &Import) -> Outcome {
    let opener = Opener::new(&arguments.reading, true)?;
    let options = arguments
        .library_unit
        .iter()
        .try_fold(ImportOptions::new(), |options, unit| options.library_unit(unit))?;
    let library = open_ifc(&opener, &arguments.library)?;
    let mut model = open_ifc(&opener, &arguments.model)?;
    let status =
        reading_status(&arguments.library, &library).max(reading_status(&arguments.model, &model));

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

fn name_of(instance: Instance<'_>) -> Option<String> {
    let attributes = ["Name", "ProfileName", "LayerSetName"];
    let name =
        attributes.into_iter().find_map(|attribute| instance.get(attribute).ok()?.as_str())?;
    Some(name.replace(char::is_control, " "))
}
