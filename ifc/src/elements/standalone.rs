//! Elements as a file of their own.

use super::belongings::{CONTENTS, DESCRIPTIONS, FEATURES, LISTS, PARTS, below, objects, reached};
use super::placement::bridge_unused;
use crate::read::{Read, all, ids};
use crate::relations::contexts::{main_context, parents};
use express_runtime::__command::Recipe;
use express_runtime::{AnyModel, Id, Instance, Result};

/// From a feature, a port or an axis to what it is of.
const UPWARDS: [&str; 6] = [
    "IfcGrid.UAxes",
    "IfcGrid.VAxes",
    "IfcGrid.WAxes",
    "IfcRelConnectsPortToElement.RelatingPort",
    "IfcRelProjectsElement.RelatedFeatureElement",
    "IfcRelVoidsElement.RelatedOpeningElement",
];

/// These relate an element to its place, type, sets and groups, and others beside it.
const RELATIONS: [&str; 8] = [
    "IfcRelAdheresToElement.RelatedSurfaceFeatures",
    "IfcRelAggregates.RelatedObjects",
    "IfcRelAssignsToGroup.RelatedObjects",
    "IfcRelContainedInSpatialStructure.RelatedElements",
    "IfcRelDeclares.RelatedDefinitions",
    "IfcRelDefinesByProperties.RelatedObjects",
    "IfcRelDefinesByType.RelatedObjects",
    "IfcRelNests.RelatedObjects",
];

/// Some objects as a model that other programs open: with their parts, contents and openings, their
/// project and its units, their places in the spatial tree, and their types, properties, materials
/// and styles. What they are only a part of comes without its own shape.
///
/// Numbers and text are kept, as by [`AnyModel::extract`].
///
/// # Errors
/// If one is no object or type, if the model is incomplete, or if a relationship cannot be read.
pub fn standalone<T>(
    model: &AnyModel,
    elements: impl IntoIterator<Item = Id<T>>,
) -> Result<AnyModel> {
    let ways = [&FEATURES[..], &PARTS, &[CONTENTS]].concat();
    let mut chosen = reached(objects(model, elements)?, &|whole| below(whole, &ways))?;
    // An assembly's openings cut its parts.
    let assemblies =
        |part: Instance<'_>| part.is_a("IfcElement") && !part.is_a("IfcFeatureElement");
    let wholes = reached(chosen.clone(), &|part| {
        if assemblies(part) { parents(part) } else { Ok(Vec::new()) }
    })?;
    for whole in wholes.into_iter().skip(chosen.len()) {
        chosen.extend(below(whole, &FEATURES)?);
    }

    let shapes = chosen.iter().filter_map(|object| object.link("Representation").transpose());
    let shapes = shapes.collect::<Result<Vec<_>>>()?;
    let recipe = Recipe {
        follow: &[
            &DESCRIPTIONS[..],
            &LISTS,
            &UPWARDS,
            &RELATIONS,
            &["IfcRelFillsElement.RelatedBuildingElement"],
        ]
        .concat(),
        trim: &[&LISTS[..], &RELATIONS, &["IfcProduct.Representation"]].concat(),
        needs: &["IfcRelFillsElement.RelatingOpeningElement"],
    };
    let mut extract =
        recipe.extract(model, ids(chosen.into_iter().chain(shapes).chain(main_context(model))))?;
    let placements = ids(all(&extract, "IfcLocalPlacement"));
    bridge_unused(&mut extract, &placements)?;
    Ok(extract)
}
