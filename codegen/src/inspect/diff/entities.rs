//! Changes to entities.

use super::ChangeKind::{Added, Modified, Removed};
use super::{Change, Differ, Pair, canonical, constraints, pairs};
use crate::ir::*;
use std::collections::{BTreeMap, BTreeSet};

impl Differ<'_> {
    pub(super) fn entities(&self) -> Vec<Change> {
        let named = |schema: &Schema| {
            schema.entity_ids().map(|id| (schema[id].declared.name.clone(), id)).collect::<Vec<_>>()
        };
        let mut changes = Vec::new();
        let mut kept = BTreeMap::new();

        for (name, pair) in pairs(named(self.old), named(self.new)) {
            match pair {
                Pair::Added(_) => changes.push(Change::new(Added, "entity", &name)),
                Pair::Removed(old) => changes.push(
                    Change::new(Removed, "entity", &name)
                        .files(!self.old[old].is_abstract)
                        .rust(true),
                ),
                Pair::Kept(old, new) => {
                    changes.extend(self.entity(&name, old, new));
                    kept.insert(new, (old, self.attributes(&name, old, new)));
                }
            }
        }

        // A change to an attribute is told once, at the highest entity that has it.
        let identity = |entity: EntityId, change: &Change| {
            (entity, change.kind, change.change, change.member.clone(), change.detail.clone())
        };
        let of_entity = |(&id, (_, found)): (&EntityId, &(EntityId, Vec<Change>))| {
            found.iter().map(|change| identity(id, change)).collect::<Vec<_>>()
        };
        let all: BTreeSet<_> = kept.iter().flat_map(of_entity).collect();
        let has_same =
            |entity: &EntityId, change: &Change| all.contains(&identity(*entity, change));

        for (&id, (_, found_changes)) in &kept {
            for change in found_changes.iter().filter(|change| {
                !self.new[id].ancestors().iter().any(|ancestor| has_same(ancestor, change))
            }) {
                let in_files = kept.iter().any(|(other, (old, _))| {
                    !self.old[*old].is_abstract
                        && self.new.is_a(*other, id)
                        && has_same(other, change)
                });
                changes.push(change.clone().files(change.breaks_files && in_files));
            }
        }
        changes
    }

    fn entity(&self, name: &str, old_id: EntityId, new_id: EntityId) -> Vec<Change> {
        let old = &self.old[old_id];
        let new = &self.new[new_id];
        let mut changes = Vec::new();
        if old.is_abstract != new.is_abstract {
            let detail = if new.is_abstract { "made abstract" } else { "no longer abstract" };
            changes.push(
                Change::new(Modified, "entity", name)
                    .saying(detail)
                    .files(new.is_abstract)
                    .rust(new.is_abstract),
            );
        }

        let named = |schema: &Schema, ids: &[EntityId]| {
            ids.iter().map(|&id| (schema[id].declared.name.clone(), ())).collect::<Vec<_>>()
        };
        for (supertype, pair) in
            pairs(named(self.old, &old.supertypes), named(self.new, &new.supertypes))
        {
            let is_lost =
                !self.new.entity_named(&supertype).is_some_and(|id| self.new.is_a(new_id, id));
            match pair {
                Pair::Added(()) => {
                    let added = self.new.entity_named(&supertype);
                    let breaks_files = added.is_some_and(|id| self.brings_constraints(old_id, id));
                    changes.push(
                        Change::new(Added, "supertype", name).of(&supertype).files(breaks_files),
                    )
                }
                Pair::Removed(()) => changes.push(
                    Change::new(Removed, "supertype", name)
                        .of(&supertype)
                        .files(is_lost)
                        .rust(is_lost),
                ),
                Pair::Kept(..) => {}
            }
        }

        changes.extend(self.subtype_constraints(name, old, new));
        let keys = |schema: &Schema, entity: &Entity| -> Vec<_> {
            let meaning = |rule: &UniqueRule| {
                rule.attributes
                    .iter()
                    .map(|&id| canonical::key(&schema[id].declared))
                    .collect::<BTreeSet<_>>()
            };
            entity
                .unique_rules
                .iter()
                .map(|rule| (rule.declared.clone(), format!("{:?}", meaning(rule))))
                .collect()
        };
        changes.extend(constraints("unique", name, keys(self.old, old), keys(self.new, new)));
        changes.extend(self.rules(name, &old.rules, &new.rules));
        changes
    }

    /// A subtype that comes or goes is its own change, so constraints are compared without those.
    pub(super) fn subtype_constraints(
        &self,
        name: &str,
        old: &Entity,
        new: &Entity,
    ) -> Option<Change> {
        let subtypes = |schema: &Schema, entity: &Entity| {
            entity
                .subtypes
                .iter()
                .map(|&id| canonical::key(&schema[id].declared))
                .collect::<BTreeSet<_>>()
        };

        let common = &subtypes(self.old, old) & &subtypes(self.new, new);
        let meanings = |schema: &Schema, entity: &Entity| -> BTreeSet<String> {
            let is_common = |id: EntityId| {
                !entity.subtypes.contains(&id)
                    || common.contains(&canonical::key(&schema[id].declared))
            };
            let binding =
                entity.constraints.iter().filter_map(|constraint| among(constraint, &is_common));
            binding
                .filter(|constraint| !matches!(constraint, Subtypes::Entity(_)))
                .map(|constraint| canonical::subtypes(schema, &constraint))
                .collect()
        };

        let old = meanings(self.old, old);
        let new = meanings(self.new, new);
        (old != new).then(|| {
            Change::new(Modified, "entity", name)
                .saying("other combinations of its subtypes are legal")
                .files(!new.is_subset(&old))
        })
    }
}

fn among(constraint: &Subtypes, is_kept: &dyn Fn(EntityId) -> bool) -> Option<Subtypes> {
    let (operands, combine): (_, fn(_) -> _) = match constraint {
        Subtypes::Entity(id) => return is_kept(*id).then_some(Subtypes::Entity(*id)),
        Subtypes::TotalOver(ids) => {
            return Some(Subtypes::TotalOver(
                ids.iter().copied().filter(|&id| is_kept(id)).collect(),
            ));
        }
        Subtypes::OneOf(operands) => (operands, Subtypes::OneOf),
        Subtypes::And(operands) => (operands, Subtypes::And),
        Subtypes::AndOr(operands) => (operands, Subtypes::AndOr),
    };
    let mut operands: Vec<_> =
        operands.iter().filter_map(|operand| among(operand, is_kept)).collect();
    if operands.len() > 1 { Some(combine(operands)) } else { operands.pop() }
}
