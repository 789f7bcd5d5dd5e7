//! Writes the text that was read, with the edits patched in.

use super::encode::{encode, list};
use crate::diagnostic::Result;
use crate::order::Order;
use crate::store::{AnyModel, Header, HeaderField, HeaderRecord, REMOVED, RecordLayout};
use std::borrow::Cow;
use std::io::Write;
use std::ops::Range;

type Patch<'m> = (Range<usize>, Cow<'m, [u8]>);

/// No write to `writer` ends within a character.
pub(crate) fn write(model: &AnyModel, writer: &mut dyn Write) -> Result<()> {
    let replaced = model.replaced.iter();
    let replaced = replaced.map(|(&row, range)| (range.clone(), record_text(model, row)));
    write_changed(model, &model.header_to_save(), replaced, inserted(model), writer)
}

/// The text that was read, with another header, some pieces replaced or removed, and records added.
pub(crate) fn write_changed<'t>(
    model: &AnyModel,
    header: &Header,
    replaced: impl Iterator<Item = (Range<usize>, Option<&'t [u8]>)>,
    added: impl Iterator<Item = &'t [u8]>,
    writer: &mut dyn Write,
) -> Result<()> {
    let text = &model.origin.text[..];
    let mut patches: Vec<Patch<'t>> = header_patches(model, header);
    patches.extend(replaced.map(|(range, replacement)| match replacement {
        Some(record) => (range, record.into()),
        None => (with_its_line(text, range), Cow::default()),
    }));
    patches.extend(insertions(model, added));
    patches.order_by_key(|(range, _)| (range.start, range.end));

    let mut at = 0;
    for (range, replacement) in &patches {
        writer.write_all(&text[at..range.start.max(at)])?;
        writer.write_all(replacement)?;
        at = range.end.max(at);
    }
    writer.write_all(&text[at..])?;
    Ok(writer.flush()?)
}

impl AnyModel {
    /// An edited file records its version, where versions of its schema share a name.
    pub(super) fn header_to_save(&self) -> Header {
        let mut header = self.header.clone();
        if let [identifier] = &mut header.schema_identifiers[..]
            && identifier.eq_ignore_ascii_case(self.schema.name())
            && !self.is_untouched()
            && let Some(marked) = self.schema.marked_identifier(&[])
        {
            *identifier = marked;
        }
        header
    }

    pub(crate) fn is_untouched(&self) -> bool {
        self.replaced.is_empty()
            && self.header == self.origin.header
            && inserted(self).next().is_none()
    }
}

fn inserted(model: &AnyModel) -> impl Iterator<Item = &[u8]> {
    (model.origin.rows..model.rows.len() as u32).filter_map(|row| record_text(model, row))
}

/// An edited or inserted row has a segment to itself, whose source is its record.
fn record_text(model: &AnyModel, row: u32) -> Option<&[u8]> {
    let row = model.rows[row as usize];
    (row.shape != REMOVED).then(|| &model.segments[row.segment as usize].source[..])
}

fn line_start(text: &[u8], at: usize) -> Option<usize> {
    let start = text[..at].iter().rposition(|byte| !matches!(byte, b' ' | b'\t'))?;
    matches!(text[start], b'\r' | b'\n').then_some(start + 1)
}

/// Widens a removed record to its whole line, if nothing else is on it.
fn with_its_line(text: &[u8], record: Range<usize>) -> Range<usize> {
    let blanks = text[record.end..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    let line_end = match text[record.end + blanks..] {
        [b'\r', b'\n', ..] => 2,
        [b'\r' | b'\n', ..] => 1,
        _ => return record,
    };
    line_start(text, record.start)
        .map_or(record.clone(), |start| start..record.end + blanks + line_end)
}

/// Puts whole lines before `at`, or before its line if it is the first thing there.
fn lines_before(model: &AnyModel, at: usize, lines: Vec<u8>) -> Patch<'static> {
    match line_start(&model.origin.text, at) {
        Some(start) => (start..start, lines.into()),
        None => (at..at, [model.origin.line_end(), &lines].concat().into()),
    }
}

fn insertions<'t>(
    model: &AnyModel,
    records: impl Iterator<Item = &'t [u8]>,
) -> Option<Patch<'static>> {
    let line_end = model.origin.line_end();
    let mut lines = Vec::new();
    for record in records {
        lines.extend(record.iter().chain(line_end));
    }
    if lines.is_empty() {
        return None;
    }
    if let Some(section) = model.origin.data_sections.last() {
        return Some(lines_before(model, section.end, lines));
    }
    let section = [b"DATA;", line_end, &lines, b"ENDSEC;", line_end].concat();
    Some(lines_before(model, model.origin.sections_end, section))
}

fn header_patches(model: &AnyModel, header: &Header) -> Vec<Patch<'static>> {
    let mut before = model.origin.header.clone();
    let mut after = header.clone();
    let mut patches = Vec::new();
    for ((_, old), record) in before.records().into_iter().zip(after.records()) {
        let changes = changed_fields(&old, &record);
        if changes.is_empty() {
            continue;
        }
        match model.origin.header_records.iter().find(|(keyword, ..)| keyword == record.0) {
            Some((_, _, layout)) => {
                patches.push((
                    layout.start..layout.end,
                    splice(&model.origin.text, layout, &changes).into(),
                ));
            }
            None => {
                let mut line = Vec::new();
                header_record(&record, model.origin.line_end(), &mut line);
                patches.push(lines_before(model, model.origin.header_end, line));
            }
        }
    }
    patches
}

pub(super) fn changed_fields(
    old: &[(&str, HeaderField<'_>)],
    new: &HeaderRecord<'_>,
) -> Vec<(usize, Vec<u8>)> {
    let pairs = old.iter().zip(&new.1).map(|((_, old), (_, new))| (old.to_value(), new.to_value()));
    let encoded = |(position, (_, new))| {
        let mut text = Vec::new();
        encode(&new, 0, &mut text).ok().map(|()| (position, text))
    };
    pairs.enumerate().filter(|(_, (old, new))| old != new).filter_map(encoded).collect()
}

pub(super) fn header_record(
    (keyword, fields): &HeaderRecord<'_>,
    line_end: &[u8],
    out: &mut Vec<u8>,
) {
    out.extend(keyword.as_bytes());
    list(fields, out, |(_, field), out| encode(&field.to_value(), 0, out))
        .expect("strings can always be written");
    out.push(b';');
    out.extend(line_end);
}

/// The text of a record with some values replaced, and every other byte as it was.
/// `changes` are in order of position. A record too short for one is filled out with `$`.
pub(crate) fn splice(text: &[u8], layout: &RecordLayout, changes: &[(usize, Vec<u8>)]) -> Vec<u8> {
    let mut out = Vec::new();
    let mut at = layout.start;
    let mut count = layout.values.len();
    for (position, value) in changes {
        let range = layout.values.get(*position).cloned().unwrap_or(layout.close..layout.close);
        out.extend(&text[at..range.start]);
        at = range.end;
        while count <= *position {
            if count > 0 {
                out.push(b',');
            }
            if count < *position {
                out.push(b'$');
            }
            count += 1;
        }
        out.extend(value);
    }

    out.extend(&text[at..layout.end]);
    if !out.ends_with(b";") {
        out.push(b';');
    }
    out
}
