//! Puts imported geometry in the model's own representation contexts.

use crate::edit::Edit;
use crate::read::{Read, all};
use express_runtime::{AnyModel, CopyMap, Id, Instance, Result, View};

const CONTEXT: &str = "IfcGeometricRepresentationContext";
const SUBCONTEXT: &str = "IfcGeometricRepresentationSubContext";

/// Maps each context to the model's, where it has one for the same purpose.
pub fn match_all(model: &AnyModel, needed: &AnyModel, map: &mut CopyMap) -> Result<()> {
    for context in all(needed, "IfcRepresentationContext") {
        let mut best = None;
        for candidate in all(model, "IfcRepresentationContext") {
            let likeness = likeness(context, candidate)?;
            if likeness > best.map(|(own, _)| own) {
                best = likeness.map(|own| (own, candidate));
            }
        }
        if let Some((_, found)) = best {
            map.insert(context.instance_id(), found.instance_id());
        }
    }
    Ok(())
}

/// `None` if one cannot stand for the other, and else how many of their labels agree.
fn likeness(own: Instance<'_>, other: Instance<'_>) -> Result<Option<usize>> {
    let word = |context: Instance<'_>, attribute| -> Result<Option<String>> {
        let value = context.field(attribute)?;
        Ok(value.as_str().or(value.as_item()).filter(|own| !own.is_empty()).map(str::to_lowercase))
    };
    let dimension = |context: Instance<'_>| -> Result<Option<i64>> {
        let parent = context.link("ParentContext")?.unwrap_or(context);
        Ok(parent.field("CoordinateSpaceDimension")?.as_integer())
    };
    let must_agree: &[&str] = if own.is_a(SUBCONTEXT) {
        &["ContextIdentifier", "TargetView", "UserDefinedTargetView"]
    } else {
        &[]
    };
    if own.entity_name() != other.entity_name() || dimension(own)? != dimension(other)? {
        return Ok(None);
    }
    for attribute in must_agree {
        if word(own, attribute)? != word(other, attribute)? {
            return Ok(None);
        }
    }
    let types = [word(own, "ContextType")?, word(other, "ContextType")?];
    if types[0] != types[1] && types.iter().all(Option::is_some) {
        return Ok(None);
    }
    let identifiers_agree = word(own, "ContextIdentifier")? == word(other, "ContextIdentifier")?;
    Ok(Some(2 * usize::from(types[0] == types[1]) + usize::from(identifiers_agree)))
}

/// Lists each new context in the project. A model's contexts must share a world and a precision.
pub fn adopt(model: &mut AnyModel, project: Id, made: &[Id]) -> Result<()> {
    let is_outer =
        |own: &Instance<'_>| own.is_a("IfcRepresentationContext") && !own.is_a(SUBCONTEXT);
    for &id in made {
        if !is_outer(&model.instance(id)?) {
            continue;
        }
        let first = all(model, CONTEXT).find(is_outer).map(|own| own.instance_id());
        if let Some(first) =
            first.filter(|&own| own != id && model.instance(id).is_ok_and(|own| own.is_a(CONTEXT)))
        {
            for attribute in ["WorldCoordinateSystem", "Precision"] {
                let value = model.instance(first)?.field(attribute)?.to_value();
                model.set(id, attribute, value)?;
            }
        }
        model.relist(project, "RepresentationContexts", |contexts| contexts.push(id))?;
    }
    Ok(())
}
