//! Reads an object's properties and quantities.

use super::value::{PropertyValue, Reading, defining_place, read_attribute, read_value};
use crate::read::Read;
use crate::relations::objects::{own_sets, parts_attribute, type_of};
use crate::units::assignment::Units;
use crate::units::scope::Scopes;
use crate::units::unit::Unit;
use express_runtime::{AnyModel, InModel, Instance, Result, ValueRef};
use std::borrow::Cow;

/// Complex properties may share parts, so a small file could stand for very many values.
const MAX_VALUES: usize = 1_000_000;
pub(crate) const MAX_DEPTH: usize = 32;

/// Reads the properties of a model's objects.
pub struct Properties<'m> {
    model: &'m AnyModel,
    scopes: Scopes<'m>,
}

/// One value of an object.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Property<'m> {
    /// The name of its set. A predefined set may have none.
    pub set: Option<&'m str>,
    /// Its name. In a complex property or quantity, that is `Outer.Inner`.
    pub name: Cow<'m, str>,
    /// What it holds.
    pub value: PropertyValue<'m>,
    /// The type of what it holds, such as `IfcLengthMeasure`. For a table, that of the defined values.
    pub measure: Option<&'static str>,
    /// Its own unit, or else that of its library or project for its measure.
    pub unit: Option<Unit<'m>>,
    /// The property or quantity or, for an attribute, its predefined set.
    pub instance: Instance<'m>,
    /// Whether it comes from the object's type.
    pub is_inherited: bool,
}

/// A property of a set, or an attribute of a predefined one.
#[derive(Clone, Copy)]
struct Entry<'m> {
    set: Option<&'m str>,
    name: &'m str,
    instance: Instance<'m>,
    is_attribute: bool,
    is_inherited: bool,
}

impl<'m> Properties<'m> {
    /// # Errors
    /// If the project's units cannot be read.
    pub fn new(model: &'m AnyModel) -> Result<Self> {
        Ok(Self { model, scopes: Scopes::new(model)? })
    }

    /// The values of an object, type, material or profile: first those of its type that it does not
    /// override, and then its own. Where two of its own sets disagree, both values are given.
    ///
    /// # Errors
    /// If any of them cannot be read or has no certain unit, or the object is of another model.
    pub fn of(&self, object: impl InModel<'m>) -> Result<Vec<Property<'m>>> {
        self.values(object.instance_in(self.model)?)
    }

    fn values(&self, object: Instance<'m>) -> Result<Vec<Property<'m>>> {
        let mut found = Vec::new();
        let object_type = type_of(object)?;
        let direct = entries(object, false)?;
        if let Some(object_type) = object_type {
            let mut inherited = entries(object_type, true)?;
            if !inherited.is_empty() {
                let overridden: foldhash::HashSet<_> =
                    direct.iter().map(|entry| (entry.set, entry.name)).collect();
                inherited.retain(|entry| !overridden.contains(&(entry.set, entry.name)));
                add_values(&inherited, &*self.scopes.units_around(object_type)?, &mut found)?;
            }
        }
        add_values(&direct, &*self.scopes.units_around(object)?, &mut found)?;
        Ok(found)
    }

    /// One value, by the names that [`of`](Self::of) gives it. Of several, it is the last.
    ///
    /// # Errors
    /// As for `of`.
    pub fn get(
        &self,
        object: impl InModel<'m>,
        set: &str,
        name: &str,
    ) -> Result<Option<Property<'m>>> {
        Ok(self
            .of(object)?
            .into_iter()
            .rfind(|property| property.set == Some(set) && property.name == name))
    }
}

fn entries(owner: Instance<'_>, is_inherited: bool) -> Result<Vec<Entry<'_>>> {
    let mut entries = Vec::new();
    for instance in own_sets(owner)? {
        let set = instance.text("Name")?;
        let Some(parts) = parts_attribute(instance) else {
            let given = instance.attributes().filter(|(attribute, value)| {
                attribute.entity().name() != "IfcRoot" && !matches!(value, ValueRef::Unset)
            });
            let entry = |name| Entry { set, name, instance, is_attribute: true, is_inherited };
            entries.extend(given.map(|(attribute, _)| entry(attribute.name())));
            continue;
        };
        for instance in instance.links(parts)? {
            let name = name_of(instance)?;
            entries.push(Entry { set, name, instance, is_attribute: false, is_inherited });
        }
    }
    Ok(entries)
}

pub(crate) fn name_of(property: Instance<'_>) -> Result<&str> {
    property.text("Name")?.ok_or_else(|| property.fault("it is not a property with a Name"))
}

fn add_values<'m>(
    entries: &[Entry<'m>],
    units: &Units,
    found: &mut Vec<Property<'m>>,
) -> Result<()> {
    let mut last_of_name = foldhash::HashMap::default();
    last_of_name.reserve(entries.len());
    for entry in entries {
        // Exporters often give an object one value twice.
        let earlier = last_of_name.insert((entry.set, entry.name), entry.instance);
        if earlier.is_none_or(|earlier| !is_repeat(earlier, entry)) {
            add_parts(*entry, entry.name.into(), 0, units, found)?;
        }
    }
    Ok(())
}

fn is_repeat(earlier: Instance<'_>, entry: &Entry<'_>) -> bool {
    let values = |property: Instance<'_>| -> Vec<_> {
        let kept = property
            .attributes()
            .filter(|(attribute, _)| !entry.is_attribute || attribute.name() == entry.name);
        kept.map(|(_, value)| value.to_value()).collect()
    };
    earlier.entity_name() == entry.instance.entity_name()
        && values(earlier) == values(entry.instance)
}

fn add_parts<'m>(
    entry: Entry<'m>,
    name: Cow<'m, str>,
    depth: usize,
    units: &Units,
    found: &mut Vec<Property<'m>>,
) -> Result<()> {
    let Entry { set, instance, is_inherited, .. } = entry;
    if depth > MAX_DEPTH || found.len() >= MAX_VALUES {
        let limits = format!("{MAX_DEPTH} levels or {MAX_VALUES} values");
        return Err(instance.fault(format!("complex properties are past the limit of {limits}")));
    }
    let reading = match parts_attribute(instance) {
        _ if entry.is_attribute => Some(read_attribute(instance, entry.name)?),
        None => Some(read_value(instance)?),
        Some(parts) => {
            let parts = instance.links(parts)?;
            for &instance in &parts {
                let name = format!("{name}.{}", name_of(instance)?).into();
                add_parts(Entry { instance, ..entry }, name, depth + 1, units, found)?;
            }
            if !parts.is_empty() {
                return Ok(());
            }
            None
        }
    };
    let (mut value, measure, unit) = match reading {
        Some(Reading { value, measure, place }) => (value, measure, place.unit(units)?),
        None => (PropertyValue::Single(ValueRef::Unset), None, None),
    };
    if let PropertyValue::Table { defining, defining_unit, .. } = &mut value {
        *defining_unit = defining_place(instance, defining).unit(units)?;
    }
    let measure = measure.map(|measure| measure.name());
    found.push(Property { set, name, value, measure, unit, instance, is_inherited });
    Ok(())
}
