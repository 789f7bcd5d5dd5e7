//! The rules, keys and inverses that a file did not have to meet before.

use super::Search;
use crate::inspect::diff::ChangeKind::{Added, Modified};
use crate::inspect::diff::attributes::limits_count;
use crate::inspect::diff::{Change, Differ, canonical};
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
        moves: &[(AttributeId, AttributeId)],
    ) {
        let Self { old, new, .. } = *self;
        let mention = |schema: &Schema, id: AttributeId| {
            format!(".{}(", canonical::key(&schema[id].declared))
        };
        let renames = moves.iter().map(|&(from, to)| (mention(old, from), mention(new, to)));
        let renames: Vec<_> = renames.filter(|(from, to)| from != to).collect();
        let renamed = |meaning: String| {
            renames.iter().fold(meaning, |text, (from, to)| text.replace(from, to))
        };
        let before = old[entity].lineage.iter().flat_map(|&id| of_entity(old, id));
        let before: BTreeSet<String> = before.map(|(.., meaning)| renamed(meaning)).collect();
        let after = new[target].lineage.iter().flat_map(|&id| of_entity(new, id));
        for (kind, owner, label, _) in after.filter(|(.., meaning)| !before.contains(meaning)) {
            let was_there =
                |id| of_entity(old, id).any(|(_, _, known, _)| known.eq_ignore_ascii_case(label));
            let how = if old.entity_named(owner).is_some_and(was_there) { Modified } else { Added };
            self.add_unless_reported(Change::new(how, kind, owner).of(label));
        }
    }

    /// Those of types and of the whole model, and the algorithms that rules call.
    pub(super) fn other_constraints(&mut self) {
        let Self { old, new, .. } = *self;
        for id in old.type_ids() {
            let Some(successor) = self.counterparts.type_for(old, self.blocks, id) else {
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
        let differ = Differ { old, new };
        let combinations = old.entity_ids().filter_map(|id| {
            let name = &old[id].declared.name;
            differ.subtype_constraints(name, &old[id], &new[self.counterparts.entity(name)?])
        });
        let changes: Vec<Change> = combinations.chain(differ.algorithms()).collect();
        for change in changes.into_iter().filter(|change| change.breaks_files) {
            self.add_unless_reported(change);
        }
    }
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
