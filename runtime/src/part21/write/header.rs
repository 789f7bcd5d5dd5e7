//! The HEADER section in the canonical form.

use super::encode::{keyword, list};
use super::normalize::Normalizer;
use super::preserve::{changed_fields, header_record};
use crate::schema::Type;
use crate::store::cell::Cell;
use crate::store::{AnyModel, Header, is_optional_header_record};

/// The three required records come first. Any other that the standard lacks, or that is there
/// twice, becomes a user-defined one: it keeps its values, and gets `!` before its name.
pub(super) fn normalized(model: &AnyModel, normalizer: &Normalizer<'_>) -> Vec<u8> {
    let mut out = b"ISO-10303-21;\nHEADER;\n".to_vec();
    let mut others: Vec<_> = model.origin.header_records.iter().collect();
    let mut before = model.origin.header.clone();
    let mut after = model.header_to_save();
    let mut blank = Header::blank(model.schema);

    for (((_, old), new), blank) in
        before.records().into_iter().zip(after.records()).zip(blank.records())
    {
        let changes = changed_fields(&old, &new);
        match others.iter().position(|(name, ..)| name == new.0) {
            Some(index) => record(normalizer, new.0, others.remove(index).1, &changes, &mut out),
            None if changes.is_empty() => header_record(&blank, b"\n", &mut out),
            None => header_record(&new, b"\n", &mut out),
        }
    }
    for (name, values, _) in others {
        if !is_optional_header_record(name) {
            out.push(b'!');
        }
        record(normalizer, name, *values, &[], &mut out);
    }
    out.extend(b"ENDSEC;\n");
    out
}

fn record(
    normalizer: &Normalizer<'_>,
    name: &str,
    record: u32,
    changes: &[(usize, Vec<u8>)],
    out: &mut Vec<u8>,
) {
    let segment = &normalizer.model.origin.header_values;
    let cells = segment.values(record);
    let count = cells.len().max(changes.last().map_or(0, |(position, _)| position + 1));
    keyword(name, out);
    let Ok(()) = list(0..count, out, |position, out| {
        if let Some((_, text)) = changes.iter().find(|(changed, _)| *changed == position) {
            out.extend(text);
            return Ok(());
        }
        let cell = cells.get(position).copied().unwrap_or(Cell::UNSET);
        normalizer.value(segment, cell, &Type::Generic, out)
    });
    out.extend(b";\n");
}
