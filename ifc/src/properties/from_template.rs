//! Makes a property as its template has it, in the template's units.

use super::reader::name_of;
use super::value::first_measure;
use crate::read::{Read, all, label};
use crate::templates::data::{entity_for, enumerator_unit, filled, template_type};
use crate::units::assignment::{Stated, Units, name_of as unit_name, size_in};
use crate::units::place::Place;
use crate::units::scope::Scopes;
use express_runtime::{AnyModel, Draft, Id, Instance, Result, View};

pub fn entity_of(template: Instance<'_>) -> Result<&'static str> {
    Ok(entity_for(template_type(template)?).unwrap_or("IfcPropertySingleValue"))
}

/// A property with no value yet, for `owner`.
pub fn blank_property(model: &mut AnyModel, template: Id, owner: Id) -> Result<Id> {
    let template = model.instance(template)?;
    let entity = entity_of(template)?;
    let link = |attribute| {
        template.link(attribute).map(|target| target.map(|target| target.instance_id()))
    };
    let draft = Draft::new().entity(entity).set("Name", name_of(template)?);
    let draft = match (entity, link("Enumerators")?) {
        ("IfcPropertyEnumeratedValue", Some(enumeration)) => {
            let unit = enumerator_unit(template)?;
            let around = Scopes::new(model)?.units_around(model.instance(owner)?)?;
            draft.set("EnumerationReference", enumeration_in(model, enumeration, unit, &around)?)
        }
        ("IfcPropertyEnumeratedValue" | "IfcPropertyReferenceValue", _) => draft,
        ("IfcPropertyTableValue", _) => draft
            .set("DefiningUnit", link("PrimaryUnit")?)
            .set("DefinedUnit", link("SecondaryUnit")?)
            .set("Expression", filled(template, "Expression")?),
        _ => draft.set("Unit", link("PrimaryUnit")?),
    };
    model.create(draft)
}

/// An enumeration whose values are in `unit` for a property that stands among `around`: this one,
/// or else a twin that states the unit.
pub fn enumeration_in(
    model: &mut AnyModel,
    id: Id,
    unit: Option<Stated>,
    around: &Units,
) -> Result<Id> {
    let enumeration = model.instance(id)?;
    if enumeration.link("Unit")?.is_some() {
        return Ok(id);
    }
    let values = enumeration.elements("EnumerationValues")?;
    let is_alike = match Place::new(enumeration, "EnumerationValues", first_measure(&values))
        .kind()?
    {
        None => unit.is_none(),
        Some(kind) => {
            let sizes = || {
                Ok::<_, String>((size_in(kind, unit.as_ref())?, size_in(kind, around.find(kind)?)?))
            };
            sizes().is_ok_and(|(listed, here)| listed.is_same_as(&here))
        }
    };
    if is_alike {
        return Ok(id);
    }

    let name = format!("{} ({})", name_of(enumeration)?, unit_name(unit.as_ref()));
    let refuse = |why: &str| {
        enumeration.fault(format!(
            "the values of {} would change their unit here, {why}",
            label(enumeration)
        ))
    };
    let unit = unit.and_then(|unit| unit.id).ok_or_else(|| refuse("and it states none"))?;
    let is_namesake =
        |other: &Instance<'_>| other.text("Name").is_ok_and(|text| text == Some(&name));
    let listed = enumeration.field("EnumerationValues")?.to_value();
    if let Some(twin) = all(model, "IfcPropertyEnumeration").find(is_namesake) {
        let is_twin = twin.field("EnumerationValues")?.to_value() == listed
            && twin.field("Unit")?.to_value() == unit.into();
        return is_twin
            .then(|| twin.instance_id())
            .ok_or_else(|| refuse(&format!("and the name {name} is taken")));
    }
    let twin = model.duplicate(id)?;
    model.set(twin, "Name", name)?;
    model.set(twin, "Unit", unit)?;
    Ok(twin)
}
