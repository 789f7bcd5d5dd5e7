//! A value as a cell. A cell is JSON: a plain value, or a list or an object for one of several parts.

use crate::properties::value::PropertyValue;
use crate::read::{Read, name_of_any};
use crate::units::size::Conversion;
use express_runtime::{Instance, ValueRef};
use serde_json::{Value as Cell, json};
use std::borrow::Cow;

/// The keys of a cell of several parts, and the attribute of each.
pub const PARTS: [(&str, &str); 5] = [
    ("lower", "LowerBoundValue"),
    ("upper", "UpperBoundValue"),
    ("set_point", "SetPointValue"),
    ("defining", "DefiningValues"),
    ("defined", "DefinedValues"),
];

/// How values are shown.
#[derive(Clone, Copy)]
pub enum Style {
    /// A reference is `{"ref": 7}`, and the choices of an enumerated value are always a list.
    Exact,
    /// A reference is its name, and numbers are converted.
    ForPeople(Option<Conversion>),
}

impl Style {
    pub fn cell(self, value: &PropertyValue<'_>) -> Cell {
        match (value, self) {
            (PropertyValue::Enumerated(chosen), Self::ForPeople(_)) if chosen.len() == 1 => {
                self.plain(chosen[0])
            }
            (PropertyValue::Enumerated(values) | PropertyValue::List(values), _) => {
                self.list(values)
            }
            (PropertyValue::Bounded { lower, upper, set_point }, _) => {
                json!({"lower": self.plain(*lower), "upper": self.plain(*upper), "set_point": self.plain(*set_point)})
            }
            (PropertyValue::Table { defining, defining_unit, defined }, _) => json!({
                "defining": Self::Exact.list(defining),
                "defining_unit": defining_unit.map(|unit| unit.to_string()),
                "defined": self.list(defined),
            }),
            (other, _) => other.one().map_or(Cell::Null, |one| self.plain(one)),
        }
    }

    fn list(self, values: &[ValueRef<'_>]) -> Cell {
        if values.is_empty() {
            Cell::Null
        } else {
            values.iter().map(|value| self.plain(*value)).collect()
        }
    }

    /// Without the name of its type.
    pub fn plain(self, value: ValueRef<'_>) -> Cell {
        match (value.untyped(), self) {
            (number, Self::ForPeople(Some(by))) if let Some(real) = number.as_real() => {
                by.apply(real).into()
            }
            (ValueRef::Integer(integer), _) => integer.into(),
            (ValueRef::Real(real), _) => real.into(),
            (ValueRef::Enumeration(item @ ("T" | "F")), _) => (item == "T").into(),
            (ValueRef::Enumeration("U"), _) => "UNKNOWN".into(),
            (ValueRef::String(text) | ValueRef::Enumeration(text), _) => text.into(),
            (ValueRef::Binary(bits), _) => {
                bits.iter().map(|bit| if bit { '1' } else { '0' }).collect::<String>().into()
            }
            (ValueRef::Instance(target), Self::Exact) => json!({"ref": target.number()}),
            (ValueRef::Instance(target), _) => name_of_reference(target).into(),
            (ValueRef::List(values), _) => {
                values.iter().map(|element| self.plain(element)).collect()
            }
            _ => Cell::Null,
        }
    }
}

pub fn name_of_reference(target: Instance<'_>) -> String {
    let others = ["Identification", "ItemReference", "FamilyName", "Location"];
    let other = || others.into_iter().find_map(|attribute| target.text(attribute).ok()?);
    let name = name_of_any(target).or_else(other).filter(|name| !name.is_empty());
    name.map_or_else(|| format!("{target:?}"), str::to_owned)
}

/// Whether any part of it is a number, which its unit is then for.
pub fn has_a_number(value: &PropertyValue<'_>) -> bool {
    fn holds(value: &ValueRef<'_>) -> bool {
        value.as_real().is_some()
            || value.as_list().is_some_and(|list| list.iter().any(|element| holds(&element)))
    }
    match value {
        PropertyValue::Enumerated(values)
        | PropertyValue::List(values)
        | PropertyValue::Table { defined: values, .. } => values.iter().any(holds),
        PropertyValue::Bounded { lower, upper, set_point } => {
            [lower, upper, set_point].into_iter().any(holds)
        }
        other => other.one().as_ref().is_some_and(holds),
    }
}

fn is_a_formula(text: &str) -> bool {
    text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r'])
}

/// Text that a spreadsheet will not take for a formula.
pub fn guarded(text: &str) -> Cow<'_, str> {
    if is_a_formula(text) { format!("'{text}").into() } else { text.into() }
}

pub fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| is_a_formula(rest) || *rest == "$").unwrap_or(text)
}
