//! `Serialize` for values, borrowed and owned, which have one form.

use crate::schema::{NO_SCHEMA, NamedType, Schema, Type};
use crate::store::ValueRef;
use crate::typed::{FromValue, Inverse, List, View};
use crate::value::{Binary, Bits, Id, Logical, Value};
use serde::ser::{Error, Serialize, SerializeMap, Serializer};

/// `$` and `*` are null, an item is its name, a reference is `{"ref": 7}`, and a value in a select
/// is `{"type": "Name", "value": value}`. The rest that JSON lacks are `{"binary": "0F"}` and
/// `{"invalid": "text"}`.
impl Serialize for ValueRef<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Stored(*self, &Type::Generic).serialize(serializer)
    }
}

/// As [`ValueRef`]. It knows no schema, so a boolean is the item `"T"` or `"F"`.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Owned(self, &Type::Generic, &NO_SCHEMA).serialize(serializer)
    }
}

/// `{"ref": 7}`
impl<T> Serialize for Id<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map([("ref", self.number())])
    }
}

/// `true`, `false` or `"U"`.
impl Serialize for Logical {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        item(self.item(), &Type::Logical, serializer)
    }
}

/// `{"binary": "0F"}`
impl Serialize for Bits<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map([("binary", self.0)])
    }
}

/// As [`Bits`].
impl Serialize for Binary {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.bits().serialize(serializer)
    }
}

/// As a `Vec` of its elements. It fails for one of the wrong type.
impl<'m, T: FromValue<'m> + Serialize> Serialize for List<'m, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_vec().map_err(Error::custom)?.serialize(serializer)
    }
}

/// As a `Vec` of its views.
impl<'m, V: View<'m> + Serialize> Serialize for Inverse<'m, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.clone().collect::<Vec<_>>().serialize(serializer)
    }
}

/// A value, and the type of its place.
pub(super) struct Stored<'m>(pub ValueRef<'m>, pub &'m Type);

impl Serialize for Stored<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(value, ty) = *self;
        match value {
            ValueRef::Unset | ValueRef::Derived => serializer.serialize_none(),
            ValueRef::Integer(integer) => serializer.serialize_i64(integer),
            ValueRef::Real(number) => real(number, serializer),
            ValueRef::String(text) => serializer.serialize_str(text),
            ValueRef::Enumeration(name) => item(name, ty, serializer),
            ValueRef::Binary(bits) => bits.serialize(serializer),
            ValueRef::Invalid(text) => serializer.collect_map([("invalid", text)]),
            ValueRef::Instance(instance) => instance.to_id().serialize(serializer),
            ValueRef::Dangling(id) => id.serialize(serializer),
            ValueRef::List(values) => {
                serializer.collect_seq(values.iter().map(|value| Stored(value, ty.element())))
            }
            ValueRef::Typed(inner) => {
                typed(inner.name(), &Stored(inner.value(), inner.underlying()), serializer)
            }
        }
    }
}

/// A value, the type of its place, and the schema of the types that it names.
pub(super) struct Owned<'a>(pub &'a Value, pub &'a Type, pub &'a Schema);

impl Serialize for Owned<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(value, ty, schema) = *self;
        match value {
            Value::Unset | Value::Derived => serializer.serialize_none(),
            Value::Integer(integer) => serializer.serialize_i64(*integer),
            Value::Real(number) => real(*number, serializer),
            Value::String(text) => serializer.serialize_str(text),
            Value::Enumeration(name) => item(name, ty, serializer),
            Value::Binary(binary) => binary.serialize(serializer),
            Value::Invalid(text) => serializer.collect_map([("invalid", text.as_str())]),
            Value::Reference(id) => id.serialize(serializer),
            Value::List(values) => serializer
                .collect_seq(values.iter().map(|value| Owned(value, ty.element(), schema))),
            Value::Typed(name, inner) => {
                let underlying =
                    schema.named_type(name).map_or(&Type::Generic, NamedType::underlying);
                typed(name, &Owned(inner, underlying, schema), serializer)
            }
        }
    }
}

/// JSON would turn one that is not finite into null, which means unset.
fn real<S: Serializer>(number: f64, serializer: S) -> Result<S::Ok, S::Error> {
    match number.is_finite() {
        true => serializer.serialize_f64(number),
        false => Err(Error::custom(format_args!("{number} is no value: a real is finite"))),
    }
}

fn item<S: Serializer>(name: &str, ty: &Type, serializer: S) -> Result<S::Ok, S::Error> {
    match (name, ty.base()) {
        ("T" | "F", Type::Boolean | Type::Logical) => serializer.serialize_bool(name == "T"),
        _ => serializer.serialize_str(name),
    }
}

fn typed<S: Serializer>(
    name: &str,
    value: &impl Serialize,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut map = serializer.serialize_map(Some(2))?;
    map.serialize_entry("type", name)?;
    map.serialize_entry("value", value)?;
    map.end()
}
