//! Which attributes people know an instance by.

use crate::base::error::Error;
use crate::base::suggest;
use crate::ir::*;
use std::collections::BTreeSet;

const USUAL_NAMES: [&str; 2] = ["id", "name"];

/// The first declarations of the attributes that `setting` names, or else the default ones.
pub fn attributes(schema: &Schema, setting: &[String]) -> Result<BTreeSet<AttributeId>, Error> {
    if setting.is_empty() {
        return Ok(by_default(schema));
    }
    let mut found = BTreeSet::new();
    for name in setting {
        found.extend(named(schema, name)?.into_iter().map(|id| schema[id].original));
    }
    Ok(found)
}

fn explicit(schema: &Schema) -> impl Iterator<Item = AttributeId> + Clone {
    let is_explicit =
        |&id: &AttributeId| matches!(schema[id].role, Role::Required | Role::Optional);
    (0..schema.attributes.len()).map(AttributeId).filter(is_explicit)
}

/// The strings that are by themselves a UNIQUE key, or that are called `id` or `name`.
fn by_default(schema: &Schema) -> BTreeSet<AttributeId> {
    let clauses = schema.entities.iter().flat_map(|entity| &entity.unique_rules);
    let keys =
        clauses.filter(|clause| clause.attributes.len() == 1).map(|clause| clause.attributes[0]);
    let has_usual_name = |&id: &AttributeId| {
        USUAL_NAMES.iter().any(|usual| usual.eq_ignore_ascii_case(&schema[id].declared.name))
    };
    let all = keys.chain(explicit(schema).filter(has_usual_name));
    all.filter(|&id| is_text(schema, id)).map(|id| schema[id].original).collect()
}

fn is_text(schema: &Schema, id: AttributeId) -> bool {
    matches!(schema.base(&schema[id].ty), Type::String(_))
}

/// `Entity.Attribute`, or `Attribute` for every one of that name.
fn named(schema: &Schema, name: &str) -> Result<Vec<AttributeId>, Error> {
    let mut found: Vec<AttributeId> = match name.split_once('.') {
        Some((entity, attribute_name)) => Vec::from_iter(
            schema
                .entity_named(entity)
                .and_then(|entity| schema.find_attribute(entity, attribute_name)),
        ),
        None => explicit(schema)
            .filter(|&id| schema[id].declared.name.eq_ignore_ascii_case(name))
            .collect(),
    };
    found.retain(|&id| is_text(schema, id) && !schema.is_derived(id));
    if found.is_empty() {
        let names: Vec<String> = explicit(schema).map(|id| schema.qualified_name(id)).collect();
        return Err(Error::options(
            format!(
                "`{name}` cannot identify instances: no explicit string attribute has that name"
            ),
            suggest::did_you_mean(name, names.iter().map(String::as_str)),
        ));
    }
    Ok(found)
}
