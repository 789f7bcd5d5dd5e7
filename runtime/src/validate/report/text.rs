//! A report for a terminal.

use super::{Report, title, whereabouts};
use crate::diagnostic::{Finding, FindingKind, Severity};
use crate::order::Order;
use crate::schema::Rules;
use crate::validate::Verdict;
use std::collections::HashMap;
use std::fmt::{self, Formatter};

const EXAMPLES: usize = 3;

/// How much of each group of findings is listed.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::validate) enum Extent {
    Examples,
    /// As `Examples`, with the name of the flag that lists all.
    ExamplesAndHint,
    All,
}

pub(in crate::validate) fn write(
    report: &Report,
    file: &str,
    extent: Extent,
    f: &mut Formatter<'_>,
) -> fmt::Result {
    let width = report
        .specifications
        .iter()
        .map(|specification| specification.verdict.to_string().len())
        .max();
    if let Some(width) = width {
        for specification in &report.specifications {
            let name = specification.name.replace(char::is_control, " ");
            writeln!(f, "{:width$}  {name}: {}", specification.verdict, specification.tally())?;
        }
        writeln!(f)?;
    }
    for group in groups(report) {
        write_group(&group, file, extent, f)?;
    }
    writeln!(f, "{file}{}{}", if file.is_empty() { "" } else { ": " }, summary(report))
}

pub(super) fn summary(report: &Report) -> String {
    let count = |wanted: fn(&Finding) -> bool| {
        total(report.findings.iter().filter(|finding| wanted(finding)))
    };
    let not_evaluated = count(|finding| finding.kind == FindingKind::NotEvaluated);
    let errors = counted(count(|finding| finding.severity == Severity::Error), "error");
    let warnings = count(|finding| finding.severity == Severity::Warning) - not_evaluated;
    let warnings = counted(warnings, "warning");
    let instances = counted(report.instances, "instance");
    let incomplete = if report.complete { "" } else { " (incomplete)" };
    let schema = report.schema.name();
    let off =
        if report.schema.rules() == Rules::Off { "; the schema's own rules are off" } else { "" };
    let advice = report.advice.as_ref().map(|advice| format!("; {advice}")).unwrap_or_default();
    let counts = format!("{errors}, {warnings}, {not_evaluated} not evaluated");
    let passing = report
        .specifications
        .iter()
        .filter(|specification| specification.verdict == Verdict::Pass)
        .count();
    let counts = match report.specifications.len() {
        0 => counts,
        all => format!("{passing} of {} met; {counts}", counted(all, "specification")),
    };
    format!("{schema}, {instances}{incomplete}: {counts}{off}{advice}")
}

fn total<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> usize {
    findings.into_iter().map(Finding::count).sum()
}

fn counted(count: usize, what: &str) -> String {
    format!("{count} {what}{}", if count == 1 { "" } else { "s" })
}

/// Errors first, and each group where its first finding is.
fn groups(report: &Report) -> Vec<Vec<&Finding>> {
    let mut groups: Vec<Vec<&Finding>> = Vec::new();
    let mut places = HashMap::new();
    for finding in &report.findings {
        let subject = match finding.rule() {
            Some(rule) => (Some(rule), None),
            None => (finding.entity(), finding.attribute),
        };
        let place = *places
            .entry((finding.severity, finding.code, subject, finding.waiver()))
            .or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(finding);
    }
    groups.order_by_key(|group| group[0].severity);
    groups
}

fn write_group(
    group: &[&Finding],
    file: &str,
    extent: Extent,
    f: &mut Formatter<'_>,
) -> fmt::Result {
    let first = group[0];
    let count = total(group.iter().copied());
    let times = if count > 1 { format!(" ({count} times)") } else { String::new() };
    writeln!(f, "{}[{}]: {}{times}", first.severity, first.kind, title(first))?;
    if let Some(sentence) = &first.explanation {
        writeln!(f, "  meaning: {}", sentence.replace(char::is_control, " "))?;
    }
    if let Some(text) = first.rule_text {
        writeln!(f, "  rule: {text}")?;
    }
    if let Some(reason) = first.waiver() {
        writeln!(f, "  waived: {}", reason.replace(char::is_control, " "))?;
    }

    let listed = if extent == Extent::All { group.len() } else { EXAMPLES.min(group.len()) };
    for finding in &group[..listed] {
        write_finding(finding, file, f)?;
    }
    if listed < group.len() {
        let hint = if extent == Extent::ExamplesAndHint { "; --all lists them" } else { "" };
        writeln!(f, "  and {} more{hint}", total(group[listed..].iter().copied()))?;
    }
    writeln!(f)
}

fn write_finding(finding: &Finding, file: &str, f: &mut Formatter<'_>) -> fmt::Result {
    let file = finding.file().unwrap_or(file);
    let place = |line: Option<u64>| match (file, line) {
        ("", Some(line)) => format!("line {line}: "),
        ("", None) => String::new(),
        (_, Some(line)) => format!("{file}:{line}: "),
        (_, None) => format!("{file}: "),
    };
    let subject = whereabouts(finding).map(|subject| subject + ": ").unwrap_or_default();
    writeln!(f, "  {}{subject}{}", place(finding.line()), finding.message)?;
    if let Some(identity) = finding.identity() {
        let relation =
            if Some(identity.number) == finding.instance { "this is" } else { "used by" };
        writeln!(f, "    {relation} {identity}")?;
    }
    // Other findings have an instance of their own to start from.
    for related in finding.related.iter().filter(|_| finding.instance.is_none()) {
        writeln!(f, "    {}{related}", place(related.line()))?;
    }
    Ok(())
}
