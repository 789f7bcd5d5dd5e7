//! What belongs to an element, though the element does not refer to it.

use crate::read::Read;
use express_runtime::{AnyModel, Id, Instance, Result};
use foldhash::HashSet;

/// Each of these describes the one instance that this attribute refers to.
pub const DESCRIPTIONS: [&str; 11] = [
    "IfcCoordinateOperation.SourceCRS",
    "IfcIndexedColourMap.MappedTo",
    "IfcIndexedTextureMap.MappedTo",
    "IfcMaterialClassificationRelationship.ClassifiedMaterial",
    "IfcMaterialDefinitionRepresentation.RepresentedMaterial",
    "IfcMaterialProperties.Material",
    "IfcProfileProperties.ProfileDefinition",
    "IfcShapeAspect.PartOfProductDefinitionShape",
    "IfcStyledItem.Item",
    "IfcTextureCoordinateIndices.TexCoordsOf",
    "IfcTextureMap.MappedTo",
];

/// Each of these describes all that it lists.
pub const LISTS: [&str; 6] = [
    "IfcExternalReferenceRelationship.RelatedResourceObjects",
    "IfcPresentationLayerAssignment.AssignedItems",
    "IfcRelAssociates.RelatedObjects",
    "IfcRelDefinesByTemplate.RelatedPropertySets",
    "IfcResourceApprovalRelationship.RelatedResourceObjects",
    "IfcResourceConstraintRelationship.RelatedResourceObjects",
];

/// An inverse of the whole, and the side of its relationship that has the parts.
pub type Way = (&'static str, &'static str);

/// What changes an element's shape, and has no meaning without it.
pub const FEATURES: [Way; 3] = [
    ("HasOpenings", "RelatedOpeningElement"),
    ("HasProjections", "RelatedFeatureElement"),
    ("HasSurfaceFeatures", "RelatedSurfaceFeatures"),
];

pub const PARTS: [Way; 3] = [
    ("IsDecomposedBy", "RelatedObjects"),
    ("IsNestedBy", "RelatedObjects"),
    ("HasPorts", "RelatingPort"),
];

pub const CONTENTS: Way = ("ContainsElements", "RelatedElements");

/// # Errors
/// If one is no object or type.
pub fn objects<T>(
    model: &AnyModel,
    ids: impl IntoIterator<Item = Id<T>>,
) -> Result<Vec<Instance<'_>>> {
    let object = |id| match model.instance(id)? {
        instance if instance.is_a("IfcObjectDefinition") => Ok(instance),
        other => Err(other.fault(format!("{other:?} is no element, nor any other object or type"))),
    };
    ids.into_iter().map(object).collect()
}

pub fn below<'m>(whole: Instance<'m>, ways: &[Way]) -> Result<Vec<Instance<'m>>> {
    let mut parts = Vec::new();
    for (inverse, side) in ways {
        for relation in whole.inverse(inverse) {
            parts.extend(relation.links(side)?);
        }
    }
    Ok(parts)
}

/// Each of `found` once, and all that `next` leads to from them.
pub fn reached<'m>(
    mut found: Vec<Instance<'m>>,
    next: &dyn Fn(Instance<'m>) -> Result<Vec<Instance<'m>>>,
) -> Result<Vec<Instance<'m>>> {
    let mut seen = HashSet::default();
    found.retain(|instance| seen.insert(*instance));
    let mut place = 0;
    while let Some(&instance) = found.get(place) {
        found.extend(next(instance)?.into_iter().filter(|further| seen.insert(*further)));
        place += 1;
    }
    Ok(found)
}
