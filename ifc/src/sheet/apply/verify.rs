//! Reads the edits back, and checks the new values against their types.

use super::edit::{Edit, converted};
use crate::properties::reader::{Properties, Property};
use crate::sheet::cell::{Style, has_a_number};
use crate::sheet::columns::{ColumnUnit, set_label};
use crate::units::assignment::{Stated, size_in};
use crate::units::measures::kind_of;
use crate::units::size::Conversion;
use express_runtime::{AnyModel, Finding, Id, Result, Validator, Value, View};
use foldhash::HashMap;
use serde_json::Value as Cell;

/// What became of an edit.
pub enum Outcome {
    /// The property, and how it is shown now, with its unit.
    Written(Id, String),
    /// Its numbers stand in a unit that needs this conversion.
    InAnotherUnit(Option<Conversion>),
    Failed(String),
}

/// `edits` come object by object.
pub fn read_back(model: &AnyModel, edits: &[&Edit]) -> Result<Vec<Outcome>> {
    let reader = Properties::new(model)?;
    let mut outcomes = Vec::new();
    for of_object in edits.chunk_by(|one, other| one.object == other.object) {
        let held = reader.read(model.instance(of_object[0].object)?).found;
        let mut by_name: HashMap<_, Vec<_>> = HashMap::default();
        for property in &held {
            by_name.entry((set_label(property), &*property.name)).or_default().push(property);
        }
        for edit in of_object {
            let candidates =
                by_name.get(&(edit.set.as_str(), edit.name.as_str())).into_iter().flatten();
            let mut tried: Vec<_> = candidates.map(|property| outcome(edit, property)).collect();
            let best = tried.iter().position(|outcome| matches!(outcome, Outcome::Written(..)));
            outcomes.push(match (best, edit.old) {
                (Some(place), _) => tried.swap_remove(place),
                // An attribute that is cleared is no longer listed.
                (None, Some(set))
                    if edit.values == [(None, Value::Unset)]
                        && model.instance(set).is_ok_and(|old| !old.is_a("IfcProperty")) =>
                {
                    Outcome::Written(set, "nothing".to_owned())
                }
                _ => tried.pop().unwrap_or(Outcome::Failed(
                    "the value cannot be read once it is written".to_owned(),
                )),
            });
        }
    }
    Ok(outcomes)
}

fn outcome(edit: &Edit, property: &Property<'_>) -> Outcome {
    let conversion = match edit
        .unit
        .as_ref()
        .filter(|_| has_a_number(&property.value))
        .map(|unit| conversion_to(unit, property))
    {
        Some(Err(why)) => return Outcome::Failed(why),
        Some(Ok(conversion)) => conversion,
        None => None,
    };
    let cell = Style::Exact.cell(&property.value);
    let is_there = |(part, value): &(Option<&str>, Value)| {
        holds(
            part.map_or(&cell, |key| &cell[key]),
            &converted(value, conversion.filter(|_| *part != Some("defining"))),
        )
    };
    if !edit.values.iter().all(is_there) {
        return Outcome::InAnotherUnit(conversion);
    }
    let unit =
        property.unit.filter(|_| has_a_number(&property.value)).map(|unit| format!(" {unit}"));
    let shown =
        described(&Style::ForPeople(None).cell(&property.value)) + &unit.unwrap_or_default();
    Outcome::Written(property.instance.instance_id(), shown)
}

pub fn described(cell: &Cell) -> String {
    if cell.is_null() { "nothing".to_owned() } else { cell.to_string() }
}

/// Where no unit is stated, most measures are in SI units.
fn conversion_to(from: &ColumnUnit, property: &Property<'_>) -> Result<Option<Conversion>, String> {
    if let Some(unit) = property.unit {
        return from.conversion_to(&ColumnUnit::of(unit));
    }
    let measure =
        property.measure.and_then(|name| property.instance.model().schema().named_type(name));
    let kind = measure.map(kind_of).transpose()?.flatten().unwrap_or_default();
    let stated = Stated::unstated(size_in(kind, None)?);
    from.conversion_to(&ColumnUnit { kind: kind.to_owned(), stated })
}

fn holds(cell: &Cell, value: &Value) -> bool {
    match (value, cell) {
        (Value::Typed(_, inner), _) => holds(cell, inner),
        (Value::List(items), Cell::Array(cells)) => {
            items.len() == cells.len()
                && cells.iter().zip(items).all(|(one, item)| holds(one, item))
        }
        (Value::Real(real), _) => cell.as_f64() == Some(*real),
        (Value::Integer(integer), _) => {
            cell.as_i64() == Some(*integer) || cell.as_f64() == Some(*integer as f64)
        }
        (Value::String(text), _) => cell == text,
        (Value::Enumeration(item), Cell::Bool(truth)) => (item == "T") == *truth,
        (Value::Enumeration(item), _) => cell == item || item == "U" && cell == "UNKNOWN",
        (Value::Reference(id), _) => cell["ref"] == id.number(),
        (Value::Binary(_), _) => cell.is_string(),
        (Value::Unset, _) => cell.is_null(),
        _ => false,
    }
}

/// The errors of some instances, by their numbers.
pub fn errors(
    model: &AnyModel,
    ids: impl Iterator<Item = Id>,
) -> Result<HashMap<u64, Vec<Finding>>> {
    let mut by_number: HashMap<_, Vec<_>> = HashMap::default();
    let ids: Vec<Id> = ids.collect();
    if !ids.is_empty() {
        for error in Validator::new(model.schema()).validate_instances(model, ids)?.errors() {
            by_number.entry(error.instance().unwrap_or_default()).or_default().push(error.clone());
        }
    }
    Ok(by_number)
}
