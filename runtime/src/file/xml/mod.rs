//! Between XML and the store, whose records are Part 21 text.

mod decode;
mod write;

pub(super) use write::write;

use super::ReadOptions;
use super::open::read_text;
use crate::diagnostic::{Error, ErrorKind, Finding, FindingKind, Result, Severity, excerpt};
use crate::part21::{self, FOR_PROGRAMS, encode, encode_record};
use crate::schema::{NO_SCHEMA, Schema};
use crate::store::{AnyModel, Header, Lines, Packaging, XmlSource};
use crate::xml::{self, Document, Envelope};
use decode::decode;
use std::sync::{Arc, Mutex, OnceLock};

const MAX_BYTES: u64 = 4 << 30;

pub(super) fn read(
    bytes: Vec<u8>,
    mut packaging: Packaging,
    offered: &[&'static Schema],
    options: &ReadOptions,
) -> Result<AnyModel> {
    if bytes.len() as u64 > MAX_BYTES {
        return Err(Error::new(ErrorKind::Limit, "the XML is larger than the limit of 4 GiB"));
    }
    let utf16 = packaging.utf16.take();
    let (text, bytes, bad_encoding) = decode(bytes, utf16.is_some());
    let envelope = Envelope::open(&text)?;
    let root = envelope.offset;
    let at_root = |error: Error| {
        error.at(Some(Lines::new(text.as_bytes()).position(text.as_bytes(), root)), None)
    };
    let empty = without_instances(&envelope, offered, options).map_err(at_root)?;

    // Instances nest as deeply as the file does.
    let envelope = Mutex::new(Some(envelope));
    let read = |_| Some(envelope.lock().ok()?.take()?.read(empty.schema));
    let document = options.workers.quiet().map_deep(1, read).pop().flatten();
    let Document { records, mut findings, damage, first_loss } =
        document.expect("there is one job");
    drop(envelope);

    let (before, after) = empty.origin.text.split_at(empty.origin.data_sections[0].end);
    let mut part21 = before.to_vec();
    let mut places = vec![(0, root)];
    for record in records {
        part21.push(b'\n');
        places.push((part21.len(), record.offset));
        let value = |place: usize, out: &mut Vec<u8>| encode(&record.values[place], 0, out);
        encode_record(record.number, &record.shape, record.values.len(), &mut part21, value)?;
    }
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
    let mut diagnostics = std::mem::take(&mut origin.diagnostics);
    diagnostics.sort_by_key(|finding| finding.offset.map(|offset| origin.order(offset)));
    for finding in &mut diagnostics {
        origin.locate(finding);
    }
    origin.diagnostics = diagnostics;
    Ok(model)
}

/// A model with the file's header, of the schema that it tells.
fn without_instances(
    envelope: &Envelope<'_>,
    offered: &[&'static Schema],
    options: &ReadOptions,
) -> Result<AnyModel> {
    let open = |name: &str| {
        let or_blank =
            |list: &Vec<String>| if list.is_empty() { vec![String::new()] } else { list.clone() };
        let header = Header {
            description: or_blank(&envelope.header.description),
            author: or_blank(&envelope.header.author),
            organization: or_blank(&envelope.header.organization),
            implementation_level: "2;1".to_owned(),
            schema_identifiers: vec![name.to_ascii_uppercase()],
            ..envelope.header.clone()
        };
        let model = read_text(part21::new_file(header), Packaging::default(), offered, options)?;
        match std::ptr::eq(model.schema, &NO_SCHEMA) {
            true => Err(Error::new(
                ErrorKind::Schema,
                format!(
                    "XML cannot be read without its schema, {}; `--exp SCHEMA` gives it",
                    excerpt(name)
                ),
            )),
            false => Ok(model),
        }
    };
    if let Some(name) = &envelope.schema_name {
        return open(name);
    }

    let words: Vec<&str> = envelope
        .namespaces
        .iter()
        .flat_map(|namespace| namespace.rsplit(['/', ':', '.']))
        .collect();
    let is_named = |schema: &Schema, word: &str| {
        schema
            .aliases()
            .iter()
            .chain([&schema.name()])
            .any(|known| known.eq_ignore_ascii_case(word))
    };
    let by_namespace = envelope.namespaces.first().and_then(|namespace| {
        offered.iter().find(|schema| xml::namespaces_of(schema).contains(namespace))
    });
    let by_word =
        || words.iter().find_map(|word| offered.iter().find(|schema| is_named(schema, word)));
    if options.ignore_schema_name {
        let chosen = open(offered[0].name())?.schema;
        return open(chosen.name());
    }
    if let Some(schema) = by_namespace.or_else(by_word) {
        return open(schema.name());
    }
    // A command may have more schemas than it offers.
    words.iter().filter(|_| options.finder.is_some()).find_map(|word| open(word).ok()).ok_or_else(|| {
        let Some(namespace) = envelope.namespaces.first() else {
            return Error::new(ErrorKind::Format, "this is XML, but no ifcXML or its like: no namespace tells its schema");
        };
        let offer: Vec<&str> = offered.iter().map(|schema| schema.name()).collect();
        let message = format!(
            "this is XML of the namespace {}, and the schemas on offer are {}; to read it as one of them, pass `--schema NAME`{FOR_PROGRAMS}",
            namespace.chars().take(200).flat_map(char::escape_debug).collect::<String>(),
            offer.join(", ")
        );
        Error::new(ErrorKind::Schema, message)
    })
}
