//! Writes a value into a property, and gives a set to its owner.

use super::value::quantity_attribute;
use crate::edit::Edit;
use crate::read::{Read, measure_of};
use crate::units::{Unit, kind_of};
use express_runtime::{AnyModel, Id, Instance, Result, Value};

/// The longest `IfcLabel`.
const MAX_LABEL: usize = 255;

/// Puts `value` in `attribute`, or else where this kind of property has its value. A bare value
/// takes the type of the one before, or else `measure`.
pub fn put_value(
    model: &mut AnyModel,
    id: Id,
    attribute: Option<&str>,
    value: Value,
    measure: Option<&str>,
) -> Result<()> {
    let property = model.instance(id)?;
    let attribute = attribute.map_or_else(|| value_attribute(property), Ok)?;
    let before = property.elements(attribute)?;
    let listed = enumerators(property)?;
    let measure = before
        .iter()
        .chain(&listed)
        .find_map(|own| measure_of(*own))
        .map(|own| own.name())
        .or(measure);

    let value = match value {
        Value::Unset => Value::Unset,
        Value::List(values) if attribute.ends_with("Values") => {
            Value::List(values.into_iter().map(|own| with_measure(own, measure)).collect())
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
        _ => quantity_attribute(property).map(|own| own.name()).ok_or_else(|| advice("Part")),
    }
}

fn enumerators(property: Instance<'_>) -> Result<Vec<express_runtime::ValueRef<'_>>> {
    property
        .link("EnumerationReference")?
        .map_or(Ok(Vec::new()), |own| own.elements("EnumerationValues"))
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
    if property.is_a("IfcRoot") {
        return Ok(());
    }
    let listed: Vec<Value> = enumerators(property)?.iter().map(|own| own.to_value()).collect();
    for chosen in property.elements("EnumerationValues")? {
        if !listed.is_empty() && !listed.contains(&chosen.to_value()) {
            return Err(
                property.fault(format!("{chosen} is not among the values of its enumeration"))
            );
        }
    }
    let (_, measure, unit) = super::read_value(property)?;
    match measure.zip(unit) {
        Some((measure, unit)) if kind_of(measure).is_some_and(|kind| !is_of_kind(unit, &kind)) => {
            Err(property.fault(format!("an {} cannot be in its unit, {unit}", measure.name())))
        }
        _ => Ok(()),
    }
}

fn is_of_kind(unit: Unit<'_>, kind: &str) -> bool {
    unit.kind().is_ok_and(|own| own == kind || own == "USERDEFINED")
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
