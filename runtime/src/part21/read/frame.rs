//! The frame of a file: its sections, in order.

use super::choice::{SchemaChoice, choose_schema};
use super::data::DataReader;
use super::departure::{Departure, Departures};
use super::header;
use super::miscount::miscounted;
use super::scanner::{Fault, Scanned, Scanner};
use crate::diagnostic::{Finding, Result};
use crate::order::Order;
use crate::store::{AnyModel, DataSection, KeptSort, Numbers, Origin, Segment, Shapes, Workers};

/// Reads the text of `origin`, of which [`is_part21`](super::is_part21) holds.
pub(crate) fn read(
    mut origin: Origin,
    choice: SchemaChoice<'_>,
    workers: Workers,
) -> Result<AnyModel> {
    let (after_header, mut departures) = header::read(&mut origin);

    let mut model = AnyModel::without_instances(choice.offered[0], origin, workers);
    model.header = model.typed_header();
    model.origin.header = model.header.clone();
    let (schema, warnings) = choose_schema(&model, choice)?;
    model.schema = schema;
    model.shapes = Shapes::new(schema);
    model.origin.diagnostics.extend(warnings);

    departures.append(sections(&mut model, after_header)?);
    index_numbers(&mut model);
    model.origin.rows = model.rows.len() as u32;
    model.origin.segments = model.segments.len() as u32;
    let mut diagnostics = std::mem::take(&mut model.origin.diagnostics);
    diagnostics.extend(departures.into_findings(&model.header.implementation_level));
    diagnostics.extend(miscounted(&model));
    diagnostics.order_by_key(|finding| finding.offset);
    if !diagnostics.is_empty() {
        model.origin.count_lines(&model.workers);
    }
    for finding in &mut diagnostics {
        model.origin.locate(finding);
    }
    model.origin.diagnostics = diagnostics;
    Ok(model)
}

const KEPT_SECTIONS: [(&str, KeptSort); 3] = [
    ("ANCHOR", KeptSort::Anchor),
    ("REFERENCE", KeptSort::Reference),
    ("SIGNATURE", KeptSort::Signature),
];

fn sections(model: &mut AnyModel, start: usize) -> Result<Departures> {
    let text = model.origin.text.clone();
    let mut scanner =
        Scanner::new(&text, start, &model.schema.index().names, model.origin.encoding);
    let mut reader = None;
    let ended = loop {
        scanner.skip();
        let start = scanner.at;
        model.origin.sections_end = start;
        let read = if scanner.eat_word("DATA") {
            data_section(&mut scanner, &mut reader, model)?
        } else if let Some((_, sort)) =
            KEPT_SECTIONS.iter().find(|(word, _)| scanner.eat_word(word))
        {
            kept_section(&mut scanner, *sort, start, &mut model.origin)
        } else if scanner.eat_word("END-ISO-10303-21") {
            break scanner.end_word().map(|()| trailer(&mut scanner, &mut model.origin));
        } else {
            Err(Fault::Expected(&"`DATA` or `END-ISO-10303-21`"))
        };
        scanner.departures.settle(None);
        if read.is_err() {
            break read;
        }
    };

    let is_cut_short = |finding: &Finding| finding.code == "cut-short";
    if let Err(finding) = ended.map_err(|fault| scanner.explain(fault))
        && !(is_cut_short(&finding) && model.origin.diagnostics.iter().any(is_cut_short))
    {
        model.origin.record_damage(finding);
    }
    model.highest_number = model.highest_number.max(scanner.highest_number);
    model.origin.diagnostics.append(&mut scanner.notes);
    let mut departures = reader.map(|reader| reader.departures).unwrap_or_default();
    departures.append(scanner.departures);
    Ok(departures)
}

/// The outer error refuses the file, and the inner one leaves the model incomplete.
fn data_section(
    scanner: &mut Scanner<'_>,
    reader: &mut Option<DataReader>,
    model: &mut AnyModel,
) -> Result<Scanned<()>> {
    let mut section = match data_head(scanner) {
        Ok(section) => section,
        Err(fault) => return Ok(Err(fault)),
    };
    let reader = reader.get_or_insert_with(|| DataReader::new(model, scanner.at));
    let first = model.rows.len() as u32;
    let end = reader.section(model, scanner.at)?;
    section.rows = first..model.rows.len() as u32;
    section.end = end.records_end;
    model.origin.data_sections.push(section);

    scanner.at = end.next.unwrap_or(scanner.input.len());
    Ok(end.next.map(drop).ok_or(Fault::Expected(&"`ENDSEC`")))
}

/// From after `DATA` to after its `;`.
fn data_head(scanner: &mut Scanner<'_>) -> Scanned<DataSection> {
    let has_parameters = scanner.skip() == b'(';
    let start = scanner.at;
    let mut parameter_values = None;
    if has_parameters {
        let source = scanner.segment.source.clone();
        let scratch = Segment { source, base: start, ..Segment::default() };
        let outer = std::mem::replace(&mut scanner.segment, scratch);
        let list = scanner.list(0)?;
        let filled = std::mem::replace(&mut scanner.segment, outer);
        match filled.elements(list) {
            [] => scanner.departures.note(Departure::EmptyParameters, start),
            _ => parameter_values = Some((filled, list)),
        }
    }
    let parameters = start..scanner.at;
    scanner.expect(b';', &"`;`")?;
    Ok(DataSection { parameters, parameter_values, rows: 0..0, end: 0 })
}

/// Passes over an edition 3 section, noting only the numbers in it.
fn kept_section(
    scanner: &mut Scanner<'_>,
    sort: KeptSort,
    start: usize,
    origin: &mut Origin,
) -> Scanned<()> {
    let is_late = origin.kept_sections.iter().any(|(earlier, _)| *earlier >= sort);
    if sort == KeptSort::Signature || is_late || !origin.data_sections.is_empty() {
        scanner.departures.note(Departure::SectionOrder, start);
    }

    while !scanner.eat_word("ENDSEC") {
        match scanner.peek() {
            _ if scanner.rest().is_empty() || scanner.rest().starts_with(b"/*") => {
                return Err(Fault::Expected(&"`ENDSEC`"));
            }
            b'\'' => _ = scanner.string()?,
            b'<' => {
                let length = memchr::memchr(b'>', scanner.rest());
                scanner.at += length.ok_or(Fault::Expected(&"a URI that ends with `>`"))?;
            }
            b'#' if sort == KeptSort::Anchor => origin.anchored.extend(scanner.instance_number()),
            b'#' => origin.external.extend(scanner.instance_number()),
            b'@' if sort == KeptSort::Reference => {
                origin.external_values.extend(scanner.instance_number());
            }
            _ => scanner.at += 1,
        }
    }
    scanner.end_word()?;
    origin.kept_sections.push((sort, start..scanner.at));
    Ok(())
}

/// Passes over the signatures that follow the end.
fn signatures(scanner: &mut Scanner<'_>, origin: &mut Origin) {
    const END: &[u8] = b"ENDSEC;";
    loop {
        scanner.skip();
        let start = scanner.at;
        let is_signature = scanner.rest().starts_with(b"SIGNATURE");
        let end = is_signature.then(|| memchr::memmem::find(scanner.rest(), END)).flatten();
        let Some(end) = end else { return };
        scanner.at += end + END.len();
        origin.kept_sections.push((KeptSort::Signature, start..scanner.at));
    }
}

fn trailer(scanner: &mut Scanner<'_>, origin: &mut Origin) {
    signatures(scanner, origin);
    let start = scanner.at;
    let rest = scanner.rest();
    // 0x1A is the end-of-file mark of DOS.
    if rest.iter().all(|byte| byte.is_ascii_whitespace() || matches!(byte, 0 | 0x1A)) {
        if !rest.is_empty() {
            scanner.departures.note(Departure::Padding, start);
        }
        return;
    }
    origin.trailer = start..origin.text.len();
    scanner.departures.note(Departure::TrailingText, start);
}

fn index_numbers(model: &mut AnyModel) {
    let mut numbers = Numbers::with_room_for(model.rows.len(), model.highest_number);
    for row in model.all_rows() {
        numbers.add(model.number(row), row);
    }
    model.numbers = numbers;
}
