//! Lists what an owner's sets have. What cannot be read hides nothing else.

use super::reader::name_of;
use crate::read::Read;
use crate::relations::objects::{each_own_set, overrides, parts_attribute};
use express_runtime::schema::Attribute;
use express_runtime::{Error, Instance, Result, ValueRef};
use std::borrow::Cow;

/// A property of a set, or an attribute of a predefined one.
#[derive(Clone, Copy)]
pub struct Entry<'m> {
    pub set: Option<&'m str>,
    pub set_instance: Instance<'m>,
    pub name: &'m str,
    pub instance: Instance<'m>,
    pub is_attribute: bool,
    pub is_inherited: bool,
}

/// A value or a whole set, with as much of its name as is known.
pub struct Unreadable<'m> {
    pub set: Option<&'m str>,
    pub name: Option<Cow<'m, str>>,
    pub error: Error,
}

impl From<Error> for Unreadable<'_> {
    fn from(error: Error) -> Self {
        Self { set: None, name: None, error }
    }
}

impl<'m> Entry<'m> {
    pub fn key(&self) -> (&'m str, &'m str) {
        (self.set.unwrap_or_else(|| self.set_instance.entity_name()), self.name)
    }

    pub fn unreadable(&self, name: Cow<'m, str>, error: Error) -> Unreadable<'m> {
        Unreadable { set: Some(self.key().0), name: Some(name), error }
    }
}

/// Whether an attribute of a predefined set is one of its values.
pub fn is_a_value(attribute: &Attribute) -> bool {
    attribute.entity().name() != "IfcRoot"
        && !["Material", "ProfileDefinition"].contains(&attribute.name())
}

pub fn entries<'m>(
    owner: Instance<'m>,
    is_inherited: bool,
    faults: &mut Vec<Unreadable<'m>>,
) -> Vec<Entry<'m>> {
    let mut entries = Vec::new();
    let overrides = overrides(owner);
    let mut overridden = Vec::new();
    for set_instance in each_own_set(owner) {
        let named = set_instance.and_then(|set| Ok((name_of_set(set)?, set)));
        let Ok((set, set_instance)) = named.map_err(|error| faults.push(error.into())) else {
            continue;
        };
        // It may be given both plainly and with overrides.
        if overridden.contains(&set_instance) {
            continue;
        }
        let entry = |name, instance, is_attribute| Entry {
            set,
            set_instance,
            name,
            instance,
            is_attribute,
            is_inherited,
        };
        let Some(parts) = parts_attribute(set_instance) else {
            let given = set_instance.attributes().filter(|(attribute, value)| {
                is_a_value(attribute) && !matches!(value, ValueRef::Unset)
            });
            entries.extend(given.map(|(attribute, _)| entry(attribute.name(), set_instance, true)));
            continue;
        };

        let mut add = |whole: Instance<'m>, parts: &str, entries: &mut Vec<Entry<'m>>| {
            for part in whole.each_link(parts) {
                match part.and_then(|part| Ok(entry(name_of(part)?, part, false))) {
                    Ok(found) => entries.push(found),
                    Err(error) => faults.push(Unreadable { set, name: None, error }),
                }
            }
        };
        let first = entries.len();
        add(set_instance, parts, &mut entries);
        for &(relation, _) in overrides.iter().filter(|(_, of_set)| *of_set == set_instance) {
            overridden.push(set_instance);
            let mut overriding = Vec::new();
            add(relation, "OverridingProperties", &mut overriding);
            let names: foldhash::HashSet<_> = overriding.iter().map(|found| found.name).collect();
            entries.extract_if(first.., |found| names.contains(found.name)).for_each(drop);
            entries.extend(overriding);
        }
    }
    entries
}

fn name_of_set(set: Instance<'_>) -> Result<Option<&str>> {
    if set.entities().is_empty() {
        set.require_readable()?;
    }
    set.text("Name")
}
