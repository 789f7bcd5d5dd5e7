//! One page that needs nothing else. The findings are data in it, which its script shows as text.

use super::json::{joined, or_null, quoted};
use super::{Checked, Report, text, title, whereabouts};
use crate::diagnostic::{Finding, FindingKind, Identity, Severity};
use crate::validate::Specification;
use foldhash::HashMap;
use std::fmt::{self, Formatter};

const PAGE: &str = include_str!("page.html");
const SCRIPT: &str = include_str!("page.js");

/// Each text once, since most come again and again.
#[derive(Default)]
struct Texts {
    places: HashMap<String, usize>,
    json: Vec<String>,
}

impl Texts {
    fn place(&mut self, text: String) -> usize {
        *self.places.entry(text).or_insert_with_key(|text| {
            // Without `<`, nothing can end the element that holds the data.
            self.json.push(quoted(text).to_string().replace('<', "\\u003c"));
            self.json.len() - 1
        })
    }
}

pub(in crate::validate) fn write(files: &[Checked], f: &mut Formatter<'_>) -> fmt::Result {
    let mut texts = Texts::default();
    let mut summaries = Vec::new();
    let mut specifications = Vec::new();
    let mut rows = Vec::new();
    for (file, report) in files {
        let summary = match report {
            Ok(report) => format!("{file}: {}", text::summary(report)),
            Err(error) => format!("not checked: {error}"),
        };
        let of_specification = |specification: &Specification| {
            let cells = [
                specification.verdict.to_string(),
                specification.name.clone(),
                specification.tally(),
                specification.rule.clone(),
            ];
            format!("[{}]", joined(cells.map(|text| texts.place(text)).iter()))
        };
        let lines: Vec<_> =
            report.iter().flat_map(Report::specifications).map(of_specification).collect();
        specifications.push(format!("[{}]", joined(lines.iter())));
        summaries.push(texts.place(summary));
        let findings = report.iter().flat_map(|report| &report.findings);
        rows.extend(findings.map(|finding| row(file, finding, &mut texts)));
    }

    writeln!(f, r#"{PAGE}<script id="data" type="application/json">"#)?;
    writeln!(f, r#"{{"summaries":[{}],"#, joined(summaries.iter()))?;
    writeln!(f, r#""specifications":[{}],"#, joined(specifications.iter()))?;
    writeln!(f, r#""rows":[{}],"#, joined(rows.iter()))?;
    writeln!(f, r#""texts":[{}]}}"#, joined(texts.json.iter()))?;
    writeln!(f, "</script>\n<script type=\"module\">\n{SCRIPT}</script>")
}

/// In the order that `page.js` reads them.
fn row(file: &str, finding: &Finding, texts: &mut Texts) -> String {
    let grade = match (finding.severity, finding.kind) {
        (Severity::Error, _) => "error",
        (_, FindingKind::NotEvaluated) => "not evaluated",
        _ => "warning",
    };
    let related: Vec<String> = finding.related.iter().map(with_line).collect();
    let fields = [
        grade.to_owned(),
        file.to_owned(),
        title(finding),
        finding.identity().map(Identity::to_string).unwrap_or_default(),
        whereabouts(finding).or(finding.file().map(str::to_owned)).unwrap_or_default(),
        finding.message().to_owned(),
        related.join("\n"),
        finding
            .explanation
            .as_deref()
            .into_iter()
            .chain(finding.rule_text)
            .collect::<Vec<_>>()
            .join("\n"),
        finding.waiver().unwrap_or_default().to_owned(),
    ];
    let places = fields.map(|text| texts.place(text));
    format!("[{},{},{}]", or_null(finding.line()), finding.count, joined(places.iter()))
}

fn with_line(identity: &Identity) -> String {
    let line = identity.line().map(|line| format!(" (line {line})")).unwrap_or_default();
    format!("{identity}{line}")
}
