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
    const WAYS_UP: [(&str, &str, &str); 5] = [
        ("IfcElement", "ContainedInStructure", "RelatingStructure"),
        ("IfcObjectDefinition", "Decomposes", "RelatingObject"),
        ("IfcElement", "FillsVoids", "RelatingOpeningElement"),
        ("IfcFeatureElementSubtraction", "VoidsElements", "RelatingBuildingElement"),
        ("IfcObjectDefinition", "Nests", "RelatingObject"),
    ];
    let mut place = object.as_instance();
    for _ in 0..MAX_DEPTH {
        if place.is_a("IfcBuildingStorey") {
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
    if owner.is_a("IfcTypeObject") {
        return owner.links("HasPropertySets");
    }
    if !owner.is_a("IfcObjectDefinition") {
        let mut referrers = owner.referrers();
        referrers.retain(|user| is_resource_set(*user) && resource_of(*user) == Some(owner));
        return Ok(referrers);
    }
    let mut sets = Vec::new();
    for relation in
        owner.inverse("IsDefinedBy").filter(|relation| relation.is_a("IfcRelDefinesByProperties"))
    {
        sets.extend(relation.links("RelatingPropertyDefinition")?);
    }
    Ok(sets)
}

/// Whether it is the named set of a material or profile.
fn is_resource_set(set: Instance<'_>) -> bool {
    set.is_a("IfcExtendedProperties") || set.is_a("IfcExtendedMaterialProperties")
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
        _ => None,
    })
}
