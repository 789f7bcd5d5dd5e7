//! Whether each old entity has somewhere to go, and each attribute on either side is accounted for.

use super::Search;
use super::values::Place;
use crate::base::suggest;
use crate::inspect::diff::Change;
use crate::inspect::diff::ChangeKind::{Added, Modified, Removed};
use crate::ir::mapping::{Action, Block, Left};
use crate::ir::*;
use std::collections::BTreeSet;
use std::mem::discriminant;

impl<'a> Search<'a> {
    fn blocks_for(&self, entity: EntityId) -> impl Iterator<Item = &'a Block> + use<'a> {
        let old = self.old;
        self.blocks.iter().filter(move |block| block.is_for(old, entity))
    }

    /// The action that takes every instance away, if one does.
    fn removal(&self, entity: EntityId) -> Option<&'a Action> {
        let unguarded = self.blocks_for(entity).filter(|block| block.guard.is_none());
        let is_a_fate = |action: &&Action| {
            matches!(action, Action::Become(_) | Action::Replace(_) | Action::Leave(Left::Whole, _))
        };
        let last = unguarded.flat_map(|block| &block.actions).filter(is_a_fate).last();
        last.filter(|action| !matches!(action, Action::Become(_)))
    }

    /// Each with the block whose condition leads there.
    fn targets(&self, entity: EntityId) -> Vec<(EntityId, Option<&'a Block>)> {
        let (usual, guarded) = self.counterparts.targets(self.old, self.blocks, entity);
        let usual = usual.filter(|_| self.removal(entity).is_none()).map(|target| (target, None));
        let guarded = guarded.into_iter().map(|(target, block)| (target, Some(block)));
        usual.into_iter().chain(guarded).collect()
    }

    pub(super) fn outcomes(&self) -> Vec<Vec<EntityId>> {
        let old = self.old;
        let mut outcomes = vec![Vec::new(); old.entities.len()];
        for entity in old.entity_ids().filter(|&id| !old[id].is_abstract) {
            for (target, _) in self.targets(entity) {
                for ancestor in &old[entity].lineage {
                    outcomes[ancestor.0].push(target);
                }
            }
        }
        outcomes
    }

    pub(super) fn entity(&mut self, entity: EntityId) {
        let name = &self.old[entity].declared.name;
        let targets = self.targets(entity);
        let usual = targets.iter().find(|(_, block)| block.is_none()).map(|(target, _)| *target);
        let head = Some(format!("ENTITY {name}"));
        match (self.removal(entity), usual) {
            (Some(Action::Replace(_)), _) => self.record(entity, None, None),
            (None, None) => {
                let advice = self
                    .likely_entity(entity)
                    .map(|likely| format!("Perhaps: ENTITY {name} AS {likely};"));
                let advice = advice.into_iter().chain(["DROP SELF : 'why';".to_owned()]);
                self.add(Change::new(Removed, "entity", name), head, advice.collect());
            }
            (None, Some(target)) if self.new[target].is_abstract && !self.is_reported(name) => {
                let change = Change::new(Modified, "entity", name).saying("made abstract");
                self.add(change, head, vec!["Name a subtype, with AS.".to_owned()]);
            }
            _ => {}
        }
        for (target, leading) in targets {
            self.record(entity, Some(target), leading);
        }
    }

    /// A new entity with the same attributes, one with a name like its, or its nearest supertype.
    fn likely_entity(&self, entity: EntityId) -> Option<&'a str> {
        let Self { old, new, .. } = *self;
        let fields = |schema: &Schema, id: EntityId| -> Vec<String> {
            let all = schema.fields(id).into_iter();
            all.map(|field| schema[field.effective].declared.name.to_ascii_lowercase()).collect()
        };
        let is_added = |id: &EntityId| old.entity_named(&new[*id].declared.name).is_none();
        let added: Vec<_> =
            new.entity_ids().filter(|&id| !new[id].is_abstract).filter(is_added).collect();
        let name = |id: &EntityId| new[*id].declared.name.as_str();
        let wanted = fields(old, entity);
        let alike: Vec<_> = added.iter().filter(|&&id| fields(new, id) == wanted).collect();
        let near = suggest::nearest(&old[entity].declared.name, added.iter().map(name));
        let mut supertypes = old[entity].ancestors().iter().rev();
        let supertype = supertypes.find_map(|&id| self.counterparts.entity(&old[id].declared.name));
        let only = if let [only] = alike[..] { Some(name(only)) } else { None };
        let concrete = supertype.filter(|&id| !new[id].is_abstract);
        concrete.as_ref().map(name).or(only).or(near.first().copied())
    }

    /// With no target, the instance is replaced by a value.
    fn record(&mut self, entity: EntityId, target: Option<EntityId>, leading: Option<&'a Block>) {
        let Self { old, new, .. } = *self;
        let is_sure = |block: &&Block| {
            block.guard.is_none() || leading.is_some_and(|led| std::ptr::eq(*block, led))
        };
        let sure: Vec<&Action> =
            self.blocks_for(entity).filter(is_sure).flat_map(|block| &block.actions).collect();
        let fields = target.map(|target| new.fields(target)).unwrap_or_default();
        let mut accounted = read_by(old, entity, &sure, |name| {
            fields.iter().any(|field| is_called(new, *field, name))
        });
        let mut unfilled = Vec::new();
        let mut moves = Vec::new();

        for &field in &fields {
            let last = sure.iter().rev().find_map(|action| match action {
                Action::Move(name, source) if is_called(new, field, name) => Some(Some(*source)),
                Action::Assign(name, _) if is_called(new, field, name) => Some(None),
                _ => None,
            });
            let member = |id| old.members(entity).into_iter().find(|member| member.original == id);
            let source = match last {
                Some(None) => continue,
                Some(Some(moved)) => member(moved),
                None => namesake(old, entity, new, field)
                    .filter(|member| !is_left(&sure, member.original)),
            };
            match source {
                Some(source) => {
                    accounted.insert(source.original);
                    moves.push((source.effective, field.effective));
                    let guarded = self.blocks_for(entity).filter(|block| block.guard.is_some());
                    self.attribute(&Place::new(self, entity, source, field, guarded));
                }
                None => unfilled.push(field),
            }
        }

        let old_fields = old.fields(entity);
        for (position, field) in old_fields.iter().enumerate() {
            if !accounted.contains(&field.original) && !is_left(&sure, field.original) {
                let at_its_place = fields.get(position).filter(|field| unfilled.contains(field));
                self.removed_attribute(entity, *field, at_its_place, &unfilled);
            }
        }
        for field in unfilled.into_iter().filter(|field| !new.is_optional(field.effective)) {
            let name = &new[field.effective].declared.name;
            let owner = &old[entity].declared.name;
            if !self.reports_attribute(entity, name) {
                let change = Change::new(Added, "attribute", owner).of(name);
                let change = change.saying(new.attribute_text(field.effective));
                self.add(change, Some(format!("ENTITY {owner}")), vec![format!("{name} := ...;")]);
            }
        }
        if let Some(target) = target {
            self.constraints(entity, target, &moves);
        }
    }

    pub(super) fn reports_attribute(&self, entity: EntityId, name: &str) -> bool {
        let mut lineage = self.old[entity].lineage.iter();
        lineage.any(|&id| self.is_reported(&format!("{}.{name}", self.old[id].declared.name)))
    }

    fn removed_attribute(
        &mut self,
        entity: EntityId,
        field: Member,
        at_its_place: Option<&Member>,
        unfilled: &[Member],
    ) {
        let Self { old, new, .. } = *self;
        let name = &old[field.effective].declared.name;
        let new_name = |field: &Member| new[field.effective].declared.name.as_str();
        // It is told of the entity that declares it, unless that one keeps it.
        let declaring = old[field.original].entity;
        let still_has_it = self
            .counterparts
            .entity(&old[declaring].declared.name)
            .is_some_and(|id| new.fields(id).iter().any(|kept| is_called(new, *kept, name)));
        let owner = &old[if still_has_it { entity } else { declaring }].declared.name;
        let near = suggest::nearest(name, unfilled.iter().map(new_name));
        let sort = |schema: &Schema, field: &Member| {
            discriminant(schema.base(&schema[field.effective].ty))
        };
        let at_its_place = at_its_place.filter(|placed| sort(new, placed) == sort(old, &field));
        let likely = near.first().copied().or(at_its_place.map(new_name));
        let advice = likely.map(|likely| format!("{likely} := {name};")).into_iter();
        let advice = advice.chain([format!("DROP {name} : 'why';")]).collect();
        self.add(
            Change::new(Removed, "attribute", owner).of(name),
            Some(format!("ENTITY {owner}")),
            advice,
        );
    }
}

pub(super) fn is_called(schema: &Schema, member: Member, name: &str) -> bool {
    let (owner, name) =
        name.split_once('.').map_or((None, name), |(owner, name)| (Some(owner), name));
    let is_its_owner = |owner| {
        schema.entity_named(owner).is_some_and(|id| schema.is_a(id, schema[member.original].entity))
    };
    [member.effective, member.original]
        .iter()
        .any(|&id| schema[id].declared.name.eq_ignore_ascii_case(name))
        && owner.is_none_or(is_its_owner)
}

pub(super) fn is_left(actions: &[&Action], attribute: AttributeId) -> bool {
    actions.iter().any(|action| match action {
        Action::Leave(Left::Attribute(left), _) | Action::Omit(left, _) => *left == attribute,
        _ => false,
    })
}

/// The explicit or derived attribute that a new one takes its value from, if nothing else is said.
fn namesake(old: &Schema, entity: EntityId, new: &Schema, field: Member) -> Option<Member> {
    let mut members = old.members(entity);
    members.retain(|member| {
        old.inverse_of(member.effective).is_none()
            && [field.effective, field.original]
                .iter()
                .any(|&id| is_called(old, *member, &new[id].declared.name))
    });
    if members.len() > 1 {
        let declaration = new.qualified_name(field.original);
        members.retain(|member| {
            old.qualified_name(member.original).eq_ignore_ascii_case(&declaration)
        });
    }
    members.pop()
}

/// The attributes of `entity` that some actions read, themselves or in the functions that they call.
fn read_by(
    schema: &Schema,
    entity: EntityId,
    actions: &[&Action],
    is_a_field: impl Fn(&str) -> bool,
) -> BTreeSet<AttributeId> {
    let running = actions
        .iter()
        .filter(|action| !matches!(action, Action::Assign(name, _) if !is_a_field(name)));
    let mut pending: Vec<Uses> =
        running.filter_map(|action| action.expression()).map(Uses::of_expression).collect();
    let mut called = BTreeSet::new();
    let mut read = BTreeSet::new();
    while let Some(uses) = pending.pop() {
        read.extend(uses.attributes.iter().map(|&id| schema[id].original));
        let by_name =
            uses.attribute_names.iter().filter_map(|name| schema.find_attribute(entity, name));
        read.extend(by_name.map(|id| schema[id].original));
        let callees = uses.calls.into_iter().filter(|&id| called.insert(id));
        pending.extend(callees.map(|id| Uses::of_algorithm(schema, &schema[id])));
    }
    read
}
