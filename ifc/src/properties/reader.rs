//! Reads an object's properties and quantities.

use super::entries::{Entry, Unreadable, entries};
use super::value::{PropertyValue, Reading, defining_place, read_attribute, read_value};
use crate::read::Read;
use crate::relations::objects::{parts_attribute, type_of};
use crate::units::assignment::Units;
use crate::units::scope::Scopes;
use crate::units::unit::Unit;
use express_runtime::{AnyModel, InModel, Instance, Result, ValueRef};
use foldhash::{HashMap, HashSet};
use std::borrow::Cow;

/// Complex properties may share parts, so a small file could stand for very many values.
const MAX_PARTS: usize = 100_000;
const MAX_BYTES_OF_NAMES: usize = 16 << 20;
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
    /// Its set, which tells apart those of one name, such as a door's two panels.
    pub set_instance: Instance<'m>,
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
    /// Its name, or that of the complex property that its set has it in.
    #[cfg_attr(not(feature = "ids"), expect(dead_code))]
    pub(crate) outermost: &'m str,
}

/// All that can be read of an object, and what cannot.
#[derive(Default)]
pub(crate) struct Values<'m> {
    pub found: Vec<Property<'m>>,
    pub faults: Vec<Unreadable<'m>>,
    parts: usize,
    bytes_of_names: usize,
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
        let values = self.read(object.instance_in(self.model)?);
        values.faults.into_iter().next().map_or(Ok(values.found), |fault| Err(fault.error))
    }

    /// One value, by the names that [`of`](Self::of) gives it. Of several, it is the last.
    ///
    /// # Errors
    /// As for `of`, but only for what could be that value.
    pub fn get(
        &self,
        object: impl InModel<'m>,
        set: &str,
        name: &str,
    ) -> Result<Option<Property<'m>>> {
        let values = self.read(object.instance_in(self.model)?);
        let could_be_it = |fault: &Unreadable<'_>| {
            fault.set.is_none_or(|known| known == set)
                && fault.name.as_ref().is_none_or(|known| name.starts_with(&**known))
        };
        if let Some(fault) = values.faults.into_iter().find(could_be_it) {
            return Err(fault.error);
        }
        let mut found = values.found.into_iter();
        Ok(found.rfind(|property| property.set == Some(set) && property.name == name))
    }

    pub(crate) fn read(&self, object: Instance<'m>) -> Values<'m> {
        let mut values = Values::default();
        let direct = entries(object, false, &mut values.faults);
        match type_of(object) {
            Ok(Some(object_type)) => {
                let mut inherited = entries(object_type, true, &mut values.faults);
                if !inherited.is_empty() {
                    let overridden: HashSet<_> = direct.iter().map(Entry::key).collect();
                    inherited.retain(|entry| !overridden.contains(&entry.key()));
                    self.add(&inherited, object_type, &mut values);
                }
            }
            Ok(None) => {}
            Err(error) => values.faults.push(error.into()),
        }
        self.add(&direct, object, &mut values);
        values
    }

    #[cfg(feature = "ids")]
    pub(crate) fn units_around(&self, instance: Instance<'m>) -> Result<std::sync::Arc<Units>> {
        self.scopes.units_around(instance)
    }

    /// The project's.
    #[cfg(feature = "sheets")]
    pub(crate) fn main_units(&self) -> &Units {
        self.scopes.main_units()
    }

    /// An attribute of a predefined set that `owner` has, even if it is `$`.
    #[cfg(feature = "sheets")]
    pub(crate) fn attribute(&self, owner: Instance<'m>, entry: Entry<'m>) -> Option<Property<'m>> {
        let mut values = Values::default();
        self.add(&[entry], owner, &mut values);
        values.found.pop()
    }

    fn add(&self, entries: &[Entry<'m>], owner: Instance<'m>, values: &mut Values<'m>) {
        let units = match self.scopes.units_around(owner) {
            Ok(units) => units,
            Err(error) => return values.faults.push(error.into()),
        };
        let mut last_of_name = HashMap::default();
        last_of_name.reserve(entries.len());
        for entry in entries {
            // Exporters often give an object one value twice.
            let earlier = last_of_name.insert(entry.key(), entry.instance);
            if earlier.is_some_and(|earlier| is_repeat(earlier, entry)) {
                continue;
            }
            let count = values.found.len();
            let faults = values.faults.len();
            if let Err(error) = values.add_parts(*entry, entry.name.into(), 0, &units) {
                values.found.truncate(count);
                values.faults.truncate(faults);
                values.faults.push(entry.unreadable(entry.name.into(), error));
            }
        }
    }
}

pub(crate) fn name_of(property: Instance<'_>) -> Result<&str> {
    property.text("Name")?.ok_or_else(|| property.fault("it is not a property with a Name"))
}

/// Each predefined set describes a thing of its own, however alike two are.
fn is_repeat(earlier: Instance<'_>, entry: &Entry<'_>) -> bool {
    let values = |property: Instance<'_>| -> Vec<_> {
        property.attributes().map(|(_, value)| value.to_value()).collect()
    };
    earlier == entry.instance
        || !entry.is_attribute
            && earlier.entity_name() == entry.instance.entity_name()
            && values(earlier) == values(entry.instance)
}

impl<'m> Values<'m> {
    /// It fails only past a limit.
    fn add_parts(
        &mut self,
        entry: Entry<'m>,
        name: Cow<'m, str>,
        depth: usize,
        units: &Units,
    ) -> Result<()> {
        let parts = match parts_attribute(entry.instance).filter(|_| !entry.is_attribute) {
            Some(parts) => entry.instance.links(parts),
            None => Ok(Vec::new()),
        };
        if !parts.as_ref().is_ok_and(|parts| !parts.is_empty()) {
            match parts.and_then(|_| property(entry, name.clone(), units)) {
                Ok(property) => self.found.push(property),
                Err(error) => self.faults.push(entry.unreadable(name, error)),
            }
            return Ok(());
        }
        for instance in parts? {
            self.parts += 1;
            self.bytes_of_names += name.len();
            if depth >= MAX_DEPTH
                || self.parts > MAX_PARTS
                || self.bytes_of_names > MAX_BYTES_OF_NAMES
            {
                let limits = format!("{MAX_DEPTH} levels, {MAX_PARTS} parts or 16 MiB of names");
                return Err(
                    instance.fault(format!("complex properties are past the limit of {limits}"))
                );
            }
            match name_of(instance) {
                Ok(inner) => {
                    self.bytes_of_names += inner.len();
                    let part = Entry { instance, ..entry };
                    self.add_parts(part, format!("{name}.{inner}").into(), depth + 1, units)?;
                }
                Err(error) => self.faults.push(entry.unreadable(name.clone(), error)),
            }
        }
        Ok(())
    }
}

fn property<'m>(entry: Entry<'m>, name: Cow<'m, str>, units: &Units) -> Result<Property<'m>> {
    let Entry { set, set_instance, instance, is_inherited, .. } = entry;
    let reading = match parts_attribute(instance) {
        _ if entry.is_attribute => Some(read_attribute(instance, entry.name)?),
        None => Some(read_value(instance)?),
        Some(_) => None,
    };
    let (mut value, measure, unit) = match reading {
        Some(Reading { value, measure, place }) => (value, measure, place.unit(units)?),
        None => (PropertyValue::Single(ValueRef::Unset), None, None),
    };
    if let PropertyValue::Table { defining, defining_unit, .. } = &mut value {
        *defining_unit = defining_place(instance, defining).unit(units)?;
    }
    let measure = measure.map(|measure| measure.name());
    Ok(Property {
        set,
        set_instance,
        name,
        value,
        measure,
        unit,
        instance,
        is_inherited,
        outermost: entry.name,
    })
}
