//! What an object is made of.

use super::objects::type_of;
use crate::read::Read;
use express_runtime::{Instance, Result};
use foldhash::HashSet;

/// The attributes that lead from a usage, set or list towards its materials.
const WAYS_DOWN: [&str; 8] = [
    "ForLayerSet",
    "ForProfileSet",
    "ForProfileEndSet",
    "MaterialLayers",
    "MaterialProfiles",
    "MaterialConstituents",
    "Materials",
    "Material",
];

/// Its usages, sets, layers and materials, each whole before its parts. Its own replace its type's.
pub fn material_parts(object: Instance<'_>) -> Result<Vec<Instance<'_>>> {
    let mut pending = associated(object, "IfcRelAssociatesMaterial", "RelatingMaterial")?;
    if pending.is_empty()
        && let Some(object_type) = type_of(object)?
    {
        pending = associated(object_type, "IfcRelAssociatesMaterial", "RelatingMaterial")?;
    }
    pending.reverse();
    let mut parts = Vec::new();
    let mut seen = HashSet::default();
    while let Some(whole) = pending.pop() {
        if seen.insert(whole) {
            whole.require_readable()?;
            parts.push(whole);
            for way in WAYS_DOWN.into_iter().rev() {
                pending.extend(whole.links(way)?.into_iter().rev());
            }
        }
    }
    Ok(parts)
}

/// What one sort of `IfcRelAssociates` gives to an object.
pub fn associated<'m>(object: Instance<'m>, entity: &str, side: &str) -> Result<Vec<Instance<'m>>> {
    let relations = object.inverse("HasAssociations").filter(|relation| relation.is_a(entity));
    relations.map(|relation| relation.required_link(side)).collect()
}
