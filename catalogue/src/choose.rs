//! Picks the schema for a model: built in, or loaded from its text.

use crate::catalogue::{Catalogue, Notice};
use crate::protocols;
use crate::scan::{SchemaText, scan};
use express_codegen::Source;
use express_runtime::__command::{NO_SCHEMA, nearest_schema, version_in};
use express_runtime::schema::Schema;
use std::path::Path;

#[derive(Clone, Copy)]
enum Offer<'c> {
    BuiltIn(&'static Schema),
    Text(&'c SchemaText),
}

impl<'c> Offer<'c> {
    /// Its own first, and then its aliases. All are in upper case.
    fn names(self) -> Vec<String> {
        let names: Vec<&str> = match self {
            Self::BuiltIn(schema) => [&[schema.name()], schema.aliases()].concat(),
            Self::Text(text) => [text.name.as_str()]
                .into_iter()
                .chain(protocols::aliases(&text.name).map(|alias| alias.as_str()))
                .collect(),
        };
        names.into_iter().map(str::to_ascii_uppercase).collect()
    }

    /// Least for the file's own edition, then for the next later one, then for the latest.
    fn distance(self, version: Option<i64>) -> (u8, i64) {
        let Self::Text(SchemaText { versions, .. }) = self else { return (0, 0) };
        match (version, versions.last()) {
            (Some(version), _) if versions.contains(&version) => (0, 0),
            (Some(version), Some(&latest)) if latest > version => (1, latest),
            (_, Some(latest)) => (2, -latest),
            (_, None) => (3, 0),
        }
    }
}

impl Catalogue {
    /// `identifiers` are those of FILE_SCHEMA.
    pub(crate) fn schema_for(&self, identifiers: &[String]) -> Result<&'static Schema, String> {
        let names: Vec<String> = match &self.wanted {
            Some(wanted) => vec![wanted.replace('-', "_").to_ascii_uppercase()],
            None => identifiers.iter().map(|identifier| name_in(identifier)).collect(),
        };
        if let Some(text) = self.later_edition(&names)? {
            return self.load(text);
        }
        let version = identifiers.iter().find_map(|identifier| version_in(identifier));
        match self.candidates(&names)?.into_iter().min_by_key(|offer| offer.distance(version)) {
            Some(Offer::BuiltIn(schema)) => Ok(schema),
            Some(Offer::Text(text)) => self.load_version(text, identifiers),
            // Reading will refuse the file, and say why.
            None if self.is_one_file() => {
                self.load(&SchemaText::whole(self.place.clone().unwrap_or_default()))
            }
            None if self.allows_no_schema => Ok(&NO_SCHEMA),
            None => Err(self.how_to_supply(&names)),
        }
    }

    /// The schema on offer that has this name or alias, in its latest edition.
    pub(crate) fn named(&self, name: &str) -> Result<&'static Schema, String> {
        let mut any = self.clone();
        any.wanted = None;
        any.prefers_place = false;
        let names = [name.replace('-', "_").to_ascii_uppercase()];
        match any.candidates(&names)?.into_iter().min_by_key(|offer| offer.distance(None)) {
            Some(Offer::BuiltIn(schema)) => Ok(schema),
            Some(Offer::Text(text)) => self.load_version(text, &[]),
            None => {
                let offer: Vec<_> = self.built_in.iter().map(|schema| schema.name()).collect();
                Err(format!("there is no file or schema {name}; built in are {}", offer.join(", ")))
            }
        }
    }

    /// A folder that is named like a schema may well be its generated crate.
    pub(crate) fn by_name_or_path(&self, path: &Path) -> Result<&'static Schema, String> {
        let by_name = || self.named(&path.to_string_lossy());
        let whole = SchemaText::whole(path.to_owned());
        match path == "-" || path.is_file() {
            true => match &scan(path)?[..] {
                [only] => self.load(only),
                _ => self.load(&whole),
            },
            false if path.is_dir() => by_name().or_else(|_| self.load(&whole)),
            false => by_name(),
        }
    }

    fn is_one_file(&self) -> bool {
        self.prefers_place && self.place.as_ref().is_some_and(|place| !place.is_dir())
    }

    /// The one that has the modules which a file names, if it is on offer.
    fn later_edition(&self, names: &[String]) -> Result<Option<&SchemaText>, String> {
        let Some(later) = protocols::with_modules(names) else { return Ok(None) };
        let text = self.texts()?.iter().find(|text| text.name.eq_ignore_ascii_case(&later.schema));
        if text.is_none() && !self.allows_no_schema {
            self.tell(Notice::Hint(&format!(
                "the file names modules that are in {}, which is not on offer, so their entities will be unknown",
                later.schema
            )));
        }
        Ok(text)
    }

    /// The editions of the schema that has one of the names.
    fn candidates(&self, names: &[String]) -> Result<Vec<Offer<'_>>, String> {
        let is_named = |offer: &Offer<'_>| offer.names().iter().any(|name| names.contains(name));
        let built_in: Vec<Offer<'_>> = self.built_in.iter().copied().map(Offer::BuiltIn).collect();
        let named_built_in: Vec<Offer<'_>> = built_in.iter().copied().filter(is_named).collect();
        if !named_built_in.is_empty() && !self.prefers_place {
            return Ok(named_built_in);
        }
        let texts: Vec<Offer<'_>> = self.texts()?.iter().map(Offer::Text).collect();
        let named_texts: Vec<Offer<'_>> = texts.iter().copied().filter(is_named).collect();
        let is_one_file = self.is_one_file();
        match &self.wanted {
            _ if !named_texts.is_empty() => Ok(named_texts),
            _ if !named_built_in.is_empty() && !is_one_file => Ok(named_built_in),
            Some(wanted) => {
                let offers = if is_one_file { texts } else { [texts, built_in].concat() };
                by_part_of_a_name(&offers, &self.built_in, &names[0], wanted)
            }
            None => Ok(Vec::new()),
        }
    }

    fn how_to_supply(&self, names: &[String]) -> String {
        let says = match names {
            [] => "the header names no schema".to_owned(),
            _ => format!(
                "FILE_SCHEMA is {}",
                names.join(", ").chars().take(100).flat_map(char::escape_debug).collect::<String>()
            ),
        };
        let file_names =
            |sources: &[Source]| Vec::from_iter(sources.iter().map(Source::name)).join(", ");
        let searched = match (&self.place, self.sources.as_deref()) {
            (Some(place), _) => format!(" or in {}", place.display()),
            (None, Some(sources @ [_, ..])) => format!(" or in {}", file_names(sources)),
            (None, _) => String::new(),
        };
        let how = match self.sources {
            Some(_) => " too",
            None => ", or a folder that has it, with `--exp SCHEMA` or EXPRESS_SCHEMA_DIR",
        };
        let mut message = format!(
            "{says}, which is not built in{searched}. Give its .exp file{how}. The built-in schemas are {}",
            self.built_in.iter().map(|schema| schema.name()).collect::<Vec<_>>().join(", ")
        );
        if let Some(nearest) = names.iter().find_map(|name| nearest_schema(name, &self.built_in)) {
            message += &format!(", of which {nearest:?} is the nearest");
        }
        message + "; to read an edition of one of them as that, pass `--schema NAME`"
    }
}

/// The editions of the one schema that has `part` in a name.
fn by_part_of_a_name<'c>(
    offers: &[Offer<'c>],
    built_in: &[&'static Schema],
    part: &str,
    wanted: &str,
) -> Result<Vec<Offer<'c>>, String> {
    let distinct = |offers: &[Offer<'_>]| {
        let names: std::collections::BTreeSet<String> =
            offers.iter().map(|offer| offer.names().remove(0)).collect();
        names.into_iter().take(12).collect::<Vec<_>>()
    };
    let has_part = |offer: &Offer<'_>| offer.names().iter().any(|name| name.contains(part));
    let found: Vec<Offer<'c>> = offers.iter().copied().filter(has_part).collect();
    match &distinct(&found)[..] {
        [_] => Ok(found),
        [] => {
            let nearest =
                nearest_schema(part, built_in).map(|meant| format!(" (did you mean {meant:?}?)"));
            let offer = distinct(offers).join(", ") + &nearest.unwrap_or_default();
            Err(format!(
                "there is no schema {wanted} here, only {offer}; `--exp SCHEMA` loads any other"
            ))
        }
        several => Err(format!("--schema {wanted} could be any of {}", several.join(", "))),
    }
}

/// In upper case, and without the object identifier.
fn name_in(identifier: &str) -> String {
    identifier
        .split('{')
        .next()
        .unwrap_or_default()
        .trim()
        .trim_end_matches('.')
        .to_ascii_uppercase()
}
