//! How an object or a material is classified.

use super::materials::associated;
use super::objects::type_of;
use crate::read::Read;
use express_runtime::{Instance, Result};

/// Deeper than any real classification.
const MAX_DEPTH: usize = 64;

#[derive(Default)]
pub struct Class<'m> {
    pub system: Option<&'m str>,
    /// Its own code, and then those of its ancestors.
    pub codes: Vec<&'m str>,
}

/// Its own, and its type's in the other systems.
pub fn classes_of(object: Instance<'_>) -> Result<Vec<Class<'_>>> {
    let mut classes = own_classes(object)?;
    let mut inherited = type_of(object)?.map(own_classes).transpose()?.unwrap_or_default();
    inherited.retain(|class| classes.iter().all(|direct| direct.system != class.system));
    classes.extend(inherited);
    Ok(classes)
}

fn own_classes(object: Instance<'_>) -> Result<Vec<Class<'_>>> {
    let mut references =
        associated(object, "IfcRelAssociatesClassification", "RelatingClassification")?;
    for user in if object.is_a("IfcRoot") { Vec::new() } else { object.referrers() } {
        if user.is_a("IfcMaterialClassificationRelationship")
            && user.link("ClassifiedMaterial")? == Some(object)
        {
            references.extend(user.links("MaterialClassifications")?);
        } else if user.is_a("IfcExternalReferenceRelationship") {
            let reference = user.required_link("RelatingReference")?;
            references.extend(
                Some(reference).filter(|target| {
                    *target != object && target.is_a("IfcClassificationReference")
                }),
            );
        }
    }
    references.into_iter().map(class).collect()
}

fn class(mut reference: Instance<'_>) -> Result<Class<'_>> {
    let mut class = Class::default();
    for _ in 0..MAX_DEPTH {
        reference.require_readable()?;
        if reference.is_a("IfcClassification") {
            return Ok(Class { system: reference.text("Name")?, ..class });
        }
        class.codes.extend(reference.text("Identification")?.or(reference.text("ItemReference")?));
        for facet in reference.links("NotationFacets")? {
            class.codes.extend(facet.text("NotationValue")?);
        }
        let Some(source) = reference.link("ReferencedSource")? else { return Ok(class) };
        reference = source;
    }
    Err(reference
        .fault(format!("its sources nest past the limit of {MAX_DEPTH} levels, or in a cycle")))
}
