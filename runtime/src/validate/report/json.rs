//! A report as JSON.

use super::Report;
use crate::diagnostic::{Finding, Identity};
use crate::validate::Specification;
use std::fmt::{self, Display, Formatter, Write};

pub(super) fn write(report: &Report, file: &str, f: &mut Formatter<'_>) -> fmt::Result {
    let Report { schema, instances, complete, findings, specifications, advice } = report;
    let rules = format!("{:?}", schema.rules()).to_lowercase();
    write!(f, r#"{{"file":{},"schema":{},"#, quoted(file), quoted(schema.name()))?;
    write!(f, r#""instances":{instances},"complete":{complete},"rules":"{rules}","#)?;
    if let Some(advice) = advice {
        write!(f, r#""advice":{},"#, quoted(advice))?;
    }
    if !specifications.is_empty() {
        write!(f, r#""specifications":[{}],"#, joined(specifications.iter().map(specification)))?;
    }
    writeln!(f, r#""findings":[{}]}}"#, joined(findings.iter().map(finding)))
}

fn specification(specification: &Specification) -> impl Display {
    fmt::from_fn(move |f| {
        let Specification { name, rule, verdict, applicable, failed, not_evaluated } =
            specification;
        write!(f, r#"{{"name":{},"rule":{},"status":"{verdict}","#, quoted(name), quoted(rule))?;
        write!(f, r#""applicable":{applicable},"failed":[{}],"#, joined(failed.iter()))?;
        write!(f, r#""not_evaluated":[{}]}}"#, joined(not_evaluated.iter()))
    })
}

fn finding(finding: &Finding) -> impl Display {
    fmt::from_fn(move |f| {
        let Finding { severity, kind, code, count, .. } = finding;
        write!(f, r#"{{"severity":"{severity}","kind":"{kind}","code":"{code}","#)?;
        write!(f, r#""rule":{},"#, or_null(finding.rule().map(quoted)))?;
        write!(f, r#""instance":{},"#, or_null(finding.instance))?;
        write!(f, r#""entity":{},"#, or_null(finding.entity().map(quoted)))?;
        write!(f, r#""attribute":{},"#, or_null(finding.attribute.map(quoted)))?;
        write!(f, r#""line":{},"column":{},"#, or_null(finding.line()), or_null(finding.column()))?;
        write!(f, r#""message":{},"count":{count},"#, quoted(finding.message()))?;
        write!(f, r#""identity":{},"#, or_null(finding.identity().map(identity)))?;
        write!(f, r#""related":[{}],"#, joined(finding.related.iter().map(identity)))?;
        write!(f, r#""rule_text":{},"#, or_null(finding.rule_text.map(quoted)))?;
        if let Some(sentence) = &finding.explanation {
            write!(f, r#""explanation":{},"#, quoted(sentence))?;
        }
        if let Some(file) = finding.file() {
            write!(f, r#""file":{},"#, quoted(file))?;
        }
        write!(f, r#""waiver":{}}}"#, or_null(finding.waiver().map(quoted)))
    })
}

fn identity(identity: &Identity) -> impl Display {
    fmt::from_fn(move |f| {
        write!(f, r#"{{"instance":{},"entity":{},"#, identity.number, quoted(identity.entity()))?;
        let values = identity
            .values
            .iter()
            .map(|(name, value)| format!("{}:{}", quoted(name), quoted(value)));
        write!(f, r#""line":{},"values":{{{}}}}}"#, or_null(identity.line()), joined(values))
    })
}

/// With commas between.
pub(super) fn joined(items: impl Iterator<Item: Display> + Clone) -> impl Display {
    fmt::from_fn(move |f| {
        for (index, item) in items.clone().enumerate() {
            write!(f, "{}{item}", if index == 0 { "" } else { "," })?;
        }
        Ok(())
    })
}

pub(super) fn or_null(value: Option<impl Display>) -> impl Display {
    fmt::from_fn(move |f| match &value {
        Some(value) => value.fmt(f),
        None => f.write_str("null"),
    })
}

pub(super) fn quoted(text: &str) -> impl Display {
    fmt::from_fn(move |f| {
        f.write_char('"')?;
        let mut plain = 0;
        // The last three end a line for some readers of JSON lines.
        for (at, special) in text
            .match_indices(|c| matches!(c, '"' | '\\' | ..' ' | '\u{85}' | '\u{2028}' | '\u{2029}'))
        {
            f.write_str(&text[plain..at])?;
            for character in special.chars() {
                match character {
                    '"' | '\\' => write!(f, "\\{character}"),
                    _ => write!(f, "\\u{:04x}", u32::from(character)),
                }?;
            }
            plain = at + special.len();
        }
        f.write_str(&text[plain..])?;
        f.write_char('"')
    })
}
