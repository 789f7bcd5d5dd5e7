//! Reads records from instances, and finds what an update changed.

use super::{Entity, Field, TypedSchema};
use crate::edit::name_narrowed;
use crate::id::NO_ROW;
use crate::schema::{Attribute, Schema, Type};
use crate::{Binary, Error, ErrorKind, Id, Instance, Logical, Result, Value};

/// A private field of this type keeps an abstract entity's record from being constructed.
#[derive(Clone, Debug, PartialEq)]
#[doc(hidden)]
pub struct Abstract(());

/// Hands a record its fields, in order.
#[doc(hidden)]
pub struct Fields<'m> {
    instance: Instance<'m>,
    attributes: std::vec::IntoIter<&'static Attribute>,
    /// The fields that were given a stand-in, and why.
    unreadable: Vec<(&'static Attribute, Error)>,
}

#[doc(hidden)]
impl Fields<'_> {
    pub fn take<T: Field>(&mut self) -> T {
        let attribute = self.attributes.next().expect("a record has a field for each attribute");
        let (instance, model) = (self.instance, self.instance.model);
        let read = instance.value(attribute).and_then(|value| {
            let wrong = || {
                instance.error(
                    ErrorKind::Value,
                    attribute,
                    format!("expected {}, found {value}", attribute.ty()),
                )
            };
            T::from_value(&value.to_value(), model).ok_or_else(wrong)
        });
        read.unwrap_or_else(|error| {
            self.unreadable.push((attribute, error));
            let value = stand_in(model.schema, attribute.ty(), attribute.is_optional(), 0);
            T::from_value(&value, model).expect("a stand-in is of its attribute's type")
        })
    }

    pub fn abstract_marker(&self) -> Abstract {
        Abstract(())
    }
}

fn attributes<T: Entity>() -> Vec<&'static Attribute> {
    let slots = T::Schema::SCHEMA.simple_shape(T::TYPE).slots.iter().flatten();
    slots.map(|slot| slot.effective).filter(|attribute| !attribute.is_derived()).collect()
}

fn read<T: Entity>(instance: Instance<'_>) -> (T, Vec<(&'static Attribute, Error)>) {
    let mut fields =
        Fields { instance, attributes: attributes::<T>().into_iter(), unreadable: Vec::new() };
    (T::read(&mut fields), fields.unreadable)
}

pub(super) fn read_strictly<T: Entity>(instance: Instance<'_>) -> Result<T> {
    let (record, unreadable) = read(instance);
    unreadable.into_iter().next().map_or(Ok(record), |(_, error)| Err(error))
}

pub(crate) fn record_values<T: Entity>(record: &T) -> Vec<(&'static Attribute, Value)> {
    let value = |(attribute, field): (&'static Attribute, &dyn Field)| {
        (attribute, name_narrowed(field.to_value(), attribute.original().ty(), attribute.ty()))
    };
    attributes::<T>().into_iter().zip(record.fields()).map(value).collect()
}

pub(super) fn changes<T: Entity>(
    instance: Instance<'_>,
    change: impl FnOnce(&mut T),
) -> Result<Vec<(&'static Attribute, Value)>> {
    let (mut record, unreadable) = read::<T>(instance);
    let before = record_values(&record);
    change(&mut record);
    let pairs = record_values(&record).into_iter().zip(&before);
    let changed: Vec<_> =
        pairs.filter(|((_, new), (_, old))| !is_same(old, new)).map(|(new, _)| new).collect();
    let refuse = |attribute: &'static Attribute, why: &str| {
        Err(instance.error(ErrorKind::Value, attribute, why.to_owned()))
    };
    if let Some((attribute, _)) = changed.iter().find(|(_, value)| holds_stand_in(value)) {
        return refuse(
            attribute,
            "the new value is built on the stand-in for an invalid one; replace it whole",
        );
    }
    let is_ambiguous = |attribute: &Attribute| {
        before.iter().any(|(own, value)| *own == attribute && !holds_stand_in(value))
    };
    if changed.is_empty()
        && let Some((attribute, _)) =
            unreadable.iter().find(|(attribute, _)| is_ambiguous(attribute))
    {
        return refuse(
            attribute,
            "the update changed nothing, and this value is still invalid; `set` overwrites it",
        );
    }
    Ok(changed)
}

/// As `==`, but telling `0.` from `-0.`.
fn is_same(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Real(a), Value::Real(b)) => a.to_bits() == b.to_bits(),
        (Value::List(a), Value::List(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same(a, b))
        }
        (Value::Typed(name, a), Value::Typed(other, b)) => name == other && is_same(a, b),
        _ => a == b,
    }
}

const STAND_IN_TEXT: &str = "\u{fdd0}invalid value\u{fdd0}";
const STAND_IN_INTEGER: i64 = i64::MIN + 0x5717;
const STAND_IN_REAL: f64 = f64::from_bits(0x7FF8_0000_0000_5717);
/// No model has the token 0.
const STAND_IN_ID: Id = Id::new(0, NO_ROW, 0);

/// A value of the type that no program would choose, where the type has one to spare.
fn stand_in(schema: &Schema, ty: &Type, optional: bool, depth: usize) -> Value {
    match (ty, ty.base()) {
        (_, Type::Boolean | Type::Logical | Type::Enumeration(_)) if optional => Value::Unset,
        (_, Type::Boolean) => false.into(),
        (_, Type::Logical) => Logical::Unknown.into(),
        (_, Type::Enumeration(items)) => {
            items.get(items.len() / 2).map_or(Value::Unset, |item| Value::item(item))
        }
        (_, Type::Integer) => STAND_IN_INTEGER.into(),
        (_, Type::Real | Type::Number) => STAND_IN_REAL.into(),
        (_, Type::Binary(_)) => Binary::from_bytes(STAND_IN_TEXT.as_bytes()).into(),
        (_, Type::Entity(_) | Type::GenericEntity) => STAND_IN_ID.into(),
        (_, Type::Aggregate(_)) if depth > 8 => Value::List(Vec::new()),
        (_, Type::Aggregate(aggregate)) => {
            Value::List(vec![stand_in(schema, &aggregate.element, false, depth + 1)])
        }
        (Type::Named(select), Type::Select(_)) => {
            let choices = schema.selectable(select);
            let has_entity = schema.entities().iter().any(|entity| choices.lists_entity(entity));
            let types =
                schema.types().iter().filter(|named| choices.lists(named) && !named.is_select());
            match types.min_by_key(|named| {
                matches!(
                    named.root().underlying(),
                    Type::Boolean | Type::Logical | Type::Enumeration(_)
                )
            }) {
                Some(named) if !has_entity => Value::typed(
                    named.name(),
                    stand_in(schema, &Type::Named(named), false, depth + 1),
                ),
                _ => STAND_IN_ID.into(),
            }
        }
        _ => STAND_IN_TEXT.into(),
    }
}

fn holds_stand_in(value: &Value) -> bool {
    match value {
        Value::Integer(integer) => *integer == STAND_IN_INTEGER,
        Value::Real(real) => real.to_bits() == STAND_IN_REAL.to_bits(),
        Value::String(text) => text.contains(STAND_IN_TEXT),
        Value::Binary(binary) => binary.bits().to_bytes() == STAND_IN_TEXT.as_bytes(),
        Value::Reference(id) => *id == STAND_IN_ID,
        Value::List(elements) => elements.iter().any(holds_stand_in),
        Value::Typed(_, value) => holds_stand_in(value),
        _ => false,
    }
}
