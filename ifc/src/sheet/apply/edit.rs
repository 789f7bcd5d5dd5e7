//! One cell's edit: what is to be set, and what is then to be read back.

use super::numbers::Marks;
use super::target::Target;
use super::values::{CLEAR, Parser, given_in, items, measure_of_cell};
use crate::properties::set::Request;
use crate::read::{Read, measure_of};
use crate::sheet::cell::PARTS;
use crate::sheet::columns::{ColumnUnit, is_an_attribute};
use crate::sheet::read::Given;
use crate::units::measures::kind_of;
use crate::units::size::Conversion;
use express_runtime::schema::Type;
use express_runtime::{Draft, Id, Instance, Value, View};
use serde_json::Value as Cell;

pub struct Edit {
    pub row: usize,
    pub column: usize,
    pub object: Id,
    pub set: String,
    pub name: String,
    /// What the table showed, in the column's unit.
    pub shown: Cell,
    /// Each with the key of its part, for a value of several. Its numbers are in `unit`.
    pub values: Vec<(Option<&'static str>, Value)>,
    pub unit: Option<ColumnUnit>,
    /// The property that it replaces.
    pub old: Option<Id>,
    /// The unit that it is expected to stand in.
    pub expected_unit: Option<ColumnUnit>,
    only: Option<(Id, Id)>,
    blank: Option<Draft>,
}

/// A cell, where it stands.
pub struct Placed<'c> {
    pub row: usize,
    pub column: usize,
    pub given: &'c Given,
    pub unit: Option<&'c ColumnUnit>,
    pub shown: Cell,
}

impl Edit {
    pub fn new(
        object: Instance<'_>,
        target: &Target<'_, '_>,
        cell: Placed<'_>,
        marks: Marks,
    ) -> Result<Self, String> {
        let old = target.old.as_deref();
        if target.has_namesakes && old.is_some_and(|old| old.is_inherited) {
            return Err("its type has several values of this name, so change it in the type's row"
                .to_owned());
        }
        // Under a heading with no unit, a number is in that of its template or of the value it is like.
        let of_template = || {
            let stated =
                target.template?.enumerator_unit.clone().or(target.template?.units[0].clone())?;
            let measure = object.model().schema().named_type(target.measure(None, cell.given))?;
            let kind = kind_of(measure).ok()??.to_owned();
            old.is_none().then_some(ColumnUnit { kind, stated })
        };
        let of_example = || Some(ColumnUnit::of(old.or(target.like.as_deref())?.unit?));
        let unit = cell.unit.cloned().or_else(of_template).or_else(of_example);

        let parser = Parser { model: object.model(), marks };
        let values = values(&parser, target, &cell, unit.as_ref())?;
        require_offered(target, &values, unit.as_ref())?;
        let only = old.filter(|old| target.has_namesakes || is_an_attribute(old));
        Ok(Self {
            row: cell.row,
            column: cell.column,
            object: object.instance_id(),
            set: target.set.clone(),
            name: target.name.clone(),
            shown: cell.shown,
            values,
            unit,
            expected_unit: of_example(),
            old: old.map(|old| old.instance.instance_id()),
            only: only.map(|old| (old.set_instance.instance_id(), old.instance.instance_id())),
            blank: target.blank().filter(|_| old.is_none()),
        })
    }

    /// Hands `act` a request for each of its values, with their numbers converted.
    pub fn with_requests(
        &self,
        conversion: Option<Conversion>,
        act: &mut dyn FnMut(Request<'_>) -> express_runtime::Result<()>,
    ) -> express_runtime::Result<()> {
        for (part, value) in &self.values {
            let attribute = PARTS.iter().find(|(key, _)| Some(*key) == *part);
            let name = attribute
                .map_or(self.name.clone(), |(_, attribute)| format!("{}.{attribute}", self.name));
            let value = converted(value, conversion.filter(|_| *part != Some("defining")));
            let request = Request::new(self.object, &self.set, &name, value);
            act(Request { only: self.only, blank: self.blank.clone(), ..request })?;
        }
        Ok(())
    }
}

pub fn converted(value: &Value, conversion: Option<Conversion>) -> Value {
    match (value, conversion) {
        (Value::Real(real), Some(by)) => by.apply(*real).into(),
        (Value::Integer(integer), Some(by)) => match by.apply(*integer as f64) {
            whole if whole.fract() == 0.0 => Value::Integer(whole as i64),
            real => real.into(),
        },
        (Value::Typed(name, inner), _) => Value::typed(name, converted(inner, conversion)),
        (Value::List(items), _) => {
            Value::List(items.iter().map(|item| converted(item, conversion)).collect())
        }
        _ => value.clone(),
    }
}

fn values(
    parser: &Parser<'_>,
    target: &Target<'_, '_>,
    cell: &Placed<'_>,
    unit: Option<&ColumnUnit>,
) -> Result<Vec<(Option<&'static str>, Value)>, String> {
    let schema = parser.model.schema();
    let named = |name: &str| {
        schema.named_type(name).ok_or_else(|| format!("{schema:?} has no type {name}"))
    };
    let one = |given: &Given| parser.measured(given, named(target.measure(unit, given))?);
    let many = |given: &Given, each: &dyn Fn(&Given) -> Result<Value, String>| {
        let list = if given.text() == CLEAR { Vec::new() } else { items(given)? };
        let values = list.iter().map(each).collect::<Result<Vec<_>, _>>()?;
        Ok::<_, String>(if values.is_empty() { Value::Unset } else { Value::List(values) })
    };
    let value = match (target.old.as_deref().filter(|old| is_an_attribute(old)), target.entity()) {
        (Some(old), _) => {
            let attribute =
                old.instance.attributes().find(|(attribute, _)| attribute.name() == old.name);
            parser.value(
                cell.given,
                attribute.map_or(&Type::Generic, |(attribute, _)| attribute.ty()),
            )?
        }
        (_, Some("IfcPropertyEnumeratedValue" | "IfcPropertyListValue")) => many(cell.given, &one)?,
        (_, Some("IfcPropertyReferenceValue")) => {
            parser.value(cell.given, &Type::Named(named("IfcObjectReferenceSelect")?))?
        }
        (_, Some(entity @ ("IfcPropertyBoundedValue" | "IfcPropertyTableValue"))) => {
            let keys = if entity == "IfcPropertyBoundedValue" { &PARTS[..3] } else { &PARTS[3..] };
            let part = |(key, given): (&'static str, Given)| {
                let value = match key {
                    "defining" => many(&given, &|item| {
                        parser.measured(item, named(defining_measure(target, item))?)
                    })?,
                    "defined" => many(&given, &one)?,
                    _ => one(&given)?,
                };
                Ok((Some(key), value))
            };
            return changed_parts(cell, keys)?.into_iter().map(part).collect();
        }
        _ => one(cell.given)?,
    };
    Ok(vec![(None, value)])
}

fn defining_measure(target: &Target<'_, '_>, given: &Given) -> &'static str {
    let first = target
        .like
        .as_ref()
        .and_then(|like| like.instance.elements("DefiningValues").ok()?.first().copied());
    first.and_then(measure_of).map_or_else(|| measure_of_cell(given), |measure| measure.name())
}

/// Those of a JSON object that differ from what was shown.
fn changed_parts(
    cell: &Placed<'_>,
    keys: &[(&'static str, &str)],
) -> Result<Vec<(&'static str, Given)>, String> {
    let names: Vec<_> = keys.iter().map(|(key, _)| *key).collect();
    let parts = match cell.given.text().as_ref() {
        CLEAR => names.iter().map(|key| (key.to_string(), Cell::Null)).collect(),
        text => serde_json::from_str::<serde_json::Map<_, _>>(text).map_err(|_| {
            format!("it has several parts, so it is JSON with the keys {}", names.join(", "))
        })?,
    };
    let changed = parts.iter().filter(|(key, part)| cell.shown[key] != **part);
    let known = |(key, part): (&String, &Cell)| match names.iter().find(|name| *name == key) {
        Some(name) => Ok((*name, given_in(part))),
        None => Err(format!("its `{key:.64}` cannot be set, only {}", names.join(", "))),
    };
    changed.map(known).collect()
}

/// A library's enumeration binds a value as the model's own does.
fn require_offered(
    target: &Target<'_, '_>,
    values: &[(Option<&str>, Value)],
    unit: Option<&ColumnUnit>,
) -> Result<(), String> {
    let Some((template, offered)) =
        target.template.and_then(|template| Some((template, template.enumerators.as_ref()?)))
    else {
        return Ok(());
    };
    let conversion = match (unit, &template.enumerator_unit) {
        (Some(from), Some(stated)) => {
            from.conversion_to(&ColumnUnit { kind: from.kind.clone(), stated: stated.clone() })?
        }
        _ => None,
    };
    let plain = |value: &Value| match value {
        Value::Typed(_, inner) => inner.to_string(),
        other => other.to_string(),
    };
    let offered: Vec<String> = offered.iter().map(plain).collect();
    let chosen = match converted(
        &values.first().map_or(Value::Unset, |(_, value)| value.clone()),
        conversion,
    ) {
        Value::Unset => Vec::new(),
        Value::List(several) => several,
        one => vec![one],
    };
    match chosen.iter().map(plain).find(|value| !offered.contains(value)) {
        Some(stray) => Err(format!(
            "{stray} is not among the values of its template's enumeration: {:.300}",
            offered.join(", ")
        )),
        None => Ok(()),
    }
}
