//! The one call in each generated type's `Serialize` and `Deserialize`.

use super::instance::key;
use super::node::{Seed, refusal, require_sound};
use super::value::Owned;
use crate::diagnostic::excerpt;
use crate::edit::fit_type;
use crate::schema::{Attribute, Schema, Type};
use crate::typed::{Entity, Named, TypedSchema, blank, record_values};
use crate::value::Value;
use serde::de::{self, DeserializeSeed, Deserializer};
use serde::ser::{Serialize, SerializeMap, Serializer};

/// As an instance, without the `id`.
pub fn serialize_record<T: Entity, S: Serializer>(
    record: &T,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let schema = T::Schema::SCHEMA;
    let shape = schema.simple_shape(T::TYPE);
    let values = record_values(record);
    let entry = |attribute: &'static Attribute| {
        let field = values.iter().find(|(field, _)| *field == attribute);
        let value = field.map_or(&Value::Derived, |(_, value)| value);
        (key(shape, attribute), Owned(value, attribute.ty(), schema))
    };
    let attributes = shape.slots.iter().flatten().map(|slot| entry(slot.effective)).collect();

    let mut map = serializer.serialize_map(Some(2))?;
    map.serialize_entry("entity", T::TYPE.name())?;
    map.serialize_entry("attributes", &Entries(attributes))?;
    map.end()
}

struct Entries<'a>(Vec<(std::borrow::Cow<'static, str>, Owned<'a>)>);

impl Serialize for Entries<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

/// For an enumeration, a defined type or a select.
pub fn serialize_named<T: Named, S: Serializer>(
    schema: &Schema,
    value: &T,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    Owned(&value.to_value(), T::ENTRY.underlying(), schema).serialize(serializer)
}

/// For the view of a select.
pub fn serialize_choice<S: Serializer>(
    schema: &Schema,
    value: &Value,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    Owned(value, &Type::Generic, schema).serialize(serializer)
}

/// For a type that holds no reference.
pub fn deserialize_named<'de, T: Named, D: Deserializer<'de>>(
    schema: &'static Schema,
    deserializer: D,
) -> Result<T, D::Error> {
    let ty = Type::Named(T::ENTRY);
    let node = Seed::of(&ty).deserialize(deserializer)?;
    let model = blank(schema);
    let read = || {
        let value = fit_type(model, node.to_value(&ty, model)?, &ty, 0)?;
        require_sound(&value, model)?;
        let wrong = || refusal(format!("expected {ty}, found {}", excerpt(&value.to_string())));
        T::from_value(&value, model).ok_or_else(wrong)
    };
    read().map_err(de::Error::custom)
}
