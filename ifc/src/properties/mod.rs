//! An object's properties and quantities.

mod new_value;
mod set;
mod value;

pub(crate) use new_value::{attach, put_value};
pub use set::set_property;
pub use value::PropertyValue;
pub(crate) use value::read_value;

use crate::read::{Read, measure_of};
use crate::relations::contexts::{contexts_around, main_context};
use crate::relations::objects::{own_sets, parts_attribute, type_of};
use crate::units::{Unit, Units};
use express_runtime::{AnyModel, Instance, Result, ValueRef};
use std::borrow::Cow;

/// Complex properties may share parts, so a small file could stand for very many values.
const MAX_VALUES: usize = 1_000_000;
pub(crate) const MAX_DEPTH: usize = 32;

/// Reads the properties of a model's objects.
pub struct Properties<'m> {
    units: Units<'m>,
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
    /// Its own unit, or else the project's for its measure.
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
        Ok(Self { units: Units::of(main_context(model))? })
    }

    /// The values of an object, type, material or profile: first those of its type that it does not
    /// override, and then its own. Where two of its own sets disagree, both values are given.
    ///
    /// # Errors
    /// If any of them cannot be read.
    pub fn of(&self, object: Instance<'m>) -> Result<Vec<Property<'m>>> {
        let mut found = Vec::new();
        let object_type = type_of(object)?;
        let own = entries(object, false)?;
        if let Some(object_type) = object_type {
            let mut inherited = entries(object_type, true)?;
            if !inherited.is_empty() {
                let overridden: foldhash::HashSet<_> =
                    own.iter().map(|own| (own.set, own.name)).collect();
                inherited.retain(|entry| !overridden.contains(&(entry.set, entry.name)));
                add_values(&inherited, &*self.units_of(object_type)?, &mut found)?;
            }
        }
        add_values(&own, &*self.units_of(object)?, &mut found)?;
        Ok(found)
    }

    /// One value, by the names that [`of`](Self::of) gives it. Of several, it is the last.
    ///
    /// # Errors
    /// As for `of`.
    pub fn get(&self, object: Instance<'m>, set: &str, name: &str) -> Result<Option<Property<'m>>> {
        Ok(self.of(object)?.into_iter().rfind(|own| own.set == Some(set) && own.name == name))
    }

    /// A type may be in a library that has units of its own.
    pub(crate) fn units_of(&self, object: Instance<'m>) -> Result<Cow<'_, Units<'m>>> {
        if object.is_a("IfcTypeObject") && object.inverse("HasContext").next().is_some() {
            return Ok(Cow::Owned(Units::of(contexts_around(object))?));
        }
        Ok(Cow::Borrowed(&self.units))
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
    units: &Units<'m>,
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
    let values = |own: Instance<'_>| -> Vec<_> {
        let kept = own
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
    units: &Units<'m>,
    found: &mut Vec<Property<'m>>,
) -> Result<()> {
    let Entry { set, instance, is_inherited, .. } = entry;
    if depth > MAX_DEPTH || found.len() >= MAX_VALUES {
        let limits = format!("{MAX_DEPTH} levels or {MAX_VALUES} values");
        return Err(instance.fault(format!("complex properties are past the limit of {limits}")));
    }
    let (mut value, measure, unit) = match parts_attribute(instance) {
        _ if entry.is_attribute => value::read_attribute(instance, entry.name)?,
        None => read_value(instance)?,
        Some(parts) => {
            let parts = instance.links(parts)?;
            for &instance in &parts {
                let name = format!("{name}.{}", name_of(instance)?).into();
                add_parts(Entry { instance, ..entry }, name, depth + 1, units, found)?;
            }
            if !parts.is_empty() {
                return Ok(());
            }
            (PropertyValue::Single(ValueRef::Unset), None, None)
        }
    };
    if let PropertyValue::Table { defining, defining_unit: unit @ None, .. } = &mut value {
        *unit = defining.first().and_then(|first| units.for_measure(measure_of(*first)?));
    }
    let unit = unit.or_else(|| units.for_measure(measure?));
    let measure = measure.map(|own| own.name());
    found.push(Property { set, name, value, measure, unit, instance, is_inherited });
    Ok(())
}
