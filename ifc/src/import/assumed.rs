//! States the units that an import would otherwise leave for a reader to guess.

use crate::edit::Edit;
use crate::properties::value::first_measure;
use crate::read::{Read, refusal};
use crate::units::assignment::{Stated, Units};
use crate::units::measures::Kind;
use crate::units::place::{Place, Standing};
use crate::units::si;
use crate::units::unit::Unit;
use express_runtime::{AnyModel, Draft, Id, Instance, Result, Value, View};

/// Has the project state the SI unit of a kind, unless it has a unit of that kind by now.
/// A derived unit is made as the library's is.
pub fn declare(
    model: &mut AnyModel,
    project: Id,
    target: &mut Units,
    kind: Kind,
    source: &Units,
    library: &AnyModel,
) -> Result<Option<Id>> {
    if !matches!(target.find(kind), Ok(None)) {
        return Ok(None);
    }
    let unknown = || {
        refusal(format!("the model states no {kind}, and no SI unit is known for the library's"))
    };
    let unit = match si::coherent(kind) {
        Some(named) => model.create(named)?,
        None => {
            let pattern =
                source.find(kind).ok().flatten().and_then(|unit| unit.id).ok_or_else(unknown)?;
            let mut elements = Vec::new();
            for element in library.instance(pattern)?.links("Elements")? {
                let base = si::coherent(Unit(element.required_link("Unit")?).kind()?)
                    .ok_or_else(unknown)?;
                let draft =
                    Draft::new().entity("IfcDerivedUnitElement").set("Unit", model.create(base)?);
                elements.push(
                    model.create(draft.set("Exponent", element.field("Exponent")?.to_value()))?,
                );
            }
            model.create(
                Draft::new()
                    .entity("IfcDerivedUnit")
                    .set("Elements", elements)
                    .set("UnitType", Value::item(kind)),
            )?
        }
    };

    match model
        .instance(project)?
        .link("UnitsInContext")?
        .map(|assignment| assignment.instance_id())
    {
        Some(assignment) => model.relist(assignment, "Units", |units| units.push(unit))?,
        None => {
            let assignment =
                model.create(Draft::new().entity("IfcUnitAssignment").set("Units", [unit]))?;
            model.set(project, "UnitsInContext", assignment)?;
        }
    }
    target.insert(kind, Stated::of(Unit(model.instance(unit)?)));
    Ok(Some(unit))
}

/// An enumeration that is now in the project's unit says so, if a template would take it for another.
pub fn state_in_enumeration(
    model: &mut AnyModel,
    copy: Id,
    original: Instance<'_>,
    target: &Units,
) -> Result<()> {
    let measure = first_measure(&original.elements("EnumerationValues")?);
    let Standing::Context(kind) = Place::new(original, "EnumerationValues", measure).standing()?
    else {
        return Ok(());
    };
    let Ok(Some(unit)) = target.find(kind) else { return Ok(()) };
    let states_another = |user: &Instance<'_>| {
        user.link("PrimaryUnit")
            .ok()
            .flatten()
            .is_some_and(|primary| !Stated::of(Unit(primary)).is_same_as(unit))
    };
    if original.referrers().iter().any(states_another) {
        model.set(copy, "Unit", unit.id)?;
    }
    Ok(())
}
