//! Picks the schema for a model: built in, or loaded from its text.

use crate::arguments::Reading;
use crate::built_in::SCHEMAS;
use crate::sentences::Sentences;
use crate::shelf::{self, Shelved};
use crate::{console, protocols};
use express_codegen::Config;
use express_runtime::__command::{NO_SCHEMA, nearest_schema, version_in};
use express_runtime::schema::Schema;
use std::path::PathBuf;
use std::sync::{Mutex, OnceLock, PoisonError};

/// Names a folder that is searched when no built-in schema fits.
const FOLDER_VARIABLE: &str = "EXPRESS_SCHEMA_DIR";

pub struct Catalogue {
    /// What `--exp` names, or else the variable.
    place: Option<PathBuf>,
    is_place_given: bool,
    /// What `--schema` says.
    wanted: Option<String>,
    needs_a_schema: bool,
    has_shortcuts: bool,
    pub sentences: Sentences,
    shelf: OnceLock<Result<Vec<Shelved>, String>>,
    loaded: Mutex<Vec<(Shelved, Result<&'static Schema, String>)>>,
}

#[derive(Clone, Copy)]
enum Offer<'c> {
    BuiltIn(&'static Schema),
    Text(&'c Shelved),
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
        let Self::Text(Shelved { versions, .. }) = self else { return (0, 0) };
        match (version, versions.last()) {
            (Some(version), _) if versions.contains(&version) => (0, 0),
            (Some(version), Some(&own)) if own > version => (1, own),
            (_, Some(own)) => (2, -own),
            (_, None) => (3, 0),
        }
    }
}

impl Catalogue {
    pub fn new(reading: &Reading, needs_a_schema: bool, docs: Option<PathBuf>) -> Self {
        let folder =
            || std::env::var_os(FOLDER_VARIABLE).filter(|own| !own.is_empty()).map(PathBuf::from);
        Self {
            place: reading.exp.clone().or_else(folder),
            is_place_given: reading.exp.is_some(),
            wanted: reading.schema.clone(),
            needs_a_schema,
            has_shortcuts: !reading.no_shortcuts,
            sentences: Sentences::new(docs),
            shelf: OnceLock::new(),
            loaded: Mutex::default(),
        }
    }

    pub fn may_load(&self) -> bool {
        self.place.is_some()
    }

    /// The built-in schemas, and those that have been loaded.
    pub fn at_hand(&self) -> Vec<&'static Schema> {
        let loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        SCHEMAS.into_iter().chain(loaded.iter().filter_map(|(_, own)| own.clone().ok())).collect()
    }

    /// `identifiers` are those of FILE_SCHEMA.
    pub fn schema_for(&self, identifiers: &[String]) -> Result<&'static Schema, String> {
        let written = |own: &String| {
            own.split('{')
                .next()
                .unwrap_or_default()
                .trim()
                .trim_end_matches('.')
                .to_ascii_uppercase()
        };
        let names: Vec<String> = match &self.wanted {
            Some(wanted) => vec![wanted.replace('-', "_").to_ascii_uppercase()],
            None => identifiers.iter().map(written).collect(),
        };
        if let Some(later) = protocols::with_modules(&names) {
            match self.shelf()?.iter().find(|text| text.name.eq_ignore_ascii_case(&later.schema)) {
                Some(text) => return self.load(text),
                None if self.needs_a_schema => console::log(format_args!(
                    "note: the file names modules that are in {}, which is not on offer, so their \
                     entities will be unknown",
                    later.schema
                )),
                None => {}
            }
        }
        let is_named = |offer: &Offer<'_>| offer.names().iter().any(|own| names.contains(own));
        let built_in = SCHEMAS.map(Offer::BuiltIn);
        let mut chosen: Vec<Offer<'_>> = built_in.into_iter().filter(is_named).collect();
        if chosen.is_empty() || self.is_place_given {
            let texts: Vec<Offer<'_>> = self.shelf()?.iter().map(Offer::Text).collect();
            let is_one_file =
                self.place.as_ref().is_some_and(|place| self.is_place_given && !place.is_dir());
            let named: Vec<Offer<'_>> = texts.iter().copied().filter(is_named).collect();
            let offers = if is_one_file { texts } else { [&texts[..], &built_in].concat() };
            chosen = match &self.wanted {
                _ if !named.is_empty() => named,
                _ if !chosen.is_empty() && !is_one_file => chosen,
                Some(wanted) => by_part_of_a_name(&offers, &names[0], wanted)?,
                // Reading will refuse the file, and say why.
                None if is_one_file => return self.load_root(),
                None => Vec::new(),
            };
        }

        let version = identifiers.iter().find_map(|own| version_in(own));
        match chosen.into_iter().min_by_key(|offer| offer.distance(version)) {
            Some(Offer::BuiltIn(schema)) => Ok(schema),
            Some(Offer::Text(text)) => self.load(text),
            None if self.needs_a_schema => Err(self.how_to_supply(&names)),
            None => Ok(&NO_SCHEMA),
        }
    }

    fn shelf(&self) -> Result<&[Shelved], String> {
        let scan = || self.place.as_deref().map_or(Ok(Vec::new()), shelf::scan);
        self.shelf.get_or_init(scan).as_deref().map_err(String::clone)
    }

    fn load_root(&self) -> Result<&'static Schema, String> {
        let path = self.place.clone().unwrap_or_default();
        self.load(&Shelved { name: String::new(), path, versions: Vec::new() })
    }

    fn load(&self, text: &Shelved) -> Result<&'static Schema, String> {
        let mut loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, schema)) = loaded.iter().find(|(own, _)| own == text) {
            return schema.clone();
        }
        let schema = self.interpret(text).map_err(|error| {
            console::diagnostics(error.diagnostics());
            format!("its schema cannot be loaded from {}", text.path.display())
        });
        loaded.push((text.clone(), schema.clone()));
        schema
    }

    fn interpret(&self, text: &Shelved) -> Result<&'static Schema, express_codegen::Error> {
        let mut config = Config::new();
        if !text.name.is_empty() {
            config.schema(&text.name);
        }
        if !self.has_shortcuts {
            config.without_shortcuts();
        }
        // The folder is parsed only for a schema that imports from other files.
        let schema = config.load(&[&text.path]).or_else(|error| match &self.place {
            Some(folder) if folder.is_dir() => config.load(&[&text.path, folder]),
            _ => Err(error),
        })?;
        for alias in protocols::aliases(schema.name()) {
            config.alias(alias);
        }
        config.xml_configuration(crate::built_in::xml_configuration(schema.name()));
        let (schema, sentences) = self.sentences.read(schema)?;
        let tables = config.versions(&text.versions).interpret(schema)?;
        self.sentences.keep(tables, sentences);
        Ok(tables)
    }

    fn how_to_supply(&self, names: &[String]) -> String {
        let says = match names {
            [] => "the header names no schema".to_owned(),
            _ => format!(
                "FILE_SCHEMA is {}",
                names.join(", ").chars().take(100).flat_map(char::escape_debug).collect::<String>()
            ),
        };
        let searched = self
            .place
            .as_ref()
            .map(|place| format!(" or in {}", place.display()))
            .unwrap_or_default();
        let mut message = format!(
            "{says}, which is not built in{searched}. Give its .exp file, or a folder that has it, with \
             `--exp SCHEMA` or {FOLDER_VARIABLE}. The built-in schemas are {}",
            SCHEMAS.map(Schema::name).join(", ")
        );
        if let Some(nearest) = names.iter().find_map(|name| nearest_schema(name, &SCHEMAS)) {
            message += &format!(", of which {nearest:?} is the nearest");
        }
        message + "; to read an edition of one of them as that, pass `--schema NAME`"
    }
}

/// The editions of the one schema that has `part` in a name.
fn by_part_of_a_name<'c>(
    offers: &[Offer<'c>],
    part: &str,
    wanted: &str,
) -> Result<Vec<Offer<'c>>, String> {
    let distinct = |offers: &[Offer<'_>]| {
        let names: std::collections::BTreeSet<String> =
            offers.iter().map(|own| own.names().remove(0)).collect();
        names.into_iter().take(12).collect::<Vec<_>>()
    };
    let has_part = |offer: &Offer<'_>| offer.names().iter().any(|own| own.contains(part));
    let found: Vec<Offer<'c>> = offers.iter().copied().filter(has_part).collect();
    match &distinct(&found)[..] {
        [_] => Ok(found),
        [] => {
            let nearest =
                nearest_schema(part, &SCHEMAS).map(|own| format!(" (did you mean {own:?}?)"));
            let offer = distinct(offers).join(", ") + &nearest.unwrap_or_default();
            Err(format!(
                "there is no schema {wanted} here, only {offer}; `--exp SCHEMA` loads any other"
            ))
        }
        several => Err(format!("--schema {wanted} could be any of {}", several.join(", "))),
    }
}
