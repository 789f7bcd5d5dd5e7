//! A cell as a value of a type.

use super::numbers::{Marks, readings};
use super::respelt::{truth, truth_at_ease};
use crate::read::all;
use crate::sheet::cell::{name_of_reference, unguarded};
use crate::sheet::read::Given;
use express_runtime::schema::{NamedType, Type};
use express_runtime::{AnyModel, Instance, Value, View};
use serde_json::Value as Cell;

/// What clears a value.
pub const CLEAR: &str = "$";

/// Every integer up to this is a real too.
const EXACT: f64 = 9e15;

pub fn given_in(json: &Cell) -> Given {
    match json {
        Cell::Null => Given::Text(CLEAR.to_owned()),
        Cell::Bool(truth) => Given::Truth(*truth),
        Cell::Number(number) if !number.is_i64() => {
            Given::Number(number.as_f64().unwrap_or_default())
        }
        Cell::String(text) if text == CLEAR => Given::Text(format!("'{CLEAR}")),
        Cell::String(text) => Given::Text(text.clone()),
        other => Given::Text(other.to_string()),
    }
}

/// The items of a JSON list, or else the cell itself.
pub fn items(given: &Given) -> Result<Vec<Given>, String> {
    let text = given.text();
    if !text.trim_start().starts_with('[') {
        return Ok(vec![given.clone()]);
    }
    let list: Vec<Cell> = serde_json::from_str(&text)
        .map_err(|why| format!(r#"it is no list such as ["a","b"]: {why}"#))?;
    Ok(list.iter().map(given_in).collect())
}

/// The plainest measure that holds it. Digits with a leading zero are a code, and no number.
pub fn measure_of_cell(given: &Given) -> &'static str {
    let text = given.text();
    let digits = text.trim().trim_start_matches('-');
    let is_a_code = digits.starts_with('+')
        || digits.contains(' ')
        || digits.starts_with('0') && digits.as_bytes().get(1).is_some_and(u8::is_ascii_digit);
    match given {
        _ if truth(given).is_some() => "IfcBoolean",
        Given::Text(_) | Given::Number(_) if !is_a_code && text.trim().parse::<i64>().is_ok() => {
            "IfcInteger"
        }
        Given::Number(_) => "IfcReal",
        Given::Text(_)
            if !is_a_code && digits.contains(['.', ',']) && readings(&text) != [None; 2] =>
        {
            "IfcReal"
        }
        _ if text.chars().count() > 255 => "IfcText",
        _ => "IfcLabel",
    }
}

pub struct Parser<'m> {
    pub model: &'m AnyModel,
    pub marks: Marks,
}

impl Parser<'_> {
    /// With the name of its type.
    pub fn measured(&self, given: &Given, measure: &'static NamedType) -> Result<Value, String> {
        let is_iso = |text: &str| text.get(4..5) == Some("-") && text.get(7..8) == Some("-");
        let mut given = given.clone();
        match (measure.name(), &mut given) {
            ("IfcDateTime", Given::Moment(text)) if text.len() == 10 => text.push_str("T00:00:00"),
            ("IfcDate" | "IfcDateTime", cell) if cell.text() != CLEAR && !is_iso(&cell.text()) => {
                return Err(format!(
                    "`{:.64}` is no {}, which is written year first, as 2026-01-31",
                    cell.text(),
                    measure.name()
                ));
            }
            _ => {}
        }
        Ok(match self.value(&given, &Type::Named(measure))? {
            Value::Unset => Value::Unset,
            value => Value::typed(measure.name(), value),
        })
    }

    pub fn value(&self, given: &Given, ty: &Type) -> Result<Value, String> {
        let text = given.text();
        let misfit = || format!("`{text:.64}` is no {ty}");
        let number = || self.marks.number(given).ok_or_else(misfit)?;
        Ok(match ty.base() {
            _ if let Given::Bad(why) = given => return Err(why.clone()),
            _ if text == CLEAR => Value::Unset,
            Type::String(_) => unguarded(&text).into(),
            Type::Integer if let Ok(integer) = text.trim().parse::<i64>() => integer.into(),
            Type::Integer => match number()? {
                whole if whole.fract() == 0.0 && whole.abs() <= EXACT => {
                    Value::Integer(whole as i64)
                }
                _ => return Err(misfit()),
            },
            Type::Real | Type::Number => number()?.into(),
            Type::Logical if text.trim().eq_ignore_ascii_case("unknown") => Value::item("U"),
            Type::Boolean | Type::Logical => truth_at_ease(given).ok_or_else(misfit)?.into(),
            Type::Enumeration(known) => {
                match known.iter().find(|item| item.eq_ignore_ascii_case(text.trim())) {
                    Some(item) => Value::item(item),
                    None => return Err(format!("{}, which has {}", misfit(), known.join(", "))),
                }
            }
            Type::Binary(_) if text.bytes().all(|digit| matches!(digit, b'0' | b'1')) => {
                Value::Binary(text.bytes().map(|digit| digit == b'1').collect())
            }
            Type::Aggregate(aggregate) => {
                let elements = items(given)?;
                Value::List(
                    elements
                        .iter()
                        .map(|item| self.value(item, &aggregate.element))
                        .collect::<Result<_, _>>()?,
                )
            }
            Type::Entity(_) | Type::Select(_) => {
                self.reference(text.trim(), ty)?.instance_id().into()
            }
            _ => return Err(misfit()),
        })
    }

    /// By `#number`, or by a name that only one instance of the type has.
    fn reference(&self, name: &str, ty: &Type) -> Result<Instance<'_>, String> {
        let number = name.strip_prefix('#').and_then(|rest| rest.split(' ').next()?.parse().ok());
        if let Some(numbered) = number.and_then(|number| self.model.find(number)) {
            return Ok(numbered);
        }
        let choices = match ty.base() {
            Type::Select(choices) => choices,
            _ => std::slice::from_ref(ty),
        };
        let candidates = choices.iter().flat_map(|choice| all(self.model, &choice.to_string()));
        let mut named = candidates.filter(|candidate| name_of_reference(*candidate) == name);
        match (named.next(), named.next()) {
            (Some(only), None) => Ok(only),
            (Some(first), Some(second)) => Err(format!(
                "{first:?} and {second:?} both have this name; write the number, as `#{}`",
                first.number()
            )),
            _ => Err(format!("no {ty} of the model is named `{name:.64}`")),
        }
    }
}
