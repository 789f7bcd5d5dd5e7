//! Tells the schema of XML, by what it states or by its namespaces.

use crate::diagnostic::{Error, ErrorKind, Result, excerpt};
use crate::file::ReadOptions;
use crate::file::open::read_text;
use crate::part21::{self, FOR_PROGRAMS};
use crate::schema::{NO_SCHEMA, Schema};
use crate::store::{AnyModel, Header, Packaging};
use crate::xml::{self, Envelope};

/// A model with the file's header, of the schema that it tells.
pub(super) fn without_instances(
    envelope: &Envelope<'_>,
    offered: &[&'static Schema],
    options: &ReadOptions,
) -> Result<AnyModel> {
    let open = |name: &str| with_header(envelope, name, offered, options);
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
    words
        .iter()
        .filter(|_| options.finder.is_some())
        .find_map(|word| open(word).ok())
        .ok_or_else(|| unknown_namespace(envelope, offered))
}

fn with_header(
    envelope: &Envelope<'_>,
    name: &str,
    offered: &[&'static Schema],
    options: &ReadOptions,
) -> Result<AnyModel> {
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
}

fn unknown_namespace(envelope: &Envelope<'_>, offered: &[&'static Schema]) -> Error {
    let Some(namespace) = envelope.namespaces.first() else {
        return Error::new(
            ErrorKind::Format,
            "this is XML, but no ifcXML or its like: no namespace tells its schema",
        );
    };
    let offer: Vec<&str> = offered.iter().map(|schema| schema.name()).collect();
    let message = format!(
        "this is XML of the namespace {}, and the schemas on offer are {}; to read it as one of them, pass `--schema NAME`{FOR_PROGRAMS}",
        namespace.chars().take(200).flat_map(char::escape_debug).collect::<String>(),
        offer.join(", ")
    );
    Error::new(ErrorKind::Schema, message)
}
