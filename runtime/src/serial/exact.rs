//! The records that their attributes do not tell exactly.
//!
//! A string and an item have one form, and so have `$` and `*`. The type of the place tells them
//! apart, unless the record is faulty. Such a record takes its text along.

use super::node::Node;
use crate::diagnostic::Result;
use crate::order::Order;
use crate::part21::{encode, encode_record};
use crate::schema::{Form, Shape, Type};
use crate::store::{Instance, ValueRef};

pub(super) fn text_if_needed(instance: Instance<'_>) -> Result<Option<String>> {
    if is_told_by_attributes(instance) {
        return Ok(None);
    }
    let values: Vec<_> = instance.raw_values().iter().map(ValueRef::to_value).collect();
    let mut text = Vec::new();
    encode_record(instance.number(), instance.shape(), values.len(), &mut text, |place, out| {
        encode(&values[place], 0, out)
    })?;
    Ok(Some(String::from_utf8_lossy(&text).into_owned()))
}

fn is_told_by_attributes(instance: Instance<'_>) -> bool {
    let shape = instance.shape();
    let values = instance.raw_values();
    has_the_usual_form(shape)
        && values.len() >= shape.slots.len()
        && values.iter().skip(shape.slots.len()).all(|extra| is_told_by_type(extra, &Type::Generic))
        && instance.attributes().all(|(attribute, value)| match value {
            ValueRef::Unset => !attribute.is_derived(),
            ValueRef::Derived => attribute.is_derived(),
            _ => is_told_by_type(value, attribute.ty()),
        })
}

/// Whether the name of its entities gives this shape again, but for the order of its parts.
fn has_the_usual_form(shape: &Shape) -> bool {
    match &shape.form {
        Form::Simple(_) => true,
        Form::Unknown(_) => false,
        Form::Complex(parts) => {
            let mut sorted = parts.clone();
            sorted.order_by(|a, b| a.keyword.cmp(&b.keyword));
            Shape::form_for(&shape.entities) == Form::Complex(sorted)
        }
    }
}

fn is_told_by_type(value: ValueRef<'_>, ty: &Type) -> bool {
    match value {
        ValueRef::Derived => false,
        ValueRef::Integer(_) => !matches!(ty.base(), Type::Real),
        ValueRef::String(_) => !takes_items(ty),
        ValueRef::Enumeration(_) => takes_items(ty),
        ValueRef::List(values) => values.iter().all(|value| is_told_by_type(value, ty.element())),
        ValueRef::Typed(typed) => {
            typed.named_type().is_some() && is_told_by_type(typed.value(), typed.underlying())
        }
        _ => true,
    }
}

pub(super) fn takes_items(ty: &Type) -> bool {
    matches!(ty.base(), Type::Enumeration(_) | Type::Boolean | Type::Logical)
}

/// Whether `node` is what `value` is serialised as.
pub(super) fn agrees(node: &Node, value: ValueRef<'_>) -> bool {
    let has = |key: &str, value| node.entry(key).is_some_and(|inner| agrees(inner, value));
    let refers_to = |number| matches!(node.entry("ref"), Some(Node::Integer(written)) if *written == i128::from(number));
    match (node, value) {
        (Node::Null, ValueRef::Unset | ValueRef::Derived) => true,
        (Node::Boolean(boolean), ValueRef::Enumeration(item)) => {
            item == if *boolean { "T" } else { "F" }
        }
        (Node::Integer(written), ValueRef::Integer(integer)) => *written == i128::from(integer),
        (Node::Integer(written), ValueRef::Real(real)) => *written as f64 == real,
        (Node::Real(written), ValueRef::Real(real)) => *written == real,
        (Node::Text(written), ValueRef::String(text) | ValueRef::Enumeration(text)) => {
            written == text
        }
        (Node::List(nodes), ValueRef::List(values)) => {
            nodes.len() == values.len()
                && nodes.iter().zip(values).all(|(node, value)| agrees(node, value))
        }
        (_, ValueRef::Binary(bits)) => has("binary", ValueRef::String(bits.0)),
        (_, ValueRef::Invalid(text)) => has("invalid", ValueRef::String(text)),
        (_, ValueRef::Instance(instance)) => refers_to(instance.number()),
        (_, ValueRef::Dangling(id)) => refers_to(id.number()),
        (_, ValueRef::Typed(typed)) => {
            has("type", ValueRef::String(typed.name())) && has("value", typed.value())
        }
        _ => false,
    }
}
