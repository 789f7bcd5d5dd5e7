//! What each of the user's Rust names is for.

use super::subset::Subset;
use crate::base::error::Error;
use crate::base::suggest;
use crate::ir::{AttributeId, Definition, Schema, TypeId};
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Named {
    /// By its place among the entities and then the types.
    Item(usize),
    Attribute(AttributeId),
    /// An item of an enumeration, by its place.
    Variant(TypeId, usize),
}

pub type Renames = BTreeMap<Named, String>;

/// `given` has EXPRESS names, each with a Rust one. Of two for one thing, the later holds.
pub fn resolve(
    schema: &Schema,
    subset: &Subset,
    given: &[(String, String)],
) -> Result<Renames, Error> {
    let all = if given.is_empty() { Vec::new() } else { nameable(schema, subset) };
    let resolve = |(name, rust): &(String, String)| {
        let found = all.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        let (_, named) = found.ok_or_else(|| unknown(schema, name, &all))?;
        check_form(rust, *named)?;
        Ok((*named, rust.clone()))
    };
    given.iter().map(resolve).collect()
}

fn nameable(schema: &Schema, subset: &Subset) -> Vec<(String, Named)> {
    let mut all = Vec::new();
    for &id in &subset.entities {
        all.push((schema[id].declared.name.clone(), Named::Item(id.0)));
        let attributes = schema[id].attributes.iter();
        all.extend(attributes.map(|&id| (schema.qualified_name(id), Named::Attribute(id))));
    }
    for &id in &subset.types {
        let name = &schema[id].declared.name;
        all.push((name.clone(), Named::Item(schema.entities.len() + id.0)));
        if let Definition::Enumeration(items) = &schema[id].definition {
            for (place, item) in items.iter().enumerate() {
                all.push((format!("{name}.{}", item.name), Named::Variant(id, place)));
            }
        }
    }
    all
}

fn unknown(schema: &Schema, name: &str, all: &[(String, Named)]) -> Error {
    let inherited = name.split_once('.').and_then(|(entity, attribute)| {
        let declaration = schema.find_attribute(schema.entity_named(entity)?, attribute)?;
        Some(schema.qualified_name(declaration)).filter(|found| !found.eq_ignore_ascii_case(name))
    });
    let help = match inherited {
        Some(declared) => Some(format!("it is inherited: rename `{declared}`")),
        None => suggest::closest(name, all.iter().map(|(known, _)| known.as_str())),
    };
    Error::options(format!("`{name}` names nothing generated, so it cannot be renamed"), help)
}

/// The first letter keeps it apart from the generated code's own names.
fn check_form(rust: &str, named: Named) -> Result<(), Error> {
    let (begins_well, first): (fn(&char) -> bool, _) = match named {
        Named::Attribute(_) => (char::is_ascii_lowercase, "a small"),
        _ => (char::is_ascii_uppercase, "a capital"),
    };
    let is_word = rust.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if is_word && rust.chars().next().as_ref().is_some_and(begins_well) {
        return Ok(());
    }
    let help = format!("use {first} letter, and then letters, digits and `_`");
    Err(Error::options(format!("`{rust}` cannot be this Rust name"), help))
}
