//! Puts imported geometry in the model's own representation contexts.

use crate::edit::Edit;
use crate::read::{Read, all};
use express_runtime::{AnyModel, Id, Instance, Result, ValueRef, View};

const CONTEXT: &str = "IfcGeometricRepresentationContext";
const SUBCONTEXT: &str = "IfcGeometricRepresentationSubContext";

/// The model's context for the same purpose, if it has one.
pub fn find(model: &AnyModel, context: Instance<'_>) -> Result<Option<Id>> {
    let mut best = None;
    for candidate in all(model, "IfcRepresentationContext") {
        let likeness = likeness(context, candidate)?;
        if likeness > best.map(|(likeness, _)| likeness) {
            best = likeness.map(|likeness| (likeness, candidate.instance_id()));
        }
    }
    Ok(best.map(|(_, found)| found))
}

/// `None` if one cannot stand for the other, and else how many of their labels agree.
pub fn likeness(library_context: Instance<'_>, other: Instance<'_>) -> Result<Option<usize>> {
    let word = |context: Instance<'_>, attribute| -> Result<Option<String>> {
        let value = context.field(attribute)?;
        Ok(value
            .as_str()
            .or(value.as_item())
            .filter(|text| !text.is_empty())
            .map(str::to_lowercase))
    };
    let dimension = |context: Instance<'_>| -> Result<Option<i64>> {
        let parent = context.link("ParentContext")?.unwrap_or(context);
        Ok(parent.field("CoordinateSpaceDimension")?.as_integer())
    };
    let must_agree: &[&str] = if library_context.is_a(SUBCONTEXT) {
        &["ContextIdentifier", "TargetView", "UserDefinedTargetView"]
    } else {
        &[]
    };
    if library_context.entity_name() != other.entity_name()
        || dimension(library_context)? != dimension(other)?
    {
        return Ok(None);
    }
    for attribute in must_agree {
        if word(library_context, attribute)? != word(other, attribute)? {
            return Ok(None);
        }
    }
    let types = [word(library_context, "ContextType")?, word(other, "ContextType")?];
    if types[0] != types[1] && types.iter().all(Option::is_some) {
        return Ok(None);
    }
    let identifiers_agree =
        word(library_context, "ContextIdentifier")? == word(other, "ContextIdentifier")?;
    Ok(Some(2 * usize::from(types[0] == types[1]) + usize::from(identifiers_agree)))
}

/// Lists a new context in the project. A model's contexts must share a world and a precision.
pub fn adopt(model: &mut AnyModel, project: Id, id: Id) -> Result<()> {
    let context = model.instance(id)?;
    if context.is_a(SUBCONTEXT) {
        return Ok(());
    }
    let first = all(model, CONTEXT).find(|other| !other.is_a(SUBCONTEXT));
    if let Some(first) = first.filter(|first| *first != context && context.is_a(CONTEXT)) {
        let shared = ["WorldCoordinateSystem", "Precision"]
            .map(|attribute| (attribute, first.field(attribute).map(ValueRef::to_value)));
        for (attribute, value) in shared {
            model.set(id, attribute, value?)?;
        }
    }
    model.relist(project, "RepresentationContexts", |contexts| contexts.push(id))
}
