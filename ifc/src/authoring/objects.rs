//! Puts products in the spatial tree.

use super::named_draft;
use crate::edit::Edit;
use crate::read::{Read, label, refusal};
use express_runtime::{AnyModel, Concrete, Draft, Id, Instance, Result, View};

/// Adds a site, building, storey, space or element, placed at its parent's origin. An element is
/// contained in a spatial parent, and anything else is a part of its parent.
///
/// # Errors
/// If `T` is no product or requires a value that is no enumeration, or it cannot be in `parent`.
pub fn add_object<T: Concrete>(
    model: &mut AnyModel,
    parent: Id<impl Sized>,
    name: &str,
) -> Result<Id<T>> {
    model.transaction(|model| {
        let draft = named_draft(model, T::TYPE.name(), name, "relate it to its parent")?;
        let made = model.create(draft.of::<T>())?;
        let whole = model.instance(parent)?;
        let (relation, sides) = relation(whole, model.instance(made)?)?;
        let within = whole.link("ObjectPlacement")?.map(|placement| placement.instance_id());

        let mut relations = whole.referrers().into_iter().filter(|referrer| {
            referrer.is_a(relation) && referrer.link(sides[0]).is_ok_and(|one| one == Some(whole))
        });
        match relations.next().map(|existing| existing.instance_id()) {
            Some(existing) => model.relist(existing, sides[1], |members| members.push(made))?,
            None => drop(model.relate(relation, sides, parent.untyped(), vec![made])?),
        }
        place(model, made, within)?;
        made.downcast(model)
    })
}

/// The entity of the relationship, and its attributes for the parent and the children.
fn relation(
    parent: Instance<'_>,
    child: Instance<'_>,
) -> Result<(&'static str, [&'static str; 2])> {
    const AGGREGATES: (&str, [&str; 2]) =
        ("IfcRelAggregates", ["RelatingObject", "RelatedObjects"]);
    const CONTAINS: (&str, [&str; 2]) =
        ("IfcRelContainedInSpatialStructure", ["RelatingStructure", "RelatedElements"]);
    let is_spatial = |instance: Instance<'_>| {
        instance.is_a("IfcSpatialElement") || instance.is_a("IfcSpatialStructureElement")
    };
    let name = child.entity_name();
    if !child.is_a("IfcProduct") {
        return Err(refusal(format!("{name} is not a subtype of IfcProduct")));
    }
    // An opening or a projection belongs to its element by a relationship of its own.
    let is_feature = child.is_a("IfcFeatureElement");
    match (is_spatial(parent), is_spatial(child)) {
        (true, true) => Ok(AGGREGATES),
        (false, true) if parent.is_a("IfcProject") => Ok(AGGREGATES),
        (true, false) if !is_feature => Ok(CONTAINS),
        (false, false) if parent.is_a("IfcElement") && child.is_a("IfcElement") && !is_feature => {
            Ok(AGGREGATES)
        }
        _ => Err(parent.fault(format!("an {name} cannot be in {}", label(parent)))),
    }
}

/// At the origin of `within`, or else of the world.
pub(super) fn place(model: &mut AnyModel, product: Id, within: Option<Id>) -> Result<()> {
    let new = |entity| Draft::new().entity(entity);
    let origin = model.create(new("IfcCartesianPoint").set("Coordinates", [0.0; 3]))?;
    let axes = model.create(new("IfcAxis2Placement3D").set("Location", origin))?;
    let placement = new("IfcLocalPlacement").set("PlacementRelTo", within);
    let placement = model.create(placement.set("RelativePlacement", axes))?;
    model.set(product, "ObjectPlacement", placement)
}
