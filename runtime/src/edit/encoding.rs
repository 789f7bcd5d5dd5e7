//! The type names and the points that Part 21 asks of a value, beyond what its type says.

use crate::schema::{Attribute, NamedType, Schema, Type};
use crate::value::Value;

pub(crate) fn encoded(schema: &Schema, value: Value, attribute: &Attribute) -> Value {
    let original = attribute.original().ty();
    nested(schema, name_narrowed(value, original, attribute.ty()), original)
}

/// A redeclared attribute keeps its first encoding: a SELECT's value has its type's name, and an
/// INTEGER that was a REAL or a NUMBER has a point.
fn name_narrowed(value: Value, original: &Type, narrowed: &Type) -> Value {
    match (value, narrowed) {
        (value @ (Value::Unset | Value::Reference(_) | Value::Typed(..)), _) => value,
        (value, _) if std::ptr::eq(original, narrowed) => value,
        (value, Type::Named(named)) if original.names_its_values() && !named.is_select() => {
            Value::typed(named.name(), value)
        }
        (Value::Integer(integer), _)
            if matches!(original.base(), Type::Real | Type::Number)
                && matches!(narrowed.base(), Type::Integer)
                && integer.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS =>
        {
            Value::Real(integer as f64)
        }
        (Value::List(elements), _) => Value::List(
            elements
                .into_iter()
                .map(|value| name_narrowed(value, original.element(), narrowed.element()))
                .collect(),
        ),
        (value, _) => value,
    }
}

/// A choice that is reached through a type defined over a select has that type's name around it.
fn nested(schema: &Schema, value: Value, ty: &Type) -> Value {
    let has_renamed = |select: &&NamedType| schema.selectable(select).has_renamed_select();
    let Some(select) = ty.innermost().select().filter(has_renamed) else { return value };
    match value {
        Value::List(elements) => Value::List(
            elements.into_iter().map(|element| nested(schema, element, ty.element())).collect(),
        ),
        Value::Typed(ref name, _) if let Some(choice) = schema.named_type(name) => {
            let around = names_around(select, choice, &mut Vec::new()).unwrap_or_default();
            around.into_iter().fold(value, |inner, outer| Value::typed(outer.name(), inner))
        }
        other => other,
    }
}

/// The fewest that lead from `select` to `choice`, innermost first.
fn names_around(
    select: &NamedType,
    choice: &NamedType,
    seen: &mut Vec<u16>,
) -> Option<Vec<&'static NamedType>> {
    let Type::Select(members) = select.root().underlying() else { return None };
    let way = |member: &Type| match member {
        Type::Named(named) if *named == choice => Some(Vec::new()),
        Type::Named(named) if named.is_select() && !seen.contains(&named.index) => {
            seen.push(named.index);
            let mut around = names_around(named, choice, seen)?;
            around.extend(named.renames_a_select().then_some(*named));
            Some(around)
        }
        _ => None,
    };
    members.iter().filter_map(way).min_by_key(Vec::len)
}
