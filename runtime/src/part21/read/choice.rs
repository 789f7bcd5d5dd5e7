//! Chooses the schema that a file is read with.

use crate::diagnostic::{Error, ErrorKind, Finding, FindingKind, Result, excerpt};
use crate::schema::{NO_SCHEMA, Schema, nearest_schema};
use crate::store::{AnyModel, schema_name};

/// The end of a refusal, which a command leaves out.
pub(crate) const FOR_PROGRAMS: &str = " or set `ReadOptions::ignore_schema_name`";

pub(crate) type SchemaFinder = dyn Fn(&[String]) -> Result<&'static Schema> + Send + Sync;

#[derive(Clone, Copy)]
pub(crate) struct SchemaChoice<'a> {
    pub offered: &'a [&'static Schema],
    /// Whether to take the first on offer, whatever the file says.
    pub ignores_name: bool,
    pub finder: Option<&'a SchemaFinder>,
}

/// The schema, and warnings unless the file names exactly that one.
pub(super) fn choose_schema(
    model: &AnyModel,
    choice: SchemaChoice<'_>,
) -> Result<(&'static Schema, Vec<Finding>)> {
    let identifiers = &model.header.schema_identifiers;
    let offset =
        model.header_record("FILE_SCHEMA").map_or(model.origin.header_end, |(_, offset)| offset);
    // A header that cannot be read is the better complaint.
    let refuse = |error: Error| {
        let located = || error.at(Some(model.origin.position(offset)), None);
        model.damage().filter(|_| identifiers.is_empty()).unwrap_or_else(located)
    };
    let found = choice.finder.map(|finder| finder(identifiers)).transpose().map_err(refuse)?;
    let offered = match &found {
        Some(schema) if std::ptr::eq(*schema, &NO_SCHEMA) => return Ok((schema, Vec::new())),
        Some(schema) => std::slice::from_ref(schema),
        None if choice.ignores_name => &choice.offered[..1],
        None => choice.offered,
    };
    let written: Vec<&str> = identifiers.iter().map(|name| schema_name(name)).collect();
    let is_written = |name: &str| written.iter().any(|given| given.eq_ignore_ascii_case(name));
    // Open CASCADE ends a name with a full stop.
    let is_meant = |name: &&str| {
        written.iter().any(|given| given.trim_end_matches('.').eq_ignore_ascii_case(name))
    };
    let exact = offered.iter().find(|schema| is_written(schema.name()));
    let alias = || {
        offered.iter().find(|schema| schema.aliases().iter().chain([&schema.name()]).any(is_meant))
    };
    let says = match &written[..] {
        [] => "the header names no schema".to_owned(),
        names => format!("FILE_SCHEMA is {}", excerpt(&names.join(", "))),
    };

    let Some(schema) = exact.or_else(alias).or(offered.first().filter(|_| choice.ignores_name))
    else {
        return Err(refuse(refusal(&says, &written, offered)));
    };
    let warning = |code, message| Finding::warning(FindingKind::Header, code, message).at(offset);
    let mut warnings = Vec::new();
    if exact.is_none() || written.len() > 1 {
        warnings.push(warning("schema-name", format!("{says}; it was read as {schema:?}")));
    }
    // The editions of another schema say nothing of this one's.
    let is_its_own = exact.or_else(alias).is_some();
    let version =
        identifiers.iter().filter(|_| is_its_own).find_map(|identifier| version_in(identifier));
    if let (Some(file), [.., latest]) = (version, schema.versions)
        && !schema.versions.contains(&file)
    {
        let message = format!(
            "the file is of another edition: its object identifier has version {file}, and the schema's {latest}"
        );
        warnings.push(warning("schema-edition", message));
    }
    if is_its_own && schema.takes_marks() && schema.is_version_of(identifiers) == Some(false) {
        let file = excerpt(&identifiers[0]);
        let is_it = |(_, old): &(&str, &Schema)| old.is_version_of(identifiers) == Some(true);
        if let Some((version, _)) = schema.earlier_versions().find(is_it)
            && !choice.ignores_name
        {
            let message = format!(
                "the file is of the earlier version `{version}` of {schema:?}; `Model::open_migrated` converts it"
            );
            return Err(refuse(Error::new(ErrorKind::Schema, message)));
        }
        let message = format!(
            "FILE_SCHEMA is {file}, which is another version of {schema:?} than the one that it was read with"
        );
        if schema.can_compare_mark(&identifiers[0]) {
            warnings.push(warning("schema-version", message));
        }
    }
    Ok((schema, warnings))
}

fn refusal(says: &str, written: &[&str], offered: &[&'static Schema]) -> Error {
    let offer: Vec<&str> = offered.iter().map(|schema| schema.name()).collect();
    let nearest = written.iter().find_map(|name| nearest_schema(name, offered));
    let nearest =
        nearest.map(|meant| format!(", of which {meant:?} is the nearest")).unwrap_or_default();
    let message = format!(
        "{says}, and the schemas on offer are {}{nearest}; to read it as one of them, \
         pass `--schema NAME`{FOR_PROGRAMS}",
        offer.join(", ")
    );
    Error::new(ErrorKind::Schema, message)
}

/// The version in `{ 1 0 10303 214 3 1 1 }`, or in `{ iso standard 10303 part(214) version(3) }`.
#[doc(hidden)]
pub fn version_in(text: &str) -> Option<i64> {
    text.split('{').skip(1).find_map(|inside| {
        let words =
            inside.split('}').next()?.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
        words.filter_map(|word| word.parse().ok()).skip_while(|number| *number != 10303).nth(2)
    })
}
