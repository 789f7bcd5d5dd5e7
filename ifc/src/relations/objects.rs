//! How objects, their types, their places and their sets are related, in each release.

use crate::read::Read;
use express_runtime::{Instance, Result, View};

/// Deeper than any real building is decomposed.
const MAX_DEPTH: usize = 64;

/// The type of an occurrence.
///
/// # Errors
/// If the relationship cannot be read.
pub fn type_of<'m>(object: impl View<'m>) -> Result<Option<Instance<'m>>> {
    let object = object.as_instance();
    if !object.is_a("IfcObject") {
        return Ok(None);
    }
    let is_ifc2x3 = object.model().schema().entity("IfcContext").is_none();
    let mut relations = object.inverse(if is_ifc2x3 { "IsDefinedBy" } else { "IsTypedBy" });
    let relation = relations.find(|typing| typing.is_a("IfcRelDefinesByType"));
    relation.map(|typing| typing.required_link("RelatingType")).transpose()
}

/// The storey that an object is, or is in: directly, in a space, as a part, or in an opening.
///
/// # Errors
/// If a relationship on the way cannot be read.
pub fn storey_of<'m>(object: impl View<'m>) -> Result<Option<Instance<'m>>> {
    place_of(object.as_instance(), "IfcBuildingStorey")
}

/// As `storey_of`, for any entity of the spatial tree.
pub fn place_of<'m>(mut place: Instance<'m>, wanted: &str) -> Result<Option<Instance<'m>>> {
    const WAYS_UP: [(&str, &str, &str); 5] = [
        ("IfcElement", "ContainedInStructure", "RelatingStructure"),
        ("IfcObjectDefinition", "Decomposes", "RelatingObject"),
        ("IfcElement", "FillsVoids", "RelatingOpeningElement"),
        ("IfcFeatureElementSubtraction", "VoidsElements", "RelatingBuildingElement"),
        ("IfcObjectDefinition", "Nests", "RelatingObject"),
    ];
    for _ in 0..MAX_DEPTH {
        if place.is_a(wanted) {
            return Ok(Some(place));
        }
        let mut ways = WAYS_UP.iter().filter(|(entity, ..)| place.is_a(entity));
        let way = ways.find_map(|(_, inverse, side)| Some((place.inverse(inverse).next()?, *side)));
        // Annotations and grids are contained too, by an inverse of their own.
        let contained =
            || Some((place.inverse("ContainedInStructure").next()?, "RelatingStructure"));
        let Some((relation, side)) = way.or_else(contained) else { break };
        place = relation.required_link(side)?;
    }
    Ok(None)
}

/// Without those of its type.
pub fn own_sets(owner: Instance<'_>) -> Result<Vec<Instance<'_>>> {
    each_own_set(owner).into_iter().collect()
}

pub fn each_own_set(owner: Instance<'_>) -> Vec<Result<Instance<'_>>> {
    if owner.is_a("IfcTypeObject") {
        return owner.each_link("HasPropertySets").collect();
    }
    if !owner.is_a("IfcObjectDefinition") {
        let is_its_set =
            |user: &Instance<'_>| is_resource_set(*user) && resource_of(*user) == Some(owner);
        return owner.referrers().into_iter().filter(is_its_set).map(Ok).collect();
    }
    let relations =
        owner.inverse("IsDefinedBy").filter(|relation| relation.is_a("IfcRelDefinesByProperties"));
    relations.flat_map(|relation| relation.each_link("RelatingPropertyDefinition")).collect()
}

/// The relationships by which IFC2X3 gives an object its own values in a shared set.
/// Each comes with that set.
pub fn overrides(owner: Instance<'_>) -> Vec<(Instance<'_>, Instance<'_>)> {
    const OVERRIDES: &str = "IfcRelOverridesProperties";
    if owner.model().schema().entity(OVERRIDES).is_none() {
        return Vec::new();
    }
    let relations = owner.inverse("IsDefinedBy").filter(|relation| relation.is_a(OVERRIDES));
    relations
        .filter_map(|relation| Some((relation, relation.link("RelatingPropertyDefinition").ok()??)))
        .collect()
}

/// Whether it is a set of the sort that materials and profiles have.
fn is_resource_set(set: Instance<'_>) -> bool {
    set.is_a("IfcMaterialProperties") || set.is_a("IfcProfileProperties")
}

fn resource_of(set: Instance<'_>) -> Option<Instance<'_>> {
    ["Material", "ProfileDefinition"].into_iter().find_map(|side| set.link(side).ok()?)
}

/// Whether it is a set of a material or profile.
pub fn is_attached_to_resource(set: Instance<'_>) -> bool {
    is_resource_set(set) && resource_of(set).is_some()
}

/// All that have the set as their own.
pub fn owners(set: Instance<'_>) -> Result<Vec<Instance<'_>>> {
    let mut owners = Vec::from_iter(resource_of(set).filter(|_| is_resource_set(set)));
    for referrer in set.referrers() {
        if referrer.is_a("IfcTypeObject") {
            owners.push(referrer);
        } else if referrer.is_a("IfcRelDefinesByProperties") {
            owners.extend(referrer.links("RelatedObjects")?);
        }
    }
    Ok(owners)
}

/// Where a set, or a complex property or quantity, has its parts.
pub fn parts_attribute(whole: Instance<'_>) -> Option<&'static str> {
    whole.entities().iter().rev().find_map(|entity| match entity.name() {
        "IfcPropertySet" | "IfcComplexProperty" => Some("HasProperties"),
        "IfcElementQuantity" => Some("Quantities"),
        "IfcPhysicalComplexQuantity" => Some("HasQuantities"),
        "IfcExtendedProperties" => Some("Properties"),
        "IfcExtendedMaterialProperties" => Some("ExtendedProperties"),
        "IfcRelOverridesProperties" => Some("OverridingProperties"),
        _ => None,
    })
}
