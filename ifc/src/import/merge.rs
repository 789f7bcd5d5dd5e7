//! A relationship or layer that came with an earlier import gains the new members.

use super::Rooted;
use crate::GlobalId;
use crate::edit::Edit;
use crate::global_id::written_id;
use crate::read::{Read, all, ids};
use express_runtime::{AnyModel, Id, Instance, Result, View};

const LISTS: [&str; 3] = ["RelatedObjects", "RelatedPropertySets", "AssignedItems"];

pub fn lists(model: &mut AnyModel, present: &Rooted, made: &[Id]) -> Result<()> {
    for &id in made {
        let copy = model.instance(id)?;
        let same_id = written_id(copy).and_then(|own| present.get(own)).copied();
        let list = LISTS.into_iter().find(|list| copy.has(list));
        let mut earlier: Vec<_> =
            same_id.map(|own| model.instance(own)).into_iter().collect::<Result<_>>()?;
        if copy.is_a("IfcPresentationLayerAssignment") {
            earlier.extend(all(model, copy.entity_name()).take_while(|own| *own != copy));
        }

        let twin = list.and_then(|list| {
            Some((list, earlier.into_iter().find(|own| differ_only_in(*own, copy, list))?))
        });
        if let Some((list, twin)) = twin {
            let twin = twin.instance_id();
            let new = ids(copy.links(list)?);
            model.remove(id)?;
            model.relist(twin, list, |members| {
                let known: foldhash::HashSet<Id> = members.iter().copied().collect();
                members.extend(new.into_iter().filter(|own| !known.contains(own)));
            })?;
        } else if same_id.is_some() {
            model.set(id, "GlobalId", GlobalId::random())?;
        }
    }
    Ok(())
}

fn differ_only_in(one: Instance<'_>, other: Instance<'_>, list: &str) -> bool {
    let rest = |own: Instance<'_>| -> Vec<_> {
        let compared = own
            .attributes()
            .filter(|(attribute, _)| ![list, "OwnerHistory"].contains(&attribute.name()));
        compared.map(|(_, value)| value.to_value()).collect()
    };
    one.entity_name() == other.entity_name() && rest(one) == rest(other)
}
