//! The data in `protocols/`: other names of STEP's schemas and their editions.

use serde::Deserialize;
use std::sync::LazyLock;

#[derive(Deserialize)]
pub struct Names {
    pub only_styled: OnlyStyled,
    protocol: Vec<Protocol>,
}

/// An instance of `entity` that has a style must be in one of `holders` too.
#[derive(Deserialize)]
pub struct OnlyStyled {
    pub rule: String,
    pub entity: String,
    pub style: String,
    pub holders: Vec<String>,
}

#[derive(Deserialize)]
pub struct Protocol {
    pub schema: String,
    pub aliases: Vec<String>,
    /// The names of its earlier edition.
    #[serde(default)]
    extends: Vec<String>,
    /// What files list after one of those, when they have what only this edition has.
    #[serde(default)]
    modules: Vec<String>,
    #[serde(default)]
    pub editions: Vec<Edition>,
}

#[derive(Deserialize)]
pub struct Edition {
    pub mark: String,
    pub versions: Vec<i64>,
    pub identifier: String,
    pub called: String,
}

pub static NAMES: LazyLock<Names> = LazyLock::new(|| {
    let names = toml::from_str(include_str!("../protocols/names.toml"));
    names.expect("the file is compiled in, and tested")
});

pub fn of_schema(name: &str) -> Option<&'static Protocol> {
    NAMES.protocol.iter().find(|protocol| protocol.schema.eq_ignore_ascii_case(name))
}

/// The other names that files give a schema.
pub fn aliases(schema: &str) -> impl Iterator<Item = &'static String> + use<> {
    of_schema(schema)
        .into_iter()
        .flat_map(|protocol| protocol.aliases.iter().chain(&protocol.modules))
}

/// The protocol whose modules the names of FILE_SCHEMA have, beside the name of its earlier edition.
pub fn with_modules(names: &[String]) -> Option<&'static Protocol> {
    let has = |name: &String| names.contains(name);
    NAMES
        .protocol
        .iter()
        .find(|protocol| protocol.extends.iter().any(has) && protocol.modules.iter().any(has))
}
