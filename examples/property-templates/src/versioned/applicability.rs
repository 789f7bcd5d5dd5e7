//! Whether a set template is for an object.

use super::ifc::*;
use crate::template::SetTemplate;
use express_runtime::Result;

/// The occurrences and the types that have the set.
pub fn owners(set: IfcPropertySetDefinitionView<'_>) -> Result<Vec<IfcObjectDefinitionView<'_>>> {
    let mut owners: Vec<_> =
        set.defines_type().map(|owner| owner.upcast::<IfcObjectDefinition>()).collect();
    for relation in set.defines_occurrence() {
        owners.extend(relation.related_objects()?.to_vec()?);
    }
    Ok(owners)
}

pub fn applies(template: &SetTemplate, owner: IfcObjectDefinitionView<'_>) -> bool {
    let Some(entries) = &template.applicable_entity else { return true };
    entries.split(',').any(|entry| {
        // `IfcPump[PerformanceHistory]` is for the history of a pump.
        let (entry, is_for_history) =
            entry.split_once('[').map_or((entry, false), |(entry, _)| (entry, true));
        let (entity, predefined) = entry
            .split_once('/')
            .map_or((entry, ""), |(entity, predefined)| (entity, predefined.trim()));
        let is_entity = owner.is_a(entity.trim()) || is_type_for(template, owner, entity.trim());
        is_for_history && owner.is::<IfcPerformanceHistory>()
            || is_entity && (predefined.is_empty() || has_predefined_type(owner, predefined))
    })
}

/// The IFC4 library names only `IfcWall` for a set that it lets an `IfcWallType` have.
fn is_type_for(template: &SetTemplate, owner: IfcObjectDefinitionView<'_>, entity: &str) -> bool {
    let allows_types = template.template_type.is_some_and(|kind| kind.contains("TYPEDRIVEN"));
    allows_types
        && owner.is::<IfcTypeObject>()
        && ["Type", "Style"].iter().any(|suffix| owner.is_a(&format!("{entity}{suffix}")))
}

/// Its own, its user-defined one, or that of its type. Each entity declares these attributes anew, so they are read by name.
fn has_predefined_type(owner: IfcObjectDefinitionView<'_>, wanted: &str) -> bool {
    let relations =
        owner.downcast::<IfcObject>().into_iter().flat_map(|object| object.is_typed_by());
    let types =
        relations.filter_map(|relation| relation.relating_type().ok()).map(|own| own.as_instance());
    types.chain([owner.as_instance()]).any(|object| {
        let predefined = object.get("PredefinedType").ok().and_then(|value| value.as_item());
        let user_defined = ["ObjectType", "ElementType"]
            .into_iter()
            .filter_map(|name| object.get(name).ok()?.as_str());
        predefined
            .into_iter()
            .chain(user_defined.filter(|_| predefined == Some("USERDEFINED")))
            .any(|own| own.eq_ignore_ascii_case(wanted))
    })
}
