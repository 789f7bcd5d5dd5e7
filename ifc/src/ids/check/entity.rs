//! The entity facet, and the partOf facet that ends in one.

use super::Outcome;
use crate::ids::restriction::{Truth, all, any, brief, quoted};
use crate::ids::specification::{Entity, Relation};
use crate::read::{Read, label};
use crate::relations::objects::type_of;
use crate::relations::predefined::predefined_type;
use express_runtime::schema::Schema;
use express_runtime::{Instance, Result};
use foldhash::HashSet;

/// More than any real object is a part of.
const MAX_WHOLES: usize = 1000;

/// For each relation: an inverse of the part, the relationship's entity, and its side that has the whole.
const WAYS_UP: [(Relation, &str, &str, &str); 7] = [
    (Relation::Aggregates, "Decomposes", "IfcRelAggregates", "RelatingObject"),
    (
        Relation::Containment,
        "ContainedInStructure",
        "IfcRelContainedInSpatialStructure",
        "RelatingStructure",
    ),
    (Relation::Group, "HasAssignments", "IfcRelAssignsToGroup", "RelatingGroup"),
    (Relation::Nests, "Decomposes", "IfcRelNests", "RelatingObject"),
    (Relation::Nests, "Nests", "IfcRelNests", "RelatingObject"),
    (Relation::VoidsAndFills, "FillsVoids", "IfcRelFillsElement", "RelatingOpeningElement"),
    (Relation::VoidsAndFills, "VoidsElements", "IfcRelVoidsElement", "RelatingBuildingElement"),
];

/// Each occurrence, with a later name for it that lacks its `Ifc`. Only IFC2X3 has any.
pub fn later_names(schema: &Schema) -> impl Iterator<Item = (&'static str, &'static str)> + use<> {
    let table = if schema.entity("IfcContext").is_none() { include_str!("ifc2x3.txt") } else { "" };
    let lines =
        table.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(' '));
    lines.flat_map(|(occurrence, names)| names.split(' ').map(move |name| (occurrence, name)))
}

fn later_name(instance: Instance<'_>) -> Result<Option<String>> {
    let schema = instance.model().schema();
    let mut rows =
        later_names(schema).filter(|(occurrence, _)| instance.is_a(occurrence)).peekable();
    let Some(object_type) = rows.peek().map(|_| type_of(instance)).transpose()?.flatten() else {
        return Ok(None);
    };
    let stem =
        object_type.entity_name().strip_prefix("Ifc").and_then(|name| name.strip_suffix("Type"));
    Ok(rows
        .find(|(_, name)| Some(*name) == stem)
        .map(|(_, name)| format!("IFC{}", name.to_ascii_uppercase())))
}

pub fn is_entity(instance: Instance<'_>, entity: &Entity) -> Truth {
    let by_name = entity.name.names(&instance.entity_name().to_ascii_uppercase());
    let by_later_name = || {
        later_name(instance)
            .map_err(|error| error.to_string())?
            .map_or(Ok(false), |name| entity.name.names(&name))
    };
    let is_named = if by_name == Ok(true) { by_name } else { any([by_name, by_later_name()]) };
    let Some(wanted) = entity.predefined_type.as_ref().filter(|_| is_named != Ok(false)) else {
        return is_named;
    };
    let predefined = predefined_type(instance).map_err(|error| error.to_string())?;
    all([
        is_named,
        any(predefined.item.into_iter().chain(predefined.text).map(|name| wanted.names(name))),
    ])
}

pub fn entity(instance: Instance<'_>, entity: &Entity) -> Outcome {
    let found = || {
        let predefined =
            entity.predefined_type.as_ref().and_then(|_| predefined_type(instance).ok());
        let of_type = predefined.map(|found| match found.text.or(found.item) {
            Some(name) => format!(" of the predefined type {}", quoted(name)),
            None => " with no predefined type".to_owned(),
        });
        instance.entity_name().to_ascii_uppercase() + &of_type.unwrap_or_default()
    };
    Outcome::present(is_entity(instance, entity), found)
}

pub fn part_of(part: Instance<'_>, whole: Option<&Entity>, relation: Option<Relation>) -> Outcome {
    let mut wholes = vec![part];
    let mut seen: HashSet<_> = [part].into_iter().collect();
    let mut doubt = None;
    let mut next = 0;
    while let Some(&inner) = wholes.get(next) {
        next += 1;
        for (_, inverse, entity, side) in
            WAYS_UP.iter().filter(|(way, ..)| relation.is_none_or(|named| named == *way))
        {
            for relationship in inner.inverse(inverse).filter(|found| found.is_a(entity)) {
                match relationship.required_link(side) {
                    Ok(_) if wholes.len() > MAX_WHOLES => {
                        doubt = Some(format!("it is a part of more than the limit of {MAX_WHOLES}"))
                    }
                    Ok(outer) => wholes.extend(seen.insert(outer).then_some(outer)),
                    Err(error) => doubt = Some(error.to_string()),
                }
            }
        }
    }
    let wholes = &wholes[1..];
    let fits =
        wholes.iter().map(|outer| whole.map_or(Ok(true), |entity| is_entity(*outer, entity)));
    let truth = any(fits.chain(doubt.map(Err)));
    match wholes.is_empty() && truth.is_ok() {
        true => Outcome::absent("no whole"),
        false => Outcome::present(truth, || {
            format!("it in {}", brief(wholes.iter().map(|outer| label(*outer))))
        }),
    }
}
