//! Checks a library of templates, and a model against it.

use express_ifc::Templates;
use express_runtime::__command::Validation;
use express_runtime::{AnyModel, Instance, Report, Result};
use std::collections::BTreeMap;
use std::path::Path;

/// The reports of `express library check`.
pub struct LibraryCheck<'a> {
    /// The library's, if it stands alone or has findings, and then the model's.
    pub reports: Vec<(&'a Path, Report)>,
    /// Lines on which of the model's sets have a template.
    pub coverage: Vec<String>,
}

impl<'a> LibraryCheck<'a> {
    /// `templates` are the library's. Beside a model, the library's own faults are warnings.
    pub fn run(
        validation: &Validation,
        templates: &Templates,
        (library_file, library): (&'a Path, &AnyModel),
        model: Option<(&'a Path, &AnyModel)>,
    ) -> Result<Self> {
        let of_library = Templates::library_validator(library.schema());
        let Some((file, model)) = model else {
            let reports = vec![(library_file, validation.validate(of_library, library))];
            return Ok(Self { reports, coverage: Vec::new() });
        };
        let of_library =
            of_library.waive("Library", "it is a fault of the library, and not of the model")?;
        let mut reports = vec![(library_file, validation.validate(of_library, library))];
        reports.retain(|(_, report)| !report.findings().is_empty());
        reports.push((file, validation.validate(templates.validator(model.schema()), model)));
        Ok(Self { reports, coverage: coverage(file, model, templates) })
    }
}

fn coverage(file: &Path, model: &AnyModel, templates: &Templates) -> Vec<String> {
    let file = file.display();
    let (checked, unchecked) = templates.coverage(model);
    let mut by_name: BTreeMap<String, usize> = BTreeMap::new();
    for set in templates.sets_without_template(model) {
        *by_name.entry(name_of(set).unwrap_or_else(|| "(no name)".to_owned())).or_default() += 1;
    }
    let lacking =
        by_name.iter().map(|(name, count)| format!("{file}: no template for {name} ({count})"));
    lacking
        .chain([format!("{file}: {checked} sets checked, {unchecked} with no template")])
        .collect()
}

/// What a definition or a set is called, on one line.
pub fn name_of(instance: Instance<'_>) -> Option<String> {
    let attributes = ["Name", "ProfileName", "LayerSetName"];
    let name =
        attributes.into_iter().find_map(|attribute| instance.get(attribute).ok()?.as_str())?;
    Some(name.replace(char::is_control, " "))
}
