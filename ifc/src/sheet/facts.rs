//! The columns that say which object a row is of.

use crate::read::Read;
use crate::relations::classifications::classes_of;
use crate::relations::materials::material_parts;
use crate::relations::objects::{place_of, type_of};
use crate::relations::predefined::predefined_type;
use express_runtime::{Instance, Result};
use serde_json::Value as Cell;

pub const OF_A_VALUE: [&str; 6] = ["instance", "global_id", "entity", "name", "storey", "type"];

pub const OF_AN_OBJECT: [&str; 10] = [
    "instance",
    "global_id",
    "entity",
    "predefined_type",
    "name",
    "storey",
    "space",
    "type",
    "material",
    "classification",
];

/// `column` is one of those above.
pub fn fact(object: Instance<'_>, column: &str) -> Result<Cell> {
    let text = |holder: Option<Instance<'_>>, attribute| {
        holder.and_then(|holder| holder.text(attribute).ok()?).map_or(Cell::Null, Cell::from)
    };
    Ok(match column {
        "instance" => object.number().into(),
        "global_id" => text(Some(object), "GlobalId"),
        "entity" => object.entity_name().into(),
        "name" => text(Some(object), "Name"),
        "storey" => text(place_of(object, "IfcBuildingStorey")?, "Name"),
        "space" => text(place_of(object, "IfcSpace")?, "Name"),
        "type" => text(type_of(object)?, "Name"),
        "predefined_type" => {
            let predefined = predefined_type(object)?;
            predefined.item.map(|item| predefined.text.unwrap_or(item)).into()
        }
        "material" => {
            let materials =
                material_parts(object)?.into_iter().filter(|part| part.is_a("IfcMaterial"));
            let names = materials.filter_map(|material| material.text("Name").transpose());
            joined(names.map(|name| name.map(str::to_owned)).collect::<Result<_>>()?)
        }
        _ => {
            let classes = classes_of(object)?;
            let words = classes.iter().map(|class| {
                Vec::from_iter(class.system.into_iter().chain(class.codes.first().copied()))
            });
            joined(words.map(|pair| pair.join(": ")).collect())
        }
    })
}

fn joined(mut names: Vec<String>) -> Cell {
    let mut seen = foldhash::HashSet::default();
    names.retain(|name| !name.is_empty() && seen.insert(name.clone()));
    if names.is_empty() { Cell::Null } else { names.join("; ").into() }
}
