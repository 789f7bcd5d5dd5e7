//! The data in `protocols/`: other names of STEP's schemas, their editions, and waivers for them.

use express_runtime::Validator;
use express_runtime::schema::Schema;
use serde::Deserialize;
use std::sync::LazyLock;

const DEFECTS: &str = "defects of the schema";

/// Each name that `--waive` takes in place of a file, with what it waives and its text.
pub const WAIVERS: [(&str, &str, &str); 4] = [
    ("ap203", DEFECTS, include_str!("../protocols/ap203.waivers")),
    ("ap214", DEFECTS, include_str!("../protocols/ap214.waivers")),
    ("ap242", DEFECTS, include_str!("../protocols/ap242.waivers")),
    ("practice", "what exporters commonly ignore", include_str!("../protocols/practice.waivers")),
];

#[derive(Deserialize)]
struct Names {
    only_styled: OnlyStyled,
    protocol: Vec<Protocol>,
}

/// An instance of `entity` that has a style must be in one of `holders` too.
#[derive(Deserialize)]
struct OnlyStyled {
    rule: String,
    entity: String,
    style: String,
    holders: Vec<String>,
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
}

static NAMES: LazyLock<Names> = LazyLock::new(|| {
    let names = toml::from_str(include_str!("../protocols/names.toml"));
    names.expect("the file is compiled in, and tested")
});

pub fn of_schema(name: &str) -> Option<&'static Protocol> {
    NAMES.protocol.iter().find(|protocol| protocol.schema.eq_ignore_ascii_case(name))
}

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

/// With the checks that `schema` lacks, if it is a protocol's.
pub fn with_checks(validator: Validator, schema: &Schema) -> Validator {
    if of_schema(schema.name()).is_none() {
        return validator;
    }
    let OnlyStyled { rule, entity, style, holders } = &NAMES.only_styled;
    validator.check(entity, &[rule.as_str()], move |instance, findings| {
        let users = instance.referrers();
        let mut others = users.iter().filter(|user| !user.is_a(style));
        if let Some(styled) = users.iter().find(|user| user.is_a(style))
            && !others.any(|user| holders.iter().any(|holder| user.is_a(holder)))
        {
            findings.error(
                rule,
                instance,
                &format!("it is part of no shape: {styled:?} only gives it a style"),
            );
        }
    })
}
