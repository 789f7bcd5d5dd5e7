//! Finds what the model has already of what an import needs.

use super::{ATTACHMENTS, Rooted};
use crate::global_id::written_id;
use crate::read::{Read, all, label, refusal};
use express_runtime::{AnyModel, CopyMap, Instance, Result, ValueRef, View};
use foldhash::{HashMap, HashSet};

/// What has no GlobalId, and is shared where its content is the same.
const SHARED: [&str; 19] = [
    "IfcApplication",
    "IfcClassification",
    "IfcDerivedUnit",
    "IfcExternalInformation",
    "IfcExternalReference",
    "IfcMaterial",
    "IfcMaterialConstituentSet",
    "IfcMaterialLayerSet",
    "IfcMaterialList",
    "IfcMaterialProfileSet",
    "IfcMonetaryUnit",
    "IfcNamedUnit",
    "IfcOrganization",
    "IfcOwnerHistory",
    "IfcPerson",
    "IfcPersonAndOrganization",
    "IfcPresentationStyle",
    "IfcProfileDef",
    "IfcPropertyEnumeration",
];

pub fn with_same_id<'m>(
    model: &'m AnyModel,
    present: &Rooted,
    instance: Instance<'_>,
) -> Result<Option<Instance<'m>>> {
    let Some(&id) = written_id(instance).and_then(|id| present.get(id)) else { return Ok(None) };
    let found = model.instance(id)?;
    if found.entity_name() != instance.entity_name() {
        return Err(refusal(format!(
            "the GlobalId of {} is that of the model's {}",
            label(instance),
            label(found)
        )));
    }
    Ok(Some(found))
}

/// `map` has the contexts.
pub fn match_all(
    model: &AnyModel,
    present: &Rooted,
    needed: &AnyModel,
    map: &mut CopyMap,
) -> Result<()> {
    for instance in all(needed, "IfcRoot").filter(|own| !own.is_a("IfcRelationship")) {
        if let Some(found) = with_same_id(model, present, instance)? {
            map.insert(instance.instance_id(), found.instance_id());
        }
    }
    for entity in SHARED.into_iter().filter(|entity| all(needed, entity).next().is_some()) {
        let mut candidates: HashMap<String, Vec<Instance<'_>>> = HashMap::default();
        for candidate in all(model, entity) {
            candidates.entry(outline(candidate)).or_default().push(candidate);
        }
        for instance in all(needed, entity) {
            let mut alike = candidates.get(&outline(instance)).into_iter().flatten().copied();
            let found = alike.find(|candidate| is_same(instance, *candidate, map));
            if let Some(found) =
                found.map_or_else(|| with_same_key(model, instance), |own| Ok(Some(own)))?
            {
                map.insert(instance.instance_id(), found.instance_id());
            }
        }
    }
    Ok(())
}

/// A second instance with a UNIQUE key would make the model invalid.
fn with_same_key<'m>(model: &'m AnyModel, instance: Instance<'_>) -> Result<Option<Instance<'m>>> {
    let agree = |other: Instance<'_>, key: &[&str]| {
        key.iter().all(|attribute| instance.text(attribute).ok() == other.text(attribute).ok())
    };
    let mut others = all(model, instance.entity_name());
    match instance.entity_name() {
        "IfcApplication" => Ok(others.find(|own| {
            agree(*own, &["ApplicationIdentifier"])
                || agree(*own, &["ApplicationFullName", "Version"])
        })),
        "IfcPropertyEnumeration" if let Some(other) = others.find(|own| agree(*own, &["Name"])) => {
            Err(refusal(format!(
                "the model's {} has other values than the library's",
                label(other)
            )))
        }
        _ => Ok(None),
    }
}

/// What two instances must share to be the same: the entity, and the values that are not references.
fn outline(instance: Instance<'_>) -> String {
    let is_plain =
        |value: &ValueRef<'_>| value.as_instance().is_none() && value.as_list().is_none();
    let values = instance.raw_values().iter().filter(is_plain).map(|own| format!(",{own}"));
    instance.entity_name().to_owned() + &values.collect::<String>()
}

/// Whether `theirs` has all the content of `ours`, its styles and properties included.
fn is_same(ours: Instance<'_>, theirs: Instance<'_>, map: &CopyMap) -> bool {
    let mut assumed = HashSet::default();
    let mut pending = vec![(ValueRef::Instance(ours), ValueRef::Instance(theirs))];
    while let Some(pair) = pending.pop() {
        match pair {
            (ValueRef::Instance(ours), ValueRef::Instance(theirs)) => {
                let is_mapped = map.get(ours.instance_id()) == Some(theirs.instance_id());
                if is_mapped || !assumed.insert((ours.instance_id(), theirs.instance_id())) {
                    continue;
                }
                let values = [ours, theirs].map(Instance::raw_values);
                let attached = [ours, theirs].map(attachments);
                if ours.entity_name() != theirs.entity_name() || values[0].len() != values[1].len()
                {
                    return false;
                }
                pending.extend(values[0].iter().zip(values[1].iter()));
                for own in &attached[0] {
                    let alike = attached[1].iter().find(|other| outline(**other) == outline(*own));
                    let Some(other) = alike else { return false };
                    pending.push((ValueRef::Instance(*own), ValueRef::Instance(*other)));
                }
            }
            (ValueRef::List(ours), ValueRef::List(theirs)) if ours.len() == theirs.len() => {
                pending.extend(ours.iter().zip(theirs.iter()));
            }
            (ours, theirs) if ours.to_value() == theirs.to_value() => {}
            _ => return false,
        }
    }
    true
}

fn attachments(instance: Instance<'_>) -> Vec<Instance<'_>> {
    let inverses = ATTACHMENTS.iter().filter_map(|name| name.split_once('.'));
    let own = inverses.filter(|(entity, _)| instance.is_a(entity));
    let mut attached: Vec<_> = own.flat_map(|(_, inverse)| instance.inverse(inverse)).collect();
    if instance.is_a("IfcMaterial") && !instance.is_a("IfcMaterialDefinition") {
        attached.extend(
            instance.referrers().into_iter().filter(|own| own.is_a("IfcMaterialProperties")),
        );
    }
    attached
}

/// Whether these are the properties of a material or profile that `map` has.
pub fn is_of_mapped_resource(set: Instance<'_>, map: &CopyMap) -> bool {
    let owner =
        ["Material", "ProfileDefinition"].into_iter().find_map(|side| set.link(side).ok()?);
    owner.is_some_and(|own| map.get(own.instance_id()).is_some())
}
