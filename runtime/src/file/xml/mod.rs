//! Between XML and the store, whose records are Part 21 text.

mod choose;
mod decode;
mod write;

pub(super) use write::XmlPlan;

use super::ReadOptions;
use super::open::read_text;
use crate::diagnostic::{Error, ErrorKind, Finding, FindingKind, Result, Severity};
use crate::order::Order;
use crate::schema::Schema;
use crate::store::{AnyModel, Lines, Origin, Packaging, XmlSource};
use crate::xml::{Document, Envelope};
use choose::without_instances;
use decode::decode;
use std::sync::{Arc, Mutex, OnceLock};

const MAX_BYTES: u64 = 4 << 30;

fn too_large() -> Error {
    Error::new(ErrorKind::Limit, "the XML is larger than the limit of 4 GiB")
}

pub(super) fn read(
    bytes: Vec<u8>,
    mut packaging: Packaging,
    offered: &[&'static Schema],
    options: &ReadOptions,
) -> Result<AnyModel> {
    if bytes.len() as u64 > MAX_BYTES {
        return Err(too_large());
    }
    let utf16 = packaging.utf16.take();
    let (text, bytes, bad_encoding) = decode(bytes, utf16.is_some());
    let envelope = Envelope::open(&text)?;
    let root = envelope.offset;
    let at_root = |error: Error| {
        error.at(Some(Lines::new(text.as_bytes()).position(text.as_bytes(), root)), None)
    };
    let empty = without_instances(&envelope, offered, options).map_err(at_root)?;

    let (before, after) = empty.origin.text.split_at(empty.origin.data_sections[0].end);
    let workers = options.workers.quiet();
    let envelope = Mutex::new(Some(envelope));
    let read = |_| Some(envelope.lock().ok()?.take()?.read(empty.schema, before, &workers));
    let document = workers.map_deep(1, read).pop().flatten().expect("there is one job");
    let Document { mut part21, places, mut findings, damage, first_loss } = document?;
    drop(envelope);

    part21.extend(after);
    let part21_length = part21.len();
    let mut own_options = ReadOptions::new().ignore_schema_name(true);
    own_options.workers = options.workers.clone();
    let mut model = read_text(part21, packaging, &[empty.schema], &own_options)?;
    let in_xml = |finding: Finding| Finding {
        offset: finding.offset.map(|offset| offset + part21_length),
        ..finding
    };
    let first_loss = first_loss.map(in_xml);
    let source =
        XmlSource { text, bytes, utf16, places, part21_length, first_loss, lines: OnceLock::new() };

    let origin = &mut model.origin;
    origin.xml = Some(Arc::new(source));
    // The grammar of Part 21 is no concern of this file's.
    origin.diagnostics.retain(|finding| finding.severity == Severity::Error);
    origin.diagnostics.extend(
        empty.diagnostics().iter().filter(|finding| finding.kind == FindingKind::Header).cloned(),
    );
    findings.extend(bad_encoding);
    origin.diagnostics.extend(findings.into_iter().map(in_xml));
    if let Some(damage) = damage {
        origin.record_damage(in_xml(damage));
    }
    put_in_order(origin);
    Ok(model)
}

fn put_in_order(origin: &mut Origin) {
    let mut diagnostics = std::mem::take(&mut origin.diagnostics);
    diagnostics.order_by_key(|finding| finding.offset.map(|offset| origin.order(offset)));
    for finding in &mut diagnostics {
        origin.locate(finding);
    }
    origin.diagnostics = diagnostics;
}
