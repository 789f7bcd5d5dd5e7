//! SARIF 2.1.0, which code hosts show on a pull request.

use super::json::{joined, quoted};
use super::{Checked, Report, whereabouts};
use crate::diagnostic::{Finding, Identity};
use std::collections::BTreeSet;
use std::fmt::{self, Display};
use std::path::Path;

/// One result. `express check` makes these too.
pub struct SarifResult {
    pub rule: String,
    pub is_error: bool,
    pub message: String,
    /// Where the fault is, and then the places that explain it.
    pub places: Vec<SarifPlace>,
    pub waiver: Option<String>,
}

pub struct SarifPlace {
    pub file: String,
    /// Line and column.
    pub position: Option<(u64, u64)>,
    pub label: String,
}

/// A whole log. `failures` say what could not be checked at all.
pub fn sarif_log(
    results: impl Iterator<Item = SarifResult> + Clone,
    failures: &[&str],
) -> impl Display {
    fmt::from_fn(move |f| {
        let rules: BTreeSet<String> = results.clone().map(|result| result.rule).collect();
        let rules = joined(rules.iter().map(|rule| format!(r#"{{"id":{}}}"#, quoted(rule))));
        let version = env!("CARGO_PKG_VERSION");
        write!(f, r#"{{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","#)?;
        write!(f, r#""version":"2.1.0","runs":[{{"columnKind":"unicodeCodePoints","#)?;
        write!(
            f,
            r#""tool":{{"driver":{{"name":"express","version":"{version}","rules":[{rules}]}}}},"#
        )?;

        let notice = |text: &&str| format!(r#"{{"level":"error","message":{}}}"#, message(text));
        write!(f, r#""invocations":[{{"executionSuccessful":{},"#, failures.is_empty())?;
        write!(f, r#""toolExecutionNotifications":[{}]}}],"#, joined(failures.iter().map(notice)))?;
        writeln!(f, r#""results":[{}]}}]}}"#, joined(results.clone()))
    })
}

pub(in crate::validate) fn write(files: &[Checked], f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let failures = files.iter().filter_map(|(_, report)| report.as_ref().err());
    let failures: Vec<&str> = failures.map(String::as_str).collect();
    let results = files.iter().flat_map(|(file, report)| {
        report.iter().flat_map(Report::findings).map(|finding| result(file, finding))
    });
    sarif_log(results, &failures).fmt(f)
}

fn result(file: &str, finding: &Finding) -> SarifResult {
    let mut message = whereabouts(finding).map(|subject| subject + ": ").unwrap_or_default();
    message += finding.message();
    let notes = [
        ("element", finding.identity().map(Identity::to_string)),
        ("meaning", finding.explanation.as_deref().map(str::to_owned)),
        ("rule", finding.rule_text.map(str::to_owned)),
        ("waived", finding.waiver().map(str::to_owned)),
    ];
    message
        .extend(notes.into_iter().filter_map(|(name, note)| Some(format!("\n{name}: {}", note?))));

    let file = finding.file().unwrap_or(file);
    let place = |position, label| SarifPlace { file: file.to_owned(), position, label };
    let mut places = vec![place(finding.position, String::new())];
    places
        .extend(finding.related.iter().map(|related| place(related.position, related.to_string())));
    SarifResult {
        rule: finding.rule().unwrap_or(finding.code).to_owned(),
        is_error: finding.severity == crate::diagnostic::Severity::Error,
        message,
        places,
        waiver: finding.waiver().map(str::to_owned),
    }
}

impl Display for SarifResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = if self.is_error { "error" } else { "warning" };
        write!(f, r#"{{"ruleId":{},"level":"{level}","#, quoted(&self.rule))?;
        let places = self.places.iter().enumerate().map(|(id, place)| location(id, place));
        write!(f, r#""locations":[{}],"#, joined(places.clone().take(1)))?;
        if self.places.len() > 1 {
            write!(f, r#""relatedLocations":[{}],"#, joined(places.skip(1)))?;
        }
        if let Some(reason) = &self.waiver {
            write!(
                f,
                r#""suppressions":[{{"kind":"external","justification":{}}}],"#,
                quoted(reason)
            )?;
        }
        write!(f, r#""message":{}}}"#, message(&self.message))
    }
}

fn location(id: usize, place: &SarifPlace) -> impl Display {
    fmt::from_fn(move |f| {
        write!(f, r#"{{"id":{id},"#)?;
        if !place.label.is_empty() {
            write!(f, r#""message":{},"#, message(&place.label))?;
        }
        write!(f, r#""physicalLocation":{{"artifactLocation":{{"uri":"{}"}}"#, uri(&place.file))?;
        if let Some((line, column)) = place.position {
            write!(f, r#","region":{{"startLine":{line},"startColumn":{column}}}"#)?;
        }
        f.write_str("}}")
    })
}

/// Braces would be placeholders, and `[a](b)` a link.
fn message(text: &str) -> String {
    let text = text.replace('{', "{{").replace('}', "}}").replace("](", "] (");
    format!(r#"{{"text":{}}}"#, quoted(&text))
}

fn uri(file: &str) -> String {
    let path = file.replace(std::path::MAIN_SEPARATOR, "/");
    let mut uri = match (Path::new(file).is_absolute(), path.starts_with('/')) {
        (false, _) => String::new(),
        (true, true) => "file://".to_owned(),
        (true, false) => "file:///".to_owned(),
    };
    for byte in path.trim_start_matches("./").bytes() {
        match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            true => uri.push(byte.into()),
            false => uri += &format!("%{byte:02X}"),
        }
    }
    uri
}
