//! Opens a file of any version that a crate was generated with.

use super::Migrated;
use crate::diagnostic::{Error, ErrorKind, Result, excerpt};
use crate::file::ReadOptions;
use crate::schema::{Mapping, Schema};
use crate::store::{AnyModel, schema_name};
use std::sync::Arc;

const CURRENT: &str = "current";

/// Reads a file with the one of `newest`'s versions that it is of, and migrates it to `to`, which
/// is that schema or one on the way to it.
pub(crate) fn open_migrated(
    newest: &'static Schema,
    to: &'static Schema,
    options: &ReadOptions,
    read: impl FnOnce(&ReadOptions) -> Result<AnyModel>,
) -> Result<Migrated> {
    let wanted = options.version.clone();
    let finder = move |identifiers: &[String]| version_of(newest, wanted.as_deref(), identifiers);
    let mut finding = options.clone().find_schema_by(Arc::new(finder));
    finding.ignore_schema_name = options.version.is_some();
    let model = read(&finding)?;

    let is_there = |schema: &Schema| match std::ptr::eq(newest, to) {
        true => std::ptr::eq(schema, to),
        false => schema.name() == to.name(),
    };
    let mut mappings: Vec<&Mapping> = Vec::new();
    let mut reached = model.schema;
    while !is_there(reached) {
        let next = newest.mappings().iter().find(|mapping| std::ptr::eq(mapping.from, reached));
        let Some(next) = next else {
            let message = format!("no mapping leads from {:?} to {to:?}", model.schema);
            return Err(Error::new(ErrorKind::Schema, message));
        };
        mappings.push(next);
        reached = next.to;
    }
    model.migrate(to, &mappings)
}

fn version_of(
    newest: &'static Schema,
    wanted: Option<&str>,
    identifiers: &[String],
) -> Result<&'static Schema> {
    let earlier = newest.mappings().iter().map(|mapping| (mapping.version, mapping.from));
    let all: Vec<(&str, &'static Schema)> = earlier.chain([(CURRENT, newest)]).collect();
    let is_named = |schema: &Schema| {
        let written = identifiers.iter().map(|name| schema_name(name).trim_end_matches('.'));
        let mut names = schema.aliases().iter().copied().chain([schema.name()]);
        names.any(|name| written.clone().any(|given| given.eq_ignore_ascii_case(name)))
    };
    let fits = |(version, schema): &(&str, &Schema)| match wanted {
        Some(wanted) => version.eq_ignore_ascii_case(wanted),
        None => is_named(schema),
    };
    let mut fitting: Vec<_> = all.iter().copied().filter(fits).collect();
    let is_marked = |(_, schema): &(&str, &Schema)| {
        is_named(schema) && schema.is_version_of(identifiers) == Some(true)
    };
    if let Some((recorded, _)) = all.iter().copied().find(is_marked) {
        if let (Some(wanted), [_], false) = (wanted, &fitting[..], fitting.iter().any(is_marked)) {
            let message = format!(
                "the file records that it is of the version `{recorded}`, and `ReadOptions::version` says `{wanted}`"
            );
            return Err(Error::new(ErrorKind::Schema, message));
        }
        fitting.retain(is_marked);
    }
    let listed = |versions: &[(&str, &Schema)]| {
        let each = versions.iter().map(|(version, schema)| format!("`{version}` ({schema:?})"));
        each.collect::<Vec<_>>().join(", ")
    };
    let says = excerpt(&identifiers.join(", "));
    let advice = "`ReadOptions::version` says which it is";
    let message = match (&fitting[..], wanted) {
        ([(_, schema)], _) => return Ok(schema),
        ([], Some(wanted)) => format!("there is no version `{wanted}`, only {}", listed(&all)),
        ([], None) => format!("FILE_SCHEMA is {says}, which is none of {}; {advice}", listed(&all)),
        _ => format!("FILE_SCHEMA is {says}, which may be any of {}; {advice}", listed(&fitting)),
    };
    Err(Error::new(ErrorKind::Schema, message))
}
