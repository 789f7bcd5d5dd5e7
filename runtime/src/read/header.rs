//! The HEADER section, and the choice of schema that it decides.

use super::scanner::{Fault, Scanner};
use super::{ReadOptions, packaging};
use crate::finding::excerpt;
use crate::schema::{Names, Schema};
use crate::store::Origin;
use crate::{AnyModel, Error, ErrorKind, Finding, FindingKind, Header, Result, Values};

/// Reads to the end of the section, and returns the offset after it.
pub(super) fn read(origin: &mut Origin) -> Result<usize> {
    let (text, names) = (origin.text.clone(), Names::default());
    let mut scanner = Scanner::new(&text, 0, &names, origin.encoding);
    scanner.at = if text.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
    if !scanner.eat_word("ISO-10303-21") {
        return Err(packaging::not_part21(&text));
    }
    let mut opening = || {
        scanner.expect(b';', &"`;`")?;
        scanner.eat_word("HEADER").then_some(()).ok_or(Fault::Expected(&"`HEADER`"))?;
        scanner.expect(b';', &"`;`")
    };
    if let Err(fault) = opening() {
        origin.record_damage(scanner.explain(fault));
    }
    loop {
        scanner.skip();
        let start = scanner.at;
        origin.header_end = start;
        if scanner.eat_word("ENDSEC") {
            if let Err(fault) = scanner.expect(b';', &"`;`") {
                origin.record_damage(scanner.explain(fault));
            }
            break;
        }
        if scanner.eat_word("DATA") || origin.diagnostics.len() > 100 {
            scanner.at = start;
            origin.record_damage(scanner.explain(Fault::Expected(&"`ENDSEC`")));
            break;
        }
        match scanner.unnumbered_record() {
            Ok(record) => origin.header_records.push(record),
            Err(fault) => {
                origin.record_damage(scanner.explain(fault));
                let resumes = |at: &usize| {
                    text[*at..].starts_with(b"FILE_") || text[*at..].starts_with(b"ENDSEC")
                };
                scanner.at = (start + 1..text.len()).find(resumes).unwrap_or(text.len());
                if scanner.rest().is_empty() {
                    break;
                }
            }
        }
    }
    origin.diagnostics.append(&mut scanner.notes);
    origin.header_values = scanner.segment;
    Ok(scanner.at)
}

impl AnyModel {
    /// The values of the first header record with this keyword, and its offset.
    pub(crate) fn header_record(&self, keyword: &str) -> Option<(Values<'_>, usize)> {
        let (_, record, layout) =
            self.origin.header_records.iter().find(|(name, ..)| name == keyword)?;
        let segment = &self.origin.header_values;
        Some((Values { model: self, segment, cells: segment.values(*record) }, layout.start))
    }

    pub(super) fn typed_header(&self) -> Header {
        let mut header = Header::default();
        for (keyword, fields) in header.records() {
            let values =
                self.header_record(keyword).into_iter().flat_map(|(values, _)| values.iter());
            fields.into_iter().zip(values).for_each(|((_, mut field), value)| field.read(value));
        }
        header
    }
}

/// The name in a schema identifier such as `AUTOMOTIVE_DESIGN { 1 0 10303 214 }`.
pub(crate) fn schema_name(identifier: &str) -> &str {
    identifier.split('{').next().unwrap_or_default().trim()
}

/// The schema to read the data with, and a warning unless the file names exactly that one.
pub(super) fn choose_schema(
    model: &AnyModel,
    offered: &[&'static Schema],
    options: &ReadOptions,
) -> Result<(&'static Schema, Option<Finding>)> {
    let names: Vec<&str> =
        model.header.schema_identifiers.iter().map(|name| schema_name(name)).collect();
    let is_named = |name: &str| names.iter().any(|named| named.eq_ignore_ascii_case(name));
    let offered = if options.ignore_schema_name { &offered[..1] } else { offered };
    let exact = offered.iter().find(|schema| is_named(schema.name()));
    let alias =
        || offered.iter().find(|schema| schema.aliases().iter().any(|alias| is_named(alias)));
    let offset =
        model.header_record("FILE_SCHEMA").map_or(model.origin.header_end, |(_, offset)| offset);
    let says = match &names[..] {
        [] => "the header names no schema".to_owned(),
        names => format!("FILE_SCHEMA is {}", excerpt(&names.join(", "))),
    };
    let Some(schema) =
        exact.or_else(alias).or(offered.first().filter(|_| options.ignore_schema_name))
    else {
        let offer: Vec<&str> = offered.iter().map(|schema| schema.name()).collect();
        let message = format!(
            "{says}, and the schemas on offer are {}; to read it as one of them, \
             pass `--schema NAME` or set `ReadOptions::ignore_schema_name`",
            offer.join(", ")
        );
        let refusal =
            Error::new(ErrorKind::Schema, message).at(Some(model.origin.position(offset)), None);
        return Err(model.damage().filter(|_| names.is_empty()).unwrap_or(refusal));
    };
    let warning = (exact.is_none() || names.len() > 1).then(|| {
        Finding::warning(
            FindingKind::Header,
            "schema-name",
            format!("{says}; it was read as {}", schema.name()),
        )
        .at(offset)
    });
    Ok((schema, warning))
}
