//! What a library has on offer, by name or all of it.

use crate::global_id::written_id;
use crate::read::{all, name_of_any};
use express_runtime::{AnyModel, Error, ErrorKind, Instance, Result};
use foldhash::HashMap;

const MATERIALS: [&str; 5] = [
    "IfcMaterial",
    "IfcMaterialConstituentSet",
    "IfcMaterialLayerSet",
    "IfcMaterialList",
    "IfcMaterialProfileSet",
];

/// Where several have one name, those of an earlier rank hide the others.
const RANKS: [&[&str]; 4] = [
    &["IfcTypeObject", "IfcPropertySetTemplate"],
    &["IfcPropertyTemplate"],
    &MATERIALS,
    &["IfcProfileDef"],
];

pub fn is_importable(instance: Instance<'_>) -> bool {
    RANKS.concat().iter().any(|entity| instance.is_a(entity))
}

/// All that a library offers: its types and templates, and then its materials, its sets of them,
/// and the named profiles that are no mere part of some geometry.
pub fn definitions(library: &AnyModel) -> Vec<Instance<'_>> {
    let stands_alone = |instance: &Instance<'_>| {
        let is_used_by = |entities: [&str; 2]| {
            instance.referrers().iter().any(|user| entities.iter().any(|entity| user.is_a(entity)))
        };
        if instance.is_a("IfcProfileDef") {
            name_of(*instance).is_some() && !is_used_by(["IfcRepresentationItem", "IfcProfileDef"])
        } else {
            !instance.is_a("IfcPropertyTemplate")
                || !is_used_by(["IfcPropertySetTemplate", "IfcPropertyTemplate"])
        }
    };
    RANKS
        .concat()
        .into_iter()
        .flat_map(|entity| all(library, entity))
        .filter(stands_alone)
        .collect()
}

/// The one type, template, material or profile that has this GlobalId, name or `#number`. Of those
/// with one name, a type or a set's template comes first, then a property's, then a material.
///
/// # Errors
/// If there is none, or if there are several: the message then tells them apart.
pub fn find_definition<'m>(library: &'m AnyModel, name: &str) -> Result<Instance<'m>> {
    Ok(find_definitions(library, [name])?[0])
}

/// As [`find_definition`], for many names at the cost of one.
///
/// # Errors
/// For the first name that is not that of just one.
pub fn find_definitions(
    library: &AnyModel,
    names: impl IntoIterator<Item: AsRef<str>>,
) -> Result<Vec<Instance<'_>>> {
    let ranks = RANKS.map(|entities| {
        let mut by_name: HashMap<&str, Vec<_>> = HashMap::default();
        for instance in entities.iter().flat_map(|entity| all(library, entity)) {
            let id = written_id(instance);
            for key in id.into_iter().chain(name_of(instance).filter(|name| Some(*name) != id)) {
                by_name.entry(key).or_default().push(instance);
            }
        }
        by_name
    });
    let find = |name: &str| {
        let by_number = || {
            library
                .find(name.strip_prefix('#')?.parse().ok()?)
                .filter(|found| is_importable(*found))
        };
        let message = match ranks.iter().find_map(|by_name| by_name.get(name)).map(Vec::as_slice) {
            Some([only]) => return Ok(*only),
            None if let Some(found) = by_number() => return Ok(found),
            None => format!(
                "no type or template has the name or GlobalId {name:?}, and no material or profile"
            ),
            Some(several) => ambiguity(name, several),
        };
        Err(Error::new(ErrorKind::Name, message))
    };
    names.into_iter().map(|name| find(name.as_ref())).collect()
}

fn ambiguity(name: &str, several: &[Instance<'_>]) -> String {
    let describe = |instance: &Instance<'_>| match written_id(*instance) {
        Some(id) => format!("{id} ({instance:?})"),
        None => format!("{instance:?}"),
    };
    let some: Vec<String> = several.iter().take(10).map(describe).collect();
    format!(
        "{} have the name {name:?}; give a GlobalId or a #number: {}",
        several.len(),
        some.join(", ")
    )
}

fn name_of(instance: Instance<'_>) -> Option<&str> {
    name_of_any(instance).filter(|name| !name.is_empty())
}
