//! `Serialize` for instances and models.

use super::exact::text_if_needed;
use super::value::Stored;
use crate::schema::{Attribute, Shape};
use crate::store::{AnyModel, Instance, ValueRef};
use crate::typed::Model;
use serde::ser::{Error, Serialize, SerializeMap, Serializer};
use std::borrow::Cow;

/// `{"id": 7, "entity": "Name", "attributes": {"Attribute": value}}`, with `"extra": [value]` for
/// values that belong to no attribute. Two attributes of one name are `Entity.Attribute`.
/// A faulty record that those do not tell exactly also has its Part 21 text, as `"record"`.
impl Serialize for Instance<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let extra = extra_values(*self);
        let text = text_if_needed(*self).map_err(Error::custom)?;

        let entries = 3 + usize::from(!extra.is_empty()) + usize::from(text.is_some());
        let mut map = serializer.serialize_map(Some(entries))?;
        map.serialize_entry("id", &self.number())?;
        map.serialize_entry("entity", self.entity_name())?;
        map.serialize_entry("attributes", &Attributes(*self))?;
        if !extra.is_empty() {
            map.serialize_entry("extra", &extra)?;
        }
        if let Some(text) = text {
            map.serialize_entry("record", &text)?;
        }
        map.end()
    }
}

/// Its instances, in order. It fails if the model is not [complete](AnyModel::is_complete).
impl Serialize for AnyModel {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.require_complete().map_err(Error::custom)?;
        self.instances().collect::<Vec<_>>().serialize(serializer)
    }
}

/// As [`AnyModel`].
impl<T> Serialize for Model<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        AnyModel::serialize(self, serializer)
    }
}

struct Attributes<'m>(Instance<'m>);

impl Serialize for Attributes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let shape = self.0.shape();
        let entry = |(attribute, value): (&'static Attribute, _)| {
            (key(shape, attribute), Stored(value, attribute.ty()))
        };
        serializer.collect_map(self.0.attributes().map(entry).collect::<Vec<_>>())
    }
}

pub(super) fn extra_values(instance: Instance<'_>) -> Vec<ValueRef<'_>> {
    let slots = &instance.shape().slots;
    let values = instance.raw_values().iter().enumerate();
    let extra = values.filter(|(at, _)| slots.get(*at).is_none_or(Option::is_none));
    extra.map(|(_, value)| value).collect()
}

pub(super) fn key(shape: &Shape, attribute: &'static Attribute) -> Cow<'static, str> {
    let mut others = shape.slots.iter().flatten().map(|slot| slot.effective);
    match others
        .any(|other| other != attribute && other.name().eq_ignore_ascii_case(attribute.name()))
    {
        true => attribute.qualified_name().into(),
        false => attribute.name().into(),
    }
}
