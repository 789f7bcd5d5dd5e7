//! Holds a value that is given by name against its attribute's type, as the compiler does for records.

use super::encoding::encoded;
use crate::diagnostic::{Error, ErrorKind, Result, excerpt};
use crate::schema::{Attribute, NamedType, Schema, Type};
use crate::store::AnyModel;
use crate::value::{Id, Logical, MAX_NESTING, Value};
use foldhash::HashSet;

/// The value as it should be written: integers as reals where reals belong, and type names where
/// a redeclaration needs them.
pub(super) fn fit(model: &AnyModel, value: Value, attribute: &'static Attribute) -> Result<Value> {
    if attribute.is_derived() || attribute.inverse_of().is_some() {
        // The edit refuses these, with the reason.
        return Ok(value);
    }
    let value = if attribute.narrows_to_integer() { whole(value) } else { value };
    let value = fit_type(model, value, attribute.ty(), 0)
        .map_err(|error| error.on_attribute(attribute.name()))?;
    Ok(encoded(model.schema, value, attribute))
}

/// A typed id was of the right entity once, but its instance may since have become another.
/// References that were in the value `before` stay, whatever they lead to.
pub(super) fn check_new_references(
    model: &AnyModel,
    before: Option<&Value>,
    after: &Value,
    ty: &Type,
) -> Result<()> {
    let mut misfits = Vec::new();
    let mut pending = vec![(after, ty)];
    while let Some((value, ty)) = pending.pop() {
        match value {
            Value::Reference(id)
                if let Ok(target) = model.instance(*id)
                    && !model.schema.admits(ty, target.shape()) =>
            {
                misfits.push((target, ty));
            }
            Value::List(elements) => {
                pending.extend(elements.iter().map(|element| (element, ty.element())))
            }
            Value::Typed(name, inner) => {
                pending
                    .push((inner, model.schema.named_type(name).map_or(ty, NamedType::underlying)));
            }
            _ => {}
        }
    }
    if misfits.is_empty() {
        return Ok(());
    }
    let reference = |leaf: &Value| if let Value::Reference(id) = leaf { Some(*id) } else { None };
    let old: HashSet<Id> =
        before.into_iter().flat_map(Value::leaves).filter_map(reference).collect();
    match misfits.into_iter().rfind(|(target, _)| !old.contains(&target.to_id())) {
        Some((target, ty)) => {
            Err(Error::new(ErrorKind::Id, format!("expected {ty}, found {target:?}")))
        }
        None => Ok(()),
    }
}

/// Each real that has no fraction as an integer.
fn whole(value: Value) -> Value {
    match value {
        Value::Real(real) if (real as i64) as f64 == real => Value::Integer(real as i64),
        Value::List(elements) => Value::List(elements.into_iter().map(whole).collect()),
        other => other,
    }
}

pub(crate) fn fit_type(model: &AnyModel, value: Value, ty: &Type, depth: usize) -> Result<Value> {
    let fits = match (&value, ty.base()) {
        _ if depth > MAX_NESTING => true,
        (Value::Unset, _) | (_, Type::Generic) => true,
        (Value::Integer(integer), Type::Real) => return Ok(Value::Real(*integer as f64)),
        (Value::Integer(_), Type::Integer | Type::Number)
        | (Value::Real(_), Type::Real | Type::Number)
        | (Value::String(_), Type::String(_))
        | (Value::Binary(_), Type::Binary(_)) => true,
        (Value::Enumeration(item), Type::Select(_)) => {
            if let Some(only) = only_choice_with_item(model.schema, ty, item) {
                return Ok(Value::typed(only.name(), value));
            }
            false
        }
        (Value::Enumeration(item), base) => has_item(base, item),
        (Value::Reference(id), _) => match model.instance(*id) {
            Ok(target) => model.schema.admits(ty, target.shape()),
            // The edit says what is wrong with the id.
            Err(_) => true,
        },
        (Value::List(elements), Type::Aggregate(aggregate)) => {
            let fit =
                |element: &Value| fit_type(model, element.clone(), &aggregate.element, depth + 1);
            return elements.iter().map(fit).collect::<Result<_>>().map(Value::List);
        }
        (Value::Typed(name, inner), _) => match model.schema.named_type(name) {
            Some(named) if let Some(listed) = choice(model.schema, named, ty) => {
                let inner = fit_type(model, Value::clone(inner), &Type::Named(named), depth + 1)?;
                return Ok(Value::typed(listed.name(), inner));
            }
            Some(named) if is_kin(named, ty) || named.renames_a_select() => {
                return fit_type(model, Value::clone(inner), ty, depth + 1);
            }
            _ => false,
        },
        _ => false,
    };
    if fits { Ok(value) } else { Err(misfit(&value, ty)) }
}

fn misfit(value: &Value, ty: &Type) -> Error {
    let mut message = format!("expected {ty}, found {}", excerpt(&value.to_string()));
    if ty.select().is_some() && !matches!(value, Value::Reference(_) | Value::Typed(..)) {
        message += "; a value in a SELECT needs the name of its type: see `Value::typed`";
    }
    Error::new(ErrorKind::Value, message)
}

fn has_item(base: &Type, item: &str) -> bool {
    let item = item.to_ascii_uppercase();
    match base {
        Type::Enumeration(items) => items.contains(&&*item),
        Type::Logical => Logical::from_item(&item).is_some(),
        Type::Boolean => item == "T" || item == "F",
        _ => false,
    }
}

/// A generated enum becomes a bare item, so its type is found again here.
fn only_choice_with_item(schema: &Schema, select: &Type, item: &str) -> Option<&'static NamedType> {
    let mut choices = schema.selectable(select.select()?).named_types(schema).filter(|named| {
        matches!(named.underlying(), Type::Enumeration(_)) && has_item(named.underlying(), item)
    });
    choices.next().filter(|_| choices.next().is_none())
}

/// The type that a select lists for a value of `named`.
fn choice<'t>(schema: &Schema, named: &'t NamedType, ty: &Type) -> Option<&'t NamedType> {
    schema.selectable(ty.select()?).type_choice(named).filter(|_| !named.is_select())
}

/// Whether a value of `named` is at home, without its name, in a type that is no select.
fn is_kin(named: &NamedType, ty: &Type) -> bool {
    match ty {
        Type::Named(declared) => !declared.is_select() && declared.root() == named.root(),
        _ => !named.is_select(),
    }
}
