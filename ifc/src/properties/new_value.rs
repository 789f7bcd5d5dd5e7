//! Writes a value into a property, and gives a set to its owner.

use super::value::{PropertyValue, defining_place, first_measure, quantity_attribute, read_value};
use crate::edit::Edit;
use crate::read::Read;
use crate::templates::data::filled;
use crate::units::measures::measure_in;
use crate::units::place::{Place, Standing};
use crate::units::unit::Unit;
use express_runtime::{AnyModel, Id, Instance, Result, Value};

/// The longest `IfcLabel`.
const MAX_LABEL: usize = 255;

const BOUNDS: [&str; 3] = ["LowerBoundValue", "UpperBoundValue", "SetPointValue"];

/// Puts `value` in `attribute`, or else where this kind of property has its value. `template` is
/// the property's.
pub fn put_value(
    model: &mut AnyModel,
    id: Id,
    attribute: Option<&str>,
    value: Value,
    template: Option<Id>,
) -> Result<()> {
    let property = model.instance(id)?;
    let attribute = attribute.map_or_else(|| value_attribute(property), Ok)?;
    let template = template.map(|template| model.instance(template)).transpose()?;
    let is_a_number = |value: &Value| matches!(value, Value::Integer(_) | Value::Real(_));
    let has_numbers = is_a_number(&value)
        || matches!(&value, Value::List(values) if values.iter().any(is_a_number));
    let measure = match measure_for(property, attribute, template)? {
        None if has_numbers => measure_of_unit(property, attribute)?,
        measure => measure,
    };

    let value = match value {
        Value::Unset => Value::Unset,
        Value::List(values) if attribute.ends_with("Values") => {
            Value::List(values.into_iter().map(|value| with_measure(value, measure)).collect())
        }
        one if attribute.ends_with("Values") => Value::List(vec![with_measure(one, measure)]),
        one if attribute.ends_with("Value") && property.is_a("IfcProperty") => {
            with_measure(one, measure)
        }
        one => one,
    };
    model.set(id, attribute, value)?;
    require_sound(model, id)
}

/// The type for a bare value: that of the one before, of its siblings, or of its template.
fn measure_for<'m>(
    property: Instance<'m>,
    attribute: &str,
    template: Option<Instance<'m>>,
) -> Result<Option<&'m str>> {
    let mut known = property.elements(attribute)?;
    known.extend(enumerators(property)?);
    for bound in BOUNDS.into_iter().filter(|_| BOUNDS.contains(&attribute)) {
        known.push(property.field(bound)?);
    }
    match (first_measure(&known), template) {
        (Some(measure), _) => Ok(Some(measure.name())),
        (None, None) => Ok(None),
        (None, Some(template)) => {
            let secondary = filled(template, "SecondaryMeasureType")?;
            let primary = filled(template, "PrimaryMeasureType")?;
            Ok(match attribute {
                "DefinedValues" | "UpperBoundValue" => secondary.or(primary),
                _ => primary,
            })
        }
    }
}

fn measure_of_unit(property: Instance<'_>, attribute: &str) -> Result<Option<&'static str>> {
    let Standing::Own(unit) = Place::new(property, attribute, None).standing()? else {
        return Ok(None);
    };
    Ok(measure_in(unit.kind()?)
        .filter(|measure| property.model().schema().named_type(measure).is_some()))
}

fn value_attribute(property: Instance<'_>) -> Result<&'static str> {
    let advice = |attribute| {
        let entity = property.entity_name();
        property.fault(format!(
            "an {entity} has several values; add one's name, as in `Name.{attribute}`"
        ))
    };
    match property.entity_name() {
        "IfcPropertySingleValue" => Ok("NominalValue"),
        "IfcPropertyEnumeratedValue" => Ok("EnumerationValues"),
        "IfcPropertyListValue" => Ok("ListValues"),
        "IfcPropertyReferenceValue" => Ok("PropertyReference"),
        "IfcPropertyBoundedValue" => Err(advice("LowerBoundValue")),
        "IfcPropertyTableValue" => Err(advice("DefinedValues")),
        _ => quantity_attribute(property)
            .map(|attribute| attribute.name())
            .ok_or_else(|| advice("Part")),
    }
}

fn enumerators(property: Instance<'_>) -> Result<Vec<express_runtime::ValueRef<'_>>> {
    property
        .link("EnumerationReference")?
        .map_or(Ok(Vec::new()), |enumeration| enumeration.elements("EnumerationValues"))
}

/// A value with the name of a type: its own, or `measure`, or the plainest that fits.
fn with_measure(value: Value, measure: Option<&str>) -> Value {
    let plainest = match &value {
        Value::String(text) if text.chars().count() > MAX_LABEL => "IfcText",
        Value::String(_) => "IfcLabel",
        Value::Integer(_) => "IfcInteger",
        Value::Real(_) => "IfcReal",
        Value::Enumeration(item) if item == "U" => "IfcLogical",
        Value::Enumeration(_) => "IfcBoolean",
        Value::Binary(_) => "IfcBinary",
        Value::List(_) => "IfcComplexNumber",
        _ => return value,
    };
    Value::typed(measure.unwrap_or(plainest), value)
}

/// Refuses a value that the property's enumeration lacks, or that cannot be in its unit.
fn require_sound(model: &AnyModel, id: Id) -> Result<()> {
    let property = model.instance(id)?;
    if !property.is_a("IfcProperty") && !property.is_a("IfcPhysicalQuantity") {
        return Ok(());
    }
    let listed: Vec<Value> =
        enumerators(property)?.iter().map(|enumerator| enumerator.to_value()).collect();
    for chosen in property.elements("EnumerationValues")? {
        if !listed.is_empty() && !listed.contains(&chosen.to_value()) {
            return Err(
                property.fault(format!("{chosen} is not among the values of its enumeration"))
            );
        }
    }
    let reading = read_value(property)?;
    let mut places = vec![reading.place];
    if let PropertyValue::Table { defining, .. } = &reading.value {
        places.push(defining_place(property, defining));
    }
    for place in places {
        if let Some((unit, kind)) = unit_of_another_kind(place)? {
            return Err(
                property.fault(format!("a value of the kind {kind} cannot be in its unit, {unit}"))
            );
        }
    }
    Ok(())
}

/// A value's own unit, if that is not of the kind that its measure calls for; and that kind.
pub fn unit_of_another_kind(place: Place<'_>) -> Result<Option<(Unit<'_>, &'static str)>> {
    match (place.standing()?, place.kind()?) {
        (Standing::Own(unit), Some(kind)) if ![kind, "USERDEFINED"].contains(&unit.kind()?) => {
            Ok(Some((unit, kind)))
        }
        _ => Ok(None),
    }
}

/// Makes a set of `parts`, of the entity that they and their owner call for, and gives it to the owner.
pub fn attach(model: &mut AnyModel, owner: Id, name: &str, parts: Vec<Id>) -> Result<Id> {
    let instance = model.instance(owner)?;
    let resource = |entity, side, list| {
        express_runtime::Draft::new()
            .entity(entity)
            .set("Name", name)
            .set(side, owner)
            .set(list, parts.clone())
    };
    if instance.is_a("IfcMaterialDefinition") {
        return model.create(resource("IfcMaterialProperties", "Material", "Properties"));
    } else if instance.is_a("IfcMaterial") {
        return model.create(resource(
            "IfcExtendedMaterialProperties",
            "Material",
            "ExtendedProperties",
        ));
    } else if instance.is_a("IfcProfileDef") {
        return model.create(resource("IfcProfileProperties", "ProfileDefinition", "Properties"));
    }

    let (entity, list) = match model.instance(parts[0])?.is_a("IfcPhysicalQuantity") {
        true => ("IfcElementQuantity", "Quantities"),
        false => ("IfcPropertySet", "HasProperties"),
    };
    let set = model.create(model.rooted(entity)?.set("Name", name).set(list, parts))?;
    give(model, owner, set)?;
    Ok(set)
}

pub(super) fn give(model: &mut AnyModel, owner: Id, set: Id) -> Result<()> {
    if model.instance(owner)?.is_a("IfcTypeObject") {
        return model.relist(owner, "HasPropertySets", |sets| sets.push(set));
    }
    let sides = ["RelatingPropertyDefinition", "RelatedObjects"];
    model.relate("IfcRelDefinesByProperties", sides, set, vec![owner]).map(drop)
}
