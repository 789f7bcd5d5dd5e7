//! "Try a schema": what `check`, `generate` and `graph` do, and `validate` on a sample.

use crate::host::progress;
use express_catalogue::Catalogue;
use express_checks::validator;
use express_codegen::{Config, Diagnostic, Error, Runtime, Schema, Severity, Source};
use express_runtime::__command::{Validation, open_contents};
use express_runtime::ReadOptions;
use serde::{Deserialize, Serialize};
use std::path::Path;

const MOST_DIAGNOSTICS: usize = 200;

/// Of a schema with more entities than this, the diagram begins with one.
const MOST_DRAWN_UNASKED: usize = 12;

#[derive(Deserialize)]
pub struct Request {
    text: String,
    /// Empty, unless several schemas could be the root.
    root: String,
    /// The entities to draw.
    drawn: Vec<String>,
    sample: String,
}

#[derive(Serialize)]
pub struct Tried {
    errors: usize,
    warnings: usize,
    /// The first of those, with the errors before the warnings.
    diagnostics: Vec<Shown>,
    /// Only of a schema that has no errors.
    made: Option<Made>,
}

#[derive(Serialize)]
struct Shown {
    is_error: bool,
    message: String,
    /// As the command prints it.
    report: String,
    place: Option<Place>,
}

/// `start` and `end` count UTF-16, as the editor does.
#[derive(Serialize)]
struct Place {
    line: usize,
    start: usize,
    end: usize,
}

#[derive(Serialize)]
struct Made {
    name: String,
    entities: Vec<String>,
    files: Vec<(String, String)>,
    diagram: Result<String, String>,
    sample_report: String,
}

pub fn try_out(request: &Request) -> Tried {
    progress("Checking", 0, 0);
    let source = Source::new("schema.exp", &request.text);
    let root = Some(&*request.root).filter(|root| !root.is_empty());
    let made = Schema::from_sources([source.clone()], root)
        .and_then(|schema| Ok((schema.warnings().to_vec(), make(&schema, source, request)?)));
    let (diagnostics, made) = match made {
        Ok((warnings, made)) => (warnings, Some(made)),
        Err(error) => (error.diagnostics().to_vec(), None),
    };
    let (errors, warnings): (Vec<_>, Vec<_>) =
        diagnostics.iter().partition(|found| is_error(found));
    let diagnostics = errors.iter().chain(&warnings).take(MOST_DIAGNOSTICS).copied().map(shown);
    Tried {
        errors: errors.len(),
        warnings: warnings.len(),
        diagnostics: diagnostics.collect(),
        made,
    }
}

fn make(schema: &Schema, source: Source, request: &Request) -> Result<Made, Error> {
    progress("Generating", 0, 0);
    let output = Config::new().generate(schema, &Runtime::Git("REPOSITORY_URL".to_owned()))?;
    let files = output.files().map(|(path, text)| (path.to_owned(), text.to_owned())).collect();

    progress("Drawing", 0, 0);
    let entities: Vec<String> = schema.entity_names().map(str::to_owned).collect();
    let drawn = match &request.drawn[..] {
        [] if entities.len() > MOST_DRAWN_UNASKED => &entities[..1],
        [] => &entities,
        asked => asked,
    };
    let diagram =
        schema.graph(drawn).map(|graph| graph.to_svg()).map_err(|error| error.to_string());

    progress("Validating the sample", 0, 0);
    let sample_report =
        validate(source, &request.sample).unwrap_or_else(|why| format!("error: {why}"));
    Ok(Made { name: schema.name().to_owned(), entities, files, diagram, sample_report })
}

fn validate(schema: Source, sample: &str) -> Result<String, String> {
    let file = Path::new("sample.stp");
    let catalogue = Catalogue::new(&[]).sources([schema]);
    let options = catalogue.read_options(ReadOptions::new().lenient(true));
    let model = open_contents(file, sample.into(), &[], &options)?;
    let mut validation = Validation::default();
    validation.lists_all = true;
    let mut report = validation.validate(validator(model.schema()), &model);
    catalogue.explain(model.schema(), &mut report).map_err(|error| error.to_string())?;
    Ok(validation.add(file, Ok(report)).to_string())
}

fn is_error(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity() == Severity::Error
}

fn shown(diagnostic: &Diagnostic) -> Shown {
    let place = diagnostic.place().map(|(source, span)| {
        let range = span.range();
        let start = source.text()[..range.start].encode_utf16().count();
        let end = start + source.slice(span).encode_utf16().count();
        Place { line: source.position(range.start).0, start, end }
    });
    Shown {
        is_error: is_error(diagnostic),
        message: diagnostic.message().to_owned(),
        report: diagnostic.to_string(),
        place,
    }
}
