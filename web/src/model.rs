//! "Check a model": what `validate`, `library check`, `ids` and `properties` do.

use crate::files::{File, Files};
use crate::open::{Opener, Reading};
use express_checks::{LibraryCheck, SCHEMAS, reading_remarks, require_ifc, validator};
use express_ifc::{Requirements, Table, TableFormat, Templates};
use express_runtime::__command::{ReportFormat, Validation};
use express_runtime::{AnyModel, Report};
use serde::{Deserialize, Serialize};
use std::path::Path;

const MOST_REMARKS: usize = 100;

/// The command's flags of these names.
#[derive(Deserialize)]
pub struct Options {
    format: String,
    wide: bool,
    waive: Vec<String>,
    reading: Reading,
}

#[derive(Serialize)]
pub struct Checked {
    outputs: Vec<Output>,
    /// Whether there is a table of properties.
    is_ifc: bool,
    remarks: Vec<String>,
}

/// What one command would print, and its exit status. With status 2, the text is why.
#[derive(Serialize)]
struct Output {
    command: &'static str,
    status: u8,
    text: String,
    remarks: Vec<String>,
}

impl Output {
    fn of(
        command: &'static str,
        mut validation: Validation,
        reports: Vec<(&Path, Report)>,
    ) -> Self {
        let add = |(file, report)| validation.add(file, Ok(report)).to_string();
        let mut text: String = reports.into_iter().map(add).collect();
        text += &validation.ending().to_string();
        Self { command, status: validation.status(), text, remarks: Vec::new() }
    }

    fn failure(command: &'static str, why: String) -> Self {
        Self { command, status: 2, text: why, remarks: Vec::new() }
    }
}

/// A library or an IDS that cannot be used does not keep the other reports back.
pub fn check(mut files: Files, options: &Options) -> Result<Checked, String> {
    let schemas = files.take_schemas();
    let opener = Opener::new(&schemas, &options.reading)?;
    let file = files.take("model").ok_or("there is no model")?;
    let name = file.name.clone();
    let path = Path::new(&name);
    let model = opener.open(file)?;

    opener.begin("Validating");
    let validation = options.validation()?;
    let mut report = validation.validate(validator(model.schema()), &model);
    opener.catalogue.explain(model.schema(), &mut report).map_err(|error| error.to_string())?;
    let mut outputs = vec![Output::of("validate", validation, vec![(path, report)])];
    if let Some(library) = files.take("library") {
        let checked = against_library(&opener, library, (path, &model), options);
        outputs.push(checked.unwrap_or_else(|why| Output::failure("library", why)));
    }
    if let Some(ids) = files.take("ids") {
        opener.begin("Checking the requirements");
        let checked = against_ids(&ids, (path, &model), options);
        outputs.push(checked.unwrap_or_else(|why| Output::failure("ids", why)));
    }

    let mut remarks = opener.take_notices();
    if !schemas.is_empty() && SCHEMAS.iter().any(|schema| std::ptr::eq(*schema, model.schema())) {
        let schema = model.schema();
        remarks.push(format!("note: {name} was read with the built-in {schema:?}, and not with a schema that was given"));
    }
    Ok(Checked { outputs, is_ifc: require_ifc(path, &model).is_ok(), remarks })
}

fn against_library(
    opener: &Opener,
    file: File,
    (path, model): (&Path, &AnyModel),
    options: &Options,
) -> Result<Output, String> {
    require_ifc(path, model)?;
    let name = file.name.clone();
    let library = opener.open(file)?;
    require_ifc(name.as_ref(), &library)?;
    opener.begin("Checking the templates");
    let validation = options.validation()?;
    let templates = Templates::new(&library);
    let checked =
        LibraryCheck::run(&validation, &templates, (name.as_ref(), &library), Some((path, model)))
            .map_err(|error| format!("{error:#}"))?;
    Ok(Output { remarks: checked.coverage, ..Output::of("library", validation, checked.reports) })
}

fn against_ids(
    file: &File,
    (path, model): (&Path, &AnyModel),
    options: &Options,
) -> Result<Output, String> {
    let requirements =
        Requirements::from_bytes(&file.name, &file.bytes).map_err(|error| format!("{error:#}"))?;
    require_ifc(path, model)?;
    let validation = options.validation()?;
    let report = validation.validate(requirements.validator(model.schema()), model);
    Ok(Output::of("ids", validation, vec![(path, report)]))
}

/// The table, and a line for each fault of the file and each value that is left out.
pub fn table(mut files: Files, options: &Options) -> Result<(Vec<u8>, Vec<String>), String> {
    let opener = Opener::new(&files.take_schemas(), &options.reading)?;
    let file = files.take("model").ok_or("there is no model")?;
    let name = file.name.clone();
    let model = opener.open(file)?;
    require_ifc(name.as_ref(), &model)?;

    opener.begin("Writing the table");
    let format = match &*options.format {
        "csv" => TableFormat::Csv,
        "json" => TableFormat::Json,
        "xlsx" => TableFormat::Xlsx,
        other => return Err(format!("a table cannot be written as {other}")),
    };
    let mut bytes = Vec::new();
    let written =
        Table::new(&model).and_then(|table| table.wide(options.wide).write(format, &mut bytes));
    let left_out = written.map_err(|error| format!("{name}: {error:#}"))?;
    let mut remarks = reading_remarks(name.as_ref(), &model);
    remarks
        .extend(left_out.iter().take(MOST_REMARKS).map(|error| format!("error: {name}: {error}")));
    if let Some(more @ 1..) = left_out.len().checked_sub(MOST_REMARKS) {
        remarks.push(format!("and {more} more values are left out"));
    }
    Ok((bytes, remarks))
}

impl Options {
    fn validation(&self) -> Result<Validation, String> {
        let mut validation =
            express_checks::validation(|list| self.waive.iter().any(|chosen| chosen == list))?;
        validation.lists_all = true;
        validation.format = ReportFormat::named(&self.format)
            .ok_or_else(|| format!("a report cannot be written as {}", self.format))?;
        Ok(validation)
    }
}
