//! The header of a migrated file.

use crate::diagnostic::{Error, ErrorKind, Finding, FindingKind, Result, excerpt};
use crate::eval::{Context, Unpacked};
use crate::schema::{Body, Mapping, Mark, Schema, Type};
use crate::store::{AnyModel, Header, ValueRef, schema_name};

/// Applying a mapping to its own result would convert each value a second time.
pub(super) fn refuse_if_migrated(model: &AnyModel, mappings: &[&Mapping]) -> Result<()> {
    let identifiers = &model.header.schema_identifiers;
    let Some(mark) = Mark::of_file(identifiers) else { return Ok(()) };
    if mappings[0].from.has_mark(&mark) || !mappings.iter().any(|step| step.to.has_mark(&mark)) {
        return Ok(());
    }
    let message = format!(
        "the file is already of the new version, so it must not be migrated again: its FILE_SCHEMA is {}",
        excerpt(&identifiers[0])
    );
    Err(Error::new(ErrorKind::Schema, message))
}

/// A warning, if the result of a mapping between two schemas will look like what it was given.
pub(super) fn warn_if_unmarked(Mapping { from, to, blocks, .. }: &Mapping) -> Option<Finding> {
    let are_alike = !std::ptr::eq(*from, *to) && to.takes_marks() && from.is_same_version(to);
    let message = format!(
        "nothing tells the two versions of {to:?} apart, so migrating the result again would not be refused; declare an identifier in each, as in `SCHEMA {to:?} 'version(2)';`"
    );
    (are_alike && !blocks.is_empty())
        .then(|| Finding::warning(FindingKind::Header, "schema-version", message))
}

/// `route` has the schemas that the whole migration starts from or passes through.
pub(super) fn migrated(
    model: &AnyModel,
    mapping: &Mapping,
    to: &Schema,
    route: &[&Schema],
    findings: &mut Vec<Finding>,
) -> Header {
    let mut header = model.header.clone();
    // A file that names the schema already keeps what it says of the edition only if that is this one.
    let names_it = match &header.schema_identifiers[..] {
        [only] => schema_name(only).eq_ignore_ascii_case(to.name()),
        _ => false,
    };
    if !names_it || !std::ptr::eq(model.schema, to) {
        let is_bare = names_it && !header.schema_identifiers[0].contains('{');
        match to.marked_identifier(route) {
            Some(marked) => header.schema_identifiers = vec![marked],
            None if is_bare => {}
            None => header.schema_identifiers = vec![to.name().to_ascii_uppercase()],
        }
    }
    if let Some((body, reason)) = mapping.description {
        header.description = description(model, body, reason, findings);
    }
    header
}

/// Each string goes through the mapping's expression. One that becomes `?` is removed.
fn description(
    model: &AnyModel,
    body: &Body,
    reason: &str,
    findings: &mut Vec<Finding>,
) -> Vec<String> {
    let evaluate = |text: &str| {
        let context = Context::new(model);
        let outcome = context.evaluate(Context::step_limit(model), || {
            let this = context.load(ValueRef::String(text), &Type::Generic, crate::eval::UNSET);
            context.unpack(context.run(body.run, this))
        });
        match outcome {
            Ok(Unpacked::Text(new)) => Ok(Some(new)),
            Ok(Unpacked::Unset) => Ok(None),
            Ok(_) => Err("it gives no string".into()),
            Err(failure) => Err(failure.reason),
        }
    };
    let old = &model.header.description;
    let all = |_| old.iter().map(|text| evaluate(text)).collect::<Vec<_>>();
    let outcomes = model.workers.quiet().map_deep(1, all).remove(0);

    let mut kept = Vec::new();
    for (text, outcome) in old.iter().zip(outcomes) {
        let shown = excerpt(text);
        let (new, message) = match outcome {
            Ok(Some(new)) if new == *text => (Some(new), None),
            Ok(Some(new)) => {
                let message = format!("'{shown}' is now '{}': {reason}", excerpt(&new));
                (Some(new), Some(message))
            }
            Ok(None) => (None, Some(format!("'{shown}' is removed: {reason}"))),
            Err(why) => {
                let message =
                    format!("'{shown}' is kept, as {} was not evaluated: {why}", body.name);
                (Some(text.clone()), Some(message))
            }
        };
        kept.extend(new);
        findings.extend(message.map(|message| Finding {
            attribute: Some("description"),
            offset: model.header_record("FILE_DESCRIPTION").map(|(_, offset)| offset),
            ..Finding::warning(FindingKind::Header, "header-changed", message)
        }));
    }
    if kept.is_empty() && !old.is_empty() {
        kept.push(String::new());
    }
    kept
}
