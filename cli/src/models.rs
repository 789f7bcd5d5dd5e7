//! The commands that take Part 21 files.

use crate::arguments::{Format, Reading};
use crate::console::{Outcome, Status, log, print};
use crate::instances;
use crate::opener::{Opener, has_schema};
use express_runtime::{AnyModel, ErrorKind, Finding, FindingKind, SaveOptions, Severity, View};
use serde_json::json;
use std::fmt::Write;
use std::path::Path;

const MOST_DIAGNOSTICS: usize = 10;

/// Tells what the reader found, errors first, and whether there were any.
pub fn reading_status(file: &Path, model: &AnyModel) -> Status {
    if !has_schema(model) {
        let advice = "`--exp SCHEMA` gives its attributes their names";
        log(format_args!("warning: {}: it was read with no schema; {advice}", file.display()));
    }
    let mut findings: Vec<_> = model.diagnostics().iter().collect();
    findings.sort_by_key(|finding| finding.severity());
    for finding in findings.iter().take(MOST_DIAGNOSTICS) {
        let line = finding.line().unwrap_or(1);
        let column = finding.column().unwrap_or(1);
        let instance = finding.instance().map(|number| format!("#{number}: ")).unwrap_or_default();
        log(format_args!(
            "{}: {}:{line}:{column}: {instance}{}",
            finding.severity(),
            file.display(),
            finding.message()
        ));
    }
    if findings.len() > MOST_DIAGNOSTICS {
        log(format_args!(
            "and {} more, which `express validate` lists",
            findings.len() - MOST_DIAGNOSTICS
        ));
    }
    Status::faulty_if(findings.first().is_some_and(|finding| finding.severity() == Severity::Error))
}

pub fn info(file: &Path, format: Format, reading: &Reading) -> Outcome {
    let (model, ()) = Opener::new(reading, false)?.with_model(file, "counting", |_| ())?;
    let status = reading_status(file, &model);
    print(if format == Format::Json { info_json(&model) } else { info_text(&model) })?;
    Ok(status)
}

fn info_json(model: &AnyModel) -> String {
    let header = model.header();
    let header = json!({
        "description": header.description, "implementation_level": header.implementation_level,
        "name": header.name, "time_stamp": header.time_stamp, "author": header.author, "organization": header.organization,
        "preprocessor_version": header.preprocessor_version, "originating_system": header.originating_system,
        "authorization": header.authorization, "schema_identifiers": header.schema_identifiers,
    });
    let info = json!({"schema": has_schema(model).then(|| model.schema().name()), "instances": model.len(), "complete": model.is_complete(), "counts": model.counts(), "header": header});
    format!("{info}\n")
}

fn info_text(model: &AnyModel) -> String {
    let header = model.header();
    let fields = [
        ("schema", model.schema().name().to_owned()),
        ("instances", model.len().to_string()),
        ("complete", if model.is_complete() { "yes" } else { "no" }.to_owned()),
        ("name", header.name.clone()),
        ("written", header.time_stamp.clone()),
        ("written by", header.preprocessor_version.clone()),
        ("from", header.originating_system.clone()),
    ];

    let mut text = String::new();
    for (name, value) in fields.iter().filter(|(_, value)| !value.is_empty()) {
        _ = writeln!(text, "{name:<11} {}", value.replace(char::is_control, "\u{fffd}"));
    }
    let mut counts: Vec<_> = model.counts().into_iter().collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    text.push('\n');
    for (entity, count) in counts.iter() {
        _ = writeln!(text, "{count:>10}  {entity}");
    }
    text
}

pub fn rewrite(
    file: &Path,
    out: &Path,
    normalize: bool,
    accepts_loss: bool,
    reading: &Reading,
) -> Outcome {
    // What the reader left out has its own errors, which give status 1.
    let accepts_loss = !normalize && (accepts_loss || !may_be_xml(out));
    let write = |model: &AnyModel| match out == "-" {
        true => save(model, out, normalize).map(|()| Vec::new()),
        false => {
            model.save_with(out, &SaveOptions::new().normalize(normalize).accept_loss(accepts_loss))
        }
    };
    let (model, saved) = Opener::new(reading, false)?.with_model(file, "writing", write)?;
    let status = reading_status(file, &model);
    match saved {
        Err(error) if error.kind() == ErrorKind::Loss => {
            log(format_args!(
                "error: {}: {}\n`--accept-loss` writes it all the same",
                file.display(),
                error.message()
            ));
            Ok(Status::Faulty)
        }
        Err(error)
            if error.kind() == ErrorKind::Syntax
                || error.kind() != ErrorKind::Io && !model.is_complete() =>
        {
            log(format_args!("error: nothing was written: {}", error.message()));
            Ok(Status::Faulty)
        }
        Err(error) => Err(error.into()),
        Ok(findings) => {
            tell_of_saving(file, &findings);
            if normalize && model.is_signed() {
                log("warning: the SIGNATURE was kept, but is stale: it is of the text as it was");
            }
            Ok(status)
        }
    }
}

/// The reader has told of what it left out.
fn tell_of_saving(file: &Path, findings: &[Finding]) {
    for finding in findings.iter().filter(|finding| finding.kind() != FindingKind::Syntax) {
        let line = finding.to_string();
        let line = line.trim_start_matches("error: ").trim_start_matches("warning: ");
        let times = if finding.count() > 1 {
            format!(" ({} times)", finding.count())
        } else {
            String::new()
        };
        log(format_args!("warning: {}: {line}{times}", file.display()));
    }
}

fn may_be_xml(out: &Path) -> bool {
    let extension = out.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    extension.is_empty() || ["xml", "zip", "gz"].iter().any(|own| extension.ends_with(own))
}

pub fn extract(file: &Path, out: &Path, names: &[String], reading: &Reading) -> Outcome {
    let (model, ()) = Opener::new(reading, false)?.with_model(file, "extracting", |_| ())?;
    let status = reading_status(file, &model);
    let named = instances::named(&model, names)?;
    let extract = model.extract(named.iter().map(View::instance_id))?;
    save(&extract, out, false)?;
    log(format_args!("extracted {} of {} instances", extract.len(), model.len()));
    Ok(status)
}

/// A reader that has seen enough, such as `head`, is no error.
pub fn save(model: &AnyModel, out: &Path, normalize: bool) -> express_runtime::Result<()> {
    let stdout = || std::io::BufWriter::new(std::io::stdout().lock());
    let saved = match (out == Path::new("-"), normalize) {
        (true, true) => model.write_normalized_to(stdout()),
        (true, false) => model.write_to(stdout()),
        (false, _) => {
            let findings = model.save_with(out, &SaveOptions::new().normalize(normalize));
            findings.map(|findings| tell_of_saving(out, &findings))
        }
    };
    saved.or_else(|error| if is_closed_pipe(&error) { Ok(()) } else { Err(error) })
}

fn is_closed_pipe(error: &express_runtime::Error) -> bool {
    let source = std::error::Error::source(error);
    let source = source.and_then(|source| source.downcast_ref::<std::io::Error>());
    source.is_some_and(|source| source.kind() == std::io::ErrorKind::BrokenPipe)
}
