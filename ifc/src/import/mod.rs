//! Brings types and templates from a library into a model.
//!
//! What they need is first copied to a model of its own, where it is converted to the target's
//! units. Only then can it be compared with what the target has, and the rest be copied in.

mod contexts;
mod convert;
mod merge;
mod parameters;
mod reuse;

use crate::authoring::declare_in;
use crate::global_id::written_id;
use crate::read::{all, ids, label, refusal};
use crate::relations::contexts::{contexts_around, main_context};
use crate::units::Units;
use express_runtime::schema::Schema;
use express_runtime::{AnyModel, CopyMap, Id, Instance, Result, View};
use foldhash::HashMap;

/// What belongs to an instance though it does not refer to it, and comes whole.
const ATTACHMENTS: [&str; 12] = [
    "IfcElement.HasOpenings",
    "IfcFace.HasTextureMaps",
    "IfcMaterial.HasRepresentation",
    "IfcMaterialDefinition.HasProperties",
    "IfcObjectDefinition.IsDecomposedBy",
    "IfcObjectDefinition.IsNestedBy",
    "IfcProductDefinitionShape.HasShapeAspects",
    "IfcProfileDef.HasProperties",
    "IfcRepresentationItem.StyledByItem",
    "IfcRepresentationMap.HasShapeAspects",
    "IfcTessellatedFaceSet.HasColours",
    "IfcTessellatedFaceSet.HasTextures",
];

/// Relationships that list others too, and come with only what is imported.
const MEMBERSHIPS: [&str; 10] = [
    "ClassifiedAs",
    "HasAssociations",
    "HasExternalReference",
    "HasExternalReferences",
    "IfcObject.IsDefinedBy",
    "IfcObject.IsTypedBy",
    "IfcPropertySetDefinition.IsDefinedBy",
    "IfcProperty.HasConstraints",
    "LayerAssignment",
    "LayerAssignments",
];

/// A definition, as the model has it after [`import`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Imported {
    /// Its id in the model.
    pub id: Id,
    /// False if the model had its GlobalId already. It is then left as it was.
    pub is_new: bool,
}

/// Brings types or templates of `library` into `model`, with their geometry, materials, styles,
/// property sets and parts, and has the project declare them. The result is in their order.
///
/// Measures are converted to the model's units. The model's representation contexts are used, and
/// so is whatever it has of the same GlobalId or, for materials and their like, the same content.
///
/// # Errors
/// If the two are of different schemas, either is incomplete, the model has no project, a measure
/// cannot be converted, or something that is needed cannot be read.
pub fn import<T>(
    model: &mut AnyModel,
    library: &AnyModel,
    definitions: impl IntoIterator<Item = Id<T>>,
) -> Result<Vec<Imported>> {
    if !model.is_complete() || !library.is_complete() {
        return Err(refusal("a file that could not be read whole takes no part in an import"));
    }
    let project =
        main_context(model).ok_or_else(|| refusal("the model has no project"))?.instance_id();
    let definitions: Vec<_> =
        definitions.into_iter().map(|id| library.instance(id)).collect::<Result<_>>()?;
    let before = rooted(model);

    // Each library in a file may have units of its own.
    let mut groups: Vec<(Units<'_>, Vec<Id>)> = Vec::new();
    for &definition in &definitions {
        if !definition.is_a("IfcTypeObject") && !definition.is_a("IfcPropertyTemplateDefinition") {
            return Err(refusal(format!("{} is neither a type nor a template", label(definition))));
        }
        if written_id(definition).is_none() {
            return Err(refusal(format!("{} has no GlobalId", label(definition))));
        }
        if reuse::with_same_id(model, &before, definition)?.is_some() {
            continue;
        }
        let units = Units::of(contexts_around(definition))?;
        match groups.iter_mut().find(|(own, _)| *own == units) {
            Some((_, members)) => members.push(definition.instance_id()),
            None => groups.push((units, vec![definition.instance_id()])),
        }
    }

    model.transaction(|model| {
        for (units, members) in groups {
            bring(model, project, library, &units, members)?;
        }
        let after = rooted(model);
        let imported = |definition: &Instance<'_>| {
            let id = written_id(*definition).unwrap_or_default();
            Imported { id: after[id], is_new: !before.contains_key(id) }
        };
        Ok(definitions.iter().map(imported).collect())
    })
}

/// By GlobalId.
type Rooted = HashMap<String, Id>;

fn rooted(model: &AnyModel) -> Rooted {
    let mut rooted = Rooted::default();
    for instance in all(model, "IfcRoot") {
        if let Some(id) = written_id(instance) {
            rooted.entry(id.to_owned()).or_insert(instance.instance_id());
        }
    }
    rooted
}

fn bring(
    model: &mut AnyModel,
    project: Id,
    library: &AnyModel,
    units: &Units<'_>,
    members: Vec<Id>,
) -> Result<()> {
    let mut needed = AnyModel::new(model.schema());
    let mut from_library = following(model.schema());
    let mut members = needed.copy_from(library, members, &mut from_library)?;
    members.extend(copy_ifc2x3_properties(library, &mut needed, &mut from_library)?);
    let originals: HashMap<Id, Id> =
        from_library.iter().map(|(original, copy)| (copy, original)).collect();
    let target_units = Units::of([model.instance(project)?])?;
    convert::convert(&mut needed, units, &target_units).map_err(|(copy, why)| {
        let original = originals.get(&copy).and_then(|own| library.instance(*own).ok());
        refusal(format!("cannot import {}: {why}", original.map(label).unwrap_or_default()))
    })?;

    let present = rooted(model);
    let mut map = following(model.schema());
    contexts::match_all(model, &needed, &mut map)?;
    reuse::match_all(model, &present, &needed, &mut map)?;
    // The properties of a material that the model has are there already.
    members.retain(|&id| {
        needed.instance(id).is_ok_and(|own| !reuse::is_of_mapped_resource(own, &map))
    });
    let given = map.clone();
    model.copy_from(&needed, members, &mut map)?;
    let made = map.iter().filter(|(original, _)| given.get(*original).is_none());
    let made: Vec<Id> = made.map(|(_, copy)| copy).collect();
    contexts::adopt(model, project, &made)?;

    let is_declarable = |own: &Instance<'_>| {
        let is_alone = own.is_a("IfcPropertyTemplate")
            && own.referrers().iter().all(|own| own.is_a("IfcRelationship"));
        own.is_a("IfcTypeObject") || own.is_a("IfcPropertySetTemplate") || is_alone
    };
    let declarable =
        ids(made.iter().filter_map(|&id| model.instance(id).ok()).filter(is_declarable));
    merge::lists(model, &present, &made)?;
    if model.schema().entity("IfcRelDeclares").is_some() {
        declare_in(model, project, declarable)?;
    }
    Ok(())
}

/// IFC2X3 has no inverse from a material or a profile to its properties.
fn copy_ifc2x3_properties(
    library: &AnyModel,
    needed: &mut AnyModel,
    map: &mut CopyMap,
) -> Result<Vec<Id>> {
    if library.schema().entity("IfcExtendedProperties").is_some() {
        return Ok(Vec::new());
    }
    let sets = all(library, "IfcMaterialProperties").chain(all(library, "IfcProfileProperties"));
    let sets = ids(sets.filter(|own| reuse::is_of_mapped_resource(*own, map)));
    needed.copy_from(library, sets, map)
}

/// Each release has only some of the inverses.
fn following(schema: &Schema) -> CopyMap {
    let exists = |name: &&str| {
        let (entity, inverse) =
            name.split_once('.').map_or((None, *name), |(entity, inverse)| (Some(entity), inverse));
        let entities =
            schema.entities().iter().filter(|own| entity.is_none_or(|entity| own.name() == entity));
        entities
            .flat_map(|own| own.own_attributes())
            .any(|own| own.name() == inverse && own.inverse_of().is_some())
    };
    let whole = ATTACHMENTS.into_iter().filter(exists).fold(CopyMap::new(), CopyMap::follow);
    MEMBERSHIPS.into_iter().filter(exists).fold(whole, CopyMap::follow_trimmed)
}
