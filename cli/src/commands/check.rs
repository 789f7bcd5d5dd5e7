//! `express check`.

use crate::console::{self, Failure, Outcome, Status, print};
use crate::schema::load::{Schemas, with_docs};
use clap::{Args, ValueEnum};
use express_codegen::{Diagnostic, Error, ErrorKind, Schema, Severity};
use express_runtime::__command::{SarifPlace, SarifResult, sarif_log};
use serde_json::{Value, json};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    schemas: Schemas,
    /// Parse each file, and resolve no names
    #[arg(long)]
    syntax_only: bool,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Exit 1 if there is any warning
    #[arg(long)]
    deny_warnings: bool,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Sarif,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (subject, diagnostics) = match (check(arguments), arguments.format) {
        (Ok(checked), _) => checked,
        (Err(error), Format::Json | Format::Sarif) if error.kind() == ErrorKind::Schema => {
            (String::new(), error.diagnostics().to_vec())
        }
        (Err(error), _) => return Err(Failure::Schema(error)),
    };
    match arguments.format {
        Format::Text => {
            console::diagnostics(&diagnostics);
            let warnings = counted(diagnostics.len(), "warning");
            print(format_args!("checked {subject}: no errors, {warnings}\n"))
        }
        Format::Json => {
            let findings: Vec<Value> = diagnostics.iter().map(to_json).collect();
            print(format_args!("{}\n", json!({"findings": findings})))
        }
        Format::Sarif => print(sarif_log(diagnostics.iter().map(to_sarif), &[])),
    }?;
    let is_fault = |diagnostic: &Diagnostic| is_error(diagnostic) || arguments.deny_warnings;
    Ok(Status::faulty_if(diagnostics.iter().any(is_fault)))
}

/// What was checked, in words, and its warnings.
fn check(
    Arguments { schemas, syntax_only, .. }: &Arguments,
) -> Result<(String, Vec<Diagnostic>), Error> {
    let paths = schemas.paths();
    if !syntax_only && (schemas.root.is_some() || schemas.docs.is_some()) {
        let schema =
            with_docs(Schema::load(&paths, schemas.root.as_deref())?, schemas.docs.as_deref())?;
        let subject = format!("{}, with {} entities", schema.name(), schema.entity_count());
        return Ok((subject, [schema.warnings(), schema.docs_findings()].concat()));
    }
    let checked = if *syntax_only {
        express_codegen::check_syntax(&paths)
    } else {
        express_codegen::check(&paths)
    }?;
    Ok((counted(checked.files, "file"), checked.warnings))
}

fn counted(count: usize, what: &str) -> String {
    format!("{count} {what}{}", if count == 1 { "" } else { "s" })
}

fn is_error(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity() == Severity::Error
}

fn places(diagnostic: &Diagnostic) -> Vec<SarifPlace> {
    let places = diagnostic.labels().map(|(source, span, label)| {
        let (line, column) = source.position(span.range().start);
        let position = Some((line as u64, column as u64));
        SarifPlace { file: source.name().to_owned(), position, label: label.to_owned() }
    });
    places.collect()
}

fn to_json(diagnostic: &Diagnostic) -> Value {
    let places = places(diagnostic);
    let (line, column) = places.first().and_then(|place| place.position).unzip();
    let label = |place: &SarifPlace| {
        let (line, column) = place.position.unzip();
        json!({"file": place.file, "line": line, "column": column, "text": place.label})
    };
    json!({
        "severity": if is_error(diagnostic) { "error" } else { "warning" },
        "file": places.first().map(|place| &place.file),
        "line": line,
        "column": column,
        "message": diagnostic.message(),
        "help": diagnostic.help(),
        "labels": places.iter().map(label).collect::<Vec<_>>(),
    })
}

fn to_sarif(diagnostic: &Diagnostic) -> SarifResult {
    let help = diagnostic.help().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
    SarifResult {
        rule: if is_error(diagnostic) { "schema-error" } else { "schema-defect" }.to_owned(),
        is_error: is_error(diagnostic),
        message: format!("{}{help}", diagnostic.message()),
        places: places(diagnostic),
        waiver: None,
    }
}
