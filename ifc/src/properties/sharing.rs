//! Gives owners their own copies of the sets and properties that they share. Its cost is linear in
//! the number of edits, however many owners share one.

use crate::edit::{Edit, links_to};
use crate::read::{Read, ids};
use crate::relations::objects::{owners, parts_attribute};
use express_runtime::{AnyModel, Id, Instance, Result, Value, View};
use foldhash::{HashMap, HashSet};
use std::collections::BTreeMap;

/// A property of more sets than this is not asked again who has it.
const CROWD: usize = 16;

/// It serves one run of edits, which ends with `finish`.
#[derive(Default)]
pub struct Sharing {
    /// By owner and set: the set that it has alone in that one's place.
    sets: HashMap<(Id, Id), Id>,
    /// The copies of each property of a crowd.
    crowded: BTreeMap<Id, Vec<Id>>,
}

impl Sharing {
    pub fn current(&self, owner: Id, set: Id) -> Id {
        self.sets.get(&(owner, set)).copied().unwrap_or(set)
    }

    pub fn note_copy(&mut self, owner: Id, set: Id, copy: Id) {
        self.sets.extend([((owner, set), copy), ((owner, copy), copy)]);
    }

    /// The set itself if only `owner` has it, and else a copy that takes its place there.
    pub fn own_set(&mut self, model: &mut AnyModel, owner: Id, set: Id) -> Result<Id> {
        if !self.sets.contains_key(&(owner, set)) {
            self.part_with(model, set, &[owner])?;
        }
        Ok(self.current(owner, set))
    }

    /// As `own_set`, for several different owners at once.
    pub fn part_with(&mut self, model: &mut AnyModel, set: Id, mut leaving: &[Id]) -> Result<()> {
        let wanting: HashSet<Id> = leaving.iter().copied().collect();
        let shared = model.instance(set)?;
        if owners(shared)?.iter().all(|owner| wanting.contains(&owner.instance_id()))
            && let Some(keeper) = leaving.split_off_last()
        {
            self.note_copy(*keeper, set, set);
        }
        if leaving.is_empty() {
            return Ok(());
        }
        let links = links_to(shared);
        let relations = ids(shared
            .referrers()
            .into_iter()
            .filter(|user| user.is_a("IfcRelDefinesByProperties")));

        let mut copies = HashMap::default();
        for &owner in leaving {
            let copy = model.duplicate_anew(set)?;
            copies.insert(owner, copy);
            self.note_copy(owner, set, copy);
            if model.instance(owner)?.is_a("IfcTypeObject") {
                model.relist(owner, "HasPropertySets", |sets| replace(sets, set, copy))?;
            }
        }
        for (link, list) in links {
            model.relist(link, list, |members| {
                members.extend(leaving.iter().map(|owner| copies[owner]))
            })?;
        }
        relations.into_iter().try_for_each(|relation| split(model, relation, set, &copies))
    }

    /// Copies each shared part on a path down from `whole`, which is not shared. Returns the last.
    pub fn own_parts(&mut self, model: &mut AnyModel, mut whole: Id, path: &[Id]) -> Result<Id> {
        for &part in path {
            let holders = match self.crowded.contains_key(&part) {
                true => usize::MAX,
                false => holders(model.instance(part)?),
            };
            let copy = match holders {
                ..=1 => part,
                2..=CROWD => model.duplicate_with_links(part)?,
                _ => *self.crowded.entry(part).or_default().push_mut(model.duplicate_anew(part)?),
            };
            if copy != part {
                let list = parts_attribute(model.instance(whole)?).unwrap_or_default();
                model.relist(whole, list, |parts| replace(parts, part, copy))?;
            }
            whole = copy;
        }
        Ok(whole)
    }

    pub fn finish(self, model: &mut AnyModel) -> Result<()> {
        for (original, copies) in self.crowded {
            for (link, list) in links_to(model.instance(original)?) {
                model.relist(link, list, |members| members.extend(&copies))?;
            }
            if model.instance(original)?.referrers().is_empty() {
                model.remove(original)?;
            }
        }
        Ok(())
    }
}

fn holders(part: Instance<'_>) -> usize {
    part.referrers().into_iter().filter(|user| parts_attribute(*user).is_some()).count()
}

fn replace(list: &mut [Id], old: Id, new: Id) {
    for member in list.iter_mut().filter(|member| **member == old) {
        *member = new;
    }
}

/// Gives each related object that has a copy of the set a relationship of its own.
fn split(model: &mut AnyModel, relation: Id, set: Id, copies: &HashMap<Id, Id>) -> Result<()> {
    let instance = model.instance(relation)?;
    let sets = ids(instance.links("RelatingPropertyDefinition")?);
    let related = ids(instance.links("RelatedObjects")?);
    let (leaving, staying): (Vec<Id>, Vec<Id>) =
        related.iter().partition(|owner| copies.contains_key(owner));
    if !leaving.is_empty() && !staying.is_empty() {
        model.set(relation, "RelatedObjects", staying.clone())?;
    }
    // Each is copied from the one before, whose list is short.
    let mut latest = relation;
    for (place, owner) in leaving.into_iter().enumerate() {
        if place > 0 || !staying.is_empty() {
            latest = model.duplicate_anew(latest)?;
        }
        let mut own_sets = sets.clone();
        replace(&mut own_sets, set, copies[&owner]);
        let definition = match own_sets[..] {
            [only] => only.into(),
            _ => Value::typed("IfcPropertySetDefinitionSet", own_sets),
        };
        model.set(latest, "RelatedObjects", [owner])?;
        model.set(latest, "RelatingPropertyDefinition", definition)?;
    }
    Ok(())
}
