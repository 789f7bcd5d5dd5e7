//! Holds a value that is given by name against its attribute's type, as the compiler does for records.

use crate::finding::excerpt;
use crate::schema::{Attribute, NamedType, Type};
use crate::{AnyModel, Error, ErrorKind, Logical, MAX_NESTING, Result, Value};

/// The value as it should be written: integers as reals where reals belong, and type names where
/// a redeclaration needs them.
pub(super) fn fit(model: &AnyModel, value: Value, attribute: &'static Attribute) -> Result<Value> {
    if attribute.is_derived() || attribute.inverse_of().is_some() {
        // The edit refuses these, with the reason.
        return Ok(value);
    }
    let value = fit_type(model, value, attribute.ty(), 0)
        .map_err(|error| error.on_attribute(attribute.name()))?;
    Ok(name_narrowed(value, attribute.original().ty(), attribute.ty()))
}

fn fit_type(model: &AnyModel, value: Value, ty: &Type, depth: usize) -> Result<Value> {
    let select = match ty {
        Type::Named(named) if named.is_select() => Some(model.schema.selectable(named)),
        _ => None,
    };
    let fits = match (&value, ty.base()) {
        _ if depth > MAX_NESTING => true,
        (Value::Unset, _) | (_, Type::Generic) => true,
        (Value::Integer(integer), Type::Real) => return Ok(Value::Real(*integer as f64)),
        (Value::Integer(_), Type::Integer | Type::Number)
        | (Value::Real(_), Type::Real | Type::Number) => true,
        (Value::String(_), Type::String(_)) | (Value::Binary(_), Type::Binary(_)) => true,
        (Value::Enumeration(item), base) => {
            let item = item.to_ascii_uppercase();
            match base {
                Type::Enumeration(items) => items.contains(&&*item),
                Type::Logical => Logical::from_item(&item).is_some(),
                Type::Boolean => item == "T" || item == "F",
                _ => false,
            }
        }
        (Value::Reference(id), base) => match (model.instance(*id), base) {
            // The edit says what is wrong with the id.
            (Err(_), _) | (_, Type::GenericEntity) => true,
            (Ok(target), Type::Entity(entity)) => target.shape().is_a(entity),
            (Ok(target), _) => select.is_some_and(|select| select.admits_shape(target.shape())),
        },
        (Value::List(elements), Type::Aggregate(aggregate)) => {
            let fit =
                |element: &Value| fit_type(model, element.clone(), &aggregate.element, depth + 1);
            return elements.iter().map(fit).collect::<Result<_>>().map(Value::List);
        }
        (Value::Typed(name, inner), _) => {
            let is_choice = |named: &&NamedType| {
                !named.is_select() && select.is_some_and(|select| select.admits_type(named))
            };
            if let Some(named) = model.schema.named_type(name).filter(is_choice) {
                return Ok(Value::typed(
                    named.name(),
                    fit_type(model, Value::clone(inner), &Type::Named(named), depth + 1)?,
                ));
            }
            false
        }
        _ => false,
    };
    if fits {
        return Ok(value);
    }
    let needs_name = select.is_some() && !matches!(value, Value::Reference(_) | Value::Typed(..));
    let advice = if needs_name {
        "; a value in a SELECT needs the name of its type: see `Value::typed`"
    } else {
        ""
    };
    Err(Error::new(
        ErrorKind::Value,
        format!("expected {ty}, found {}{advice}", excerpt(&value.to_string())),
    ))
}

/// Where a SELECT is redeclared as one of its types, values are still written with that type's name.
pub(crate) fn name_narrowed(value: Value, original: &Type, narrowed: &Type) -> Value {
    match (value, narrowed) {
        (value @ (Value::Unset | Value::Reference(_) | Value::Typed(..)), _) => value,
        (value, _) if std::ptr::eq(original, narrowed) => value,
        (value, Type::Named(named)) if original.names_its_values() && !named.is_select() => {
            Value::typed(named.name(), value)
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
