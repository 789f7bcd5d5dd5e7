//! The rules, keys and inverses that a file did not have to meet before.

use super::Search;
use crate::inspect::diff::ChangeKind::{Added, Modified};
use crate::inspect::diff::attributes::limits_count;
use crate::inspect::diff::{Change, canonical};
use crate::ir::*;
use std::collections::BTreeSet;

/// Its kind, its owner and label, and what it means.
type Constraint<'s> = (&'static str, &'s str, &'s str, String);

impl Search<'_> {
    /// `moves` pairs each old attribute with the new one that takes its value.
    pub(super) fn constraints(
        &mut self,
        entity: EntityId,
        target: EntityId,
        moves: Vec<(AttributeId, AttributeId)>,
    ) {
        let Self { old, new, .. } = *self;
        if !self.compared.insert((entity, target, moves.clone())) {
            return;
        }
        let mention = |schema: &Schema, id: AttributeId| {
            format!(".{}(", canonical::key(&schema[id].declared))
        };
        let renames = moves.iter().map(|&(from, to)| (mention(old, from), mention(new, to)));
        // An attribute that is copied to another, and also stays, is not renamed.
        let (staying, mut renames): (Vec<_>, Vec<_>) = renames.partition(|(from, to)| from == to);
        let staying: BTreeSet<String> = staying.into_iter().map(|(name, _)| name).collect();
        renames.retain(|(from, _)| !staying.contains(from));
        let renamed = |meaning: String| {
            renames.iter().fold(meaning, |text, (from, to)| text.replace(from, to))
        };
        let before = old[entity].lineage.iter().flat_map(|&id| of_entity(old, id));
        let after = new[target].lineage.iter().flat_map(|&id| of_entity(new, id));
        // A new derived attribute matters by way of the rules that read it.
        let matters = |id: &AttributeId| {
            self.differ.observed.depends_on(*id)
                && old.find_attribute(entity, &new[*id].declared.name).is_some()
        };
        let before: BTreeSet<String> = before
            .chain(derived(old, entity).map(|id| derivation(old, id)))
            .map(|(.., meaning)| renamed(meaning))
            .collect();
        let after: Vec<_> = after
            .chain(derived(new, target).filter(matters).map(|id| derivation(new, id)))
            .collect();
        for (kind, owner, label, _) in
            after.into_iter().filter(|(.., meaning)| !before.contains(meaning))
        {
            let was_there =
                |id| of_entity(old, id).any(|(_, _, known, _)| known.eq_ignore_ascii_case(label));
            let how = if kind == "derived" || old.entity_named(owner).is_some_and(was_there) {
                Modified
            } else {
                Added
            };
            self.add_unless_reported(Change::new(how, kind, owner).of(label));
        }
    }

    /// Those of types and of the whole model, and the algorithms that rules call.
    pub(super) fn other_constraints(&mut self) {
        let Self { old, new, .. } = *self;
        for id in old.type_ids() {
            let Some(successor) = self.counterparts.type_for(old, &old.mapping.blocks, id) else {
                continue;
            };
            let meaning =
                |schema, rule: &Rule| canonical::expression(schema, &rule.body.expression);
            let before: BTreeSet<String> =
                old[id].rules.iter().map(|rule| meaning(old, rule)).collect();
            for rule in
                new[successor].rules.iter().filter(|rule| !before.contains(&meaning(new, rule)))
            {
                let owner = &new[successor].declared.name;
                self.add_unless_reported(Change::new(Added, "rule", owner).of(&rule.declared.name));
            }
        }
        let differ = self.differ;
        let combinations = old.entity_ids().filter_map(|id| {
            let name = &old[id].declared.name;
            differ.subtype_constraints(name, &old[id], &new[self.counterparts.entity(name)?])
        });
        let changes: Vec<Change> =
            combinations.chain(differ.algorithms()).chain(differ.observed_changes()).collect();
        for change in changes.into_iter().filter(|change| change.breaks_files) {
            self.add_unless_reported(change);
        }
    }
}

fn derived(schema: &Schema, entity: EntityId) -> impl Iterator<Item = AttributeId> {
    let members = schema.members(entity).into_iter().map(|member| member.effective);
    members.filter(|&id| schema.is_derived(id))
}

fn derivation(schema: &Schema, id: AttributeId) -> Constraint<'_> {
    let Attribute { declared, entity, role, .. } = &schema[id];
    let value = if let Role::Derived(body) = role {
        canonical::expression(schema, &body.expression)
    } else {
        String::new()
    };
    (
        "derived",
        &schema[*entity].declared.name,
        &declared.name,
        format!("{} is {value}", canonical::key(declared)),
    )
}

fn of_entity(schema: &Schema, id: EntityId) -> impl Iterator<Item = Constraint<'_>> {
    let entity = &schema[id];
    let owner = entity.declared.name.as_str();
    let rules = entity.rules.iter().map(move |rule| {
        ("rule", owner, &*rule.declared.name, canonical::expression(schema, &rule.body.expression))
    });
    let keys = entity.unique_rules.iter().map(move |rule| {
        let mentions =
            rule.attributes.iter().map(|&id| format!(".{}(", canonical::key(&schema[id].declared)));
        ("unique", owner, &*rule.declared.name, mentions.collect())
    });
    let inverses = entity.attributes.iter().filter_map(move |&id| {
        let forward = schema.inverse_of(id).filter(|_| limits_count(&schema[id].ty))?;
        let meaning = format!(
            "{} for {}",
            canonical::ty(schema, &schema[id].ty),
            canonical::key(&schema[forward].declared)
        );
        Some(("inverse", owner, &*schema[id].declared.name, meaning))
    });
    rules.chain(keys).chain(inverses)
}
