//! The HEADER section: which records it has, and their fields.

use crate::diagnostic::{Finding, FindingKind, excerpt};
use crate::store::{
    AnyModel, Header, HeaderField, HeaderRecord, ValueRef, days_in_month,
    is_optional_header_record, schema_name,
};

/// Those of editions 1 to 3.
const LEVELS: [&str; 9] = ["1", "2", "2;1", "2;2", "3;1", "3;2", "4;1", "4;2", "4;3"];

pub(super) fn check(model: &AnyModel) -> Vec<Finding> {
    let mut findings = check_order(model);
    let mut as_read = model.origin.header.clone();
    let mut now = model.header.clone();
    for (record, (_, current)) in as_read.records().into_iter().zip(now.records()) {
        check_record(model, &record, &current, &mut findings);
    }
    findings.extend(check_level(model));
    findings.extend(check_time_stamp(model));
    findings.extend(check_changed_schema(model));
    findings
}

fn error(message: String) -> Finding {
    Finding::error(FindingKind::Header, "header", message)
}

fn warning(code: &'static str, message: String) -> Finding {
    Finding::warning(FindingKind::Header, code, message)
}

fn check_order(model: &AnyModel) -> Vec<Finding> {
    let required = Header::default().records().map(|(keyword, _)| keyword);
    let mut findings = Vec::new();
    let mut is_seen = [false; 3];
    // The place, in the right order, of the latest record so far.
    let mut reached = 0;
    let mut is_in_order = true;
    for (name, _, layout) in &model.origin.header_records {
        let place = required.iter().position(|keyword| keyword == name);
        let finding = match place {
            None if is_optional_header_record(name) => None,
            None => {
                let name = excerpt(name);
                let message = format!("the header has no record {name}; a user's own is `!{name}`");
                Some(warning("header-unknown", message))
            }
            Some(place) if std::mem::replace(&mut is_seen[place], true) => {
                let message = format!("this is a second {name}, and only the first was read");
                Some(warning("header-repeated", message))
            }
            Some(place) if place < reached && std::mem::take(&mut is_in_order) => {
                let message =
                    format!("the header begins with {}, in that order", required.join(", "));
                Some(warning("header-order", message))
            }
            Some(_) => None,
        };
        reached = reached.max(place.unwrap_or(required.len()));
        findings.extend(finding.map(|finding| finding.at(layout.start)));
    }
    findings
}

/// A field that was changed is saved with the right type, whatever the file had.
fn check_record(
    model: &AnyModel,
    (keyword, fields): &HeaderRecord<'_>,
    current: &[(&str, HeaderField<'_>)],
    findings: &mut Vec<Finding>,
) {
    let is_changed = |index: usize| fields[index].1.to_value() != current[index].1.to_value();
    let Some((values, offset)) = model.header_record(keyword) else {
        if !(0..fields.len()).any(is_changed) {
            findings
                .push(error(format!("the header has no {keyword}")).at(model.origin.header_end));
        }
        return;
    };

    if values.len() != fields.len() {
        let wanted = fields.len();
        let message =
            format!("{keyword} has {wanted} fields, and the record has {} values", values.len());
        findings.push(error(message).at(offset));
    }
    for (index, ((name, field), value)) in fields.iter().zip(values).enumerate() {
        if !is_changed(index)
            && let Some(finding) = check_field(&format!("{keyword}.{name}"), field, value)
        {
            findings.push(Finding { attribute: Some(name), ..finding.at(offset) });
        }
    }
}

fn check_field(name: &str, field: &HeaderField<'_>, value: ValueRef<'_>) -> Option<Finding> {
    let is_unset = |value| matches!(value, ValueRef::Unset);
    let is_text = |value| matches!(value, ValueRef::String(_) | ValueRef::Unset);
    let (fits, is_lacking) = match (field, value) {
        (HeaderField::Text(_), _) => (is_text(value), is_unset(value)),
        (HeaderField::List(_), ValueRef::List(list)) => {
            (list.iter().all(is_text), list.is_empty() || list.iter().any(is_unset))
        }
        (HeaderField::List(_), _) => (is_unset(value), true),
    };
    let wanted = match field {
        HeaderField::Text(_) => "a string",
        HeaderField::List(_) => "a list of one or more strings",
    };
    let message = format!("{name} should be {wanted}, and is {value}");
    match (fits, is_lacking) {
        (false, _) => Some(error(message)),
        (true, true) => Some(warning("header-unset", message)),
        (true, false) => None,
    }
}

/// An empty field says nothing, and so nothing wrong.
fn check_level(model: &AnyModel) -> Option<Finding> {
    let level = &model.header.implementation_level;
    if level.is_empty() || LEVELS.contains(&&**level) {
        return None;
    }
    let message = format!("'{}' is no implementation level, as '2;1' is", excerpt(level));
    let finding = warning("header-level", message);
    Some(on_field(model, "FILE_DESCRIPTION", "implementation_level", finding))
}

fn check_time_stamp(model: &AnyModel) -> Option<Finding> {
    let stamp = &model.header.time_stamp;
    if stamp.is_empty() || is_time_stamp(stamp) {
        return None;
    }
    let message = format!("'{}' is no time stamp, as '2026-01-31T14:30:00' is", excerpt(stamp));
    Some(on_field(model, "FILE_NAME", "time_stamp", warning("header-time-stamp", message)))
}

fn on_field(model: &AnyModel, keyword: &str, field: &'static str, finding: Finding) -> Finding {
    let offset = model.header_record(keyword).map(|(_, offset)| offset);
    Finding { attribute: Some(field), offset, ..finding }
}

/// ISO 8601's extended form: a date, a time of day, and perhaps a fraction and a zone.
fn is_time_stamp(text: &str) -> bool {
    let shape = |text: &str| text.replace(|c: char| c.is_ascii_digit(), "0");
    let Some((moment, mut rest)) = text.split_at_checked(19) else { return false };
    if shape(moment) != "0000-00-00T00:00:00" {
        return false;
    }
    if let Some(fraction) = rest.strip_prefix(['.', ',']) {
        rest = fraction.trim_start_matches(|c: char| c.is_ascii_digit());
    }
    let has_zone = ["", "Z", "+00", "+00:00", "+0000"].contains(&&*shape(rest).replace('-', "+"));

    let part = |at: usize| moment[at..at + 2].parse::<u8>().unwrap_or_default();
    let year = moment[..4].parse().unwrap_or_default();
    let is_date =
        (1..=12).contains(&part(5)) && (1..=days_in_month(year, part(5))).contains(&part(8));
    has_zone && is_date && part(11) <= 24 && part(14) < 60 && part(17) <= 60
}

fn check_changed_schema(model: &AnyModel) -> Option<Finding> {
    let identifiers = &model.header.schema_identifiers;
    let declared = model.schema.name();
    let is_own = |identifier: &String| schema_name(identifier).eq_ignore_ascii_case(declared);
    let is_changed = *identifiers != model.origin.header.schema_identifiers;
    (is_changed && !identifiers.iter().any(is_own)).then(|| {
        warning("schema-name", format!("FILE_SCHEMA was changed, and does not name {declared}"))
    })
}
