//! Whether each old entity has somewhere to go, and each attribute on either side is accounted for.

use super::cases::Case;
use super::{MOST_TO_COMPARE, Search};
use crate::base::suggest;
use crate::inspect::diff::Change;
use crate::inspect::diff::ChangeKind::{Added, Modified, Removed};
use crate::ir::conditions::Fact;
use crate::ir::*;
use express_runtime::__command::{FieldSource, Forecast, RecordOutcome};
use express_runtime::__private as rt;
use std::collections::BTreeSet;
use std::mem::discriminant;

impl<'a> Search<'a> {
    pub(super) fn case(&mut self, case: &Case, forecast: &mut Forecast<'_, '_>) {
        let name = &self.old[case.entity].declared.name;
        let head = Some(format!("ENTITY {name}"));
        match case.record.outcome {
            RecordOutcome::Lost => {
                let likely = self.likely_entity(case.entity);
                let advice = likely.map(|likely| format!("Perhaps: ENTITY {name} AS {likely};"));
                let advice = advice.into_iter().chain(["DROP SELF : 'why';".to_owned()]);
                self.add(Change::new(Removed, "entity", name), head, advice.collect());
            }
            RecordOutcome::Removed => {}
            RecordOutcome::Replaced => self.unplaced(case, &[]),
            RecordOutcome::Kept(target) => {
                let target = self.outline.new.entity_id(target);
                if self.new[target].is_abstract && !self.is_reported(name) {
                    let change = Change::new(Modified, "entity", name).saying("made abstract");
                    self.add(change, head, vec!["Name a subtype, with AS.".to_owned()]);
                }
                self.record(case, target, forecast);
            }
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
        let is_sure = |_: &&str| !wanted.is_empty();
        only.filter(is_sure).or(concrete.as_ref().map(name)).or(only).or(near.first().copied())
    }

    fn record(&mut self, case: &Case, target: EntityId, forecast: &mut Forecast<'_, '_>) {
        let outline = self.outline;
        let mut unfilled = Vec::new();
        let mut moves = Vec::new();
        for (position, (field, source)) in case.record.fields.iter().enumerate() {
            let field = outline.new.attribute_id(field);
            match source {
                FieldSource::Nothing => unfilled.push((position, field)),
                FieldSource::Expression => {}
                FieldSource::Attribute(source) => {
                    let source = outline.old.attribute_id(source);
                    moves.push((source, field));
                    self.attribute(case, source, field, forecast);
                }
            }
        }
        self.unplaced(case, &unfilled);
        for &(_, field) in unfilled.iter().filter(|(_, field)| !self.new.is_optional(*field)) {
            self.unfilled(case.entity, field);
        }
        self.constraints(case.entity, target, moves);
    }

    /// It is told of the highest old entity that gains the attribute.
    fn unfilled(&mut self, entity: EntityId, field: AttributeId) {
        let Self { old, new, .. } = *self;
        let name = &new[field].declared.name;
        if self.reports_attribute(entity, name) {
            return;
        }
        let gains_it = |&id: &EntityId| {
            let (usual, _) = self.counterparts.targets(old, &old.mapping.blocks, id);
            usual.is_some_and(|target| new.is_a(target, new[field].entity))
        };
        let highest = old[entity].ancestors().iter().copied().find(gains_it).unwrap_or(entity);
        let owner = &old[highest].declared.name;
        let change =
            Change::new(Added, "attribute", owner).of(name).saying(new.attribute_text(field));
        self.add(change, Some(format!("ENTITY {owner}")), vec![format!("{name} := ...;")]);
    }

    pub(super) fn reports_attribute(&self, entity: EntityId, name: &str) -> bool {
        let mut lineage = self.old[entity].lineage.iter();
        lineage.any(|&id| self.is_reported(&format!("{}.{name}", self.old[id].declared.name)))
    }

    /// What an expression makes of a value that it reads is known only when it runs.
    fn unplaced(&mut self, case: &Case, unfilled: &[(usize, AttributeId)]) {
        if case.record.unplaced.is_empty() {
            return;
        }
        let old = self.old;
        let read = read_by(old, case);
        let unplaced =
            case.record.unplaced.iter().map(|entry| self.outline.old.attribute_id(entry));
        let unplaced: BTreeSet<AttributeId> = unplaced.collect();
        let candidates = if unfilled.len() <= MOST_TO_COMPARE { unfilled } else { &[] };
        for (position, field) in old.fields(case.entity).into_iter().enumerate() {
            if unplaced.contains(&field.effective)
                && !read.contains(&field.original)
                && self.cases.admits(case, field.original, Fact::IsSet)
            {
                if self.overwritten(case, field.effective) {
                    continue;
                }
                let likely = self.likely_attribute((position, field.effective), candidates);
                self.removed_attribute(case.entity, field, likely);
            }
        }
    }

    /// Adds a gap if the attribute is still there, and an action gives it another value.
    fn overwritten(&mut self, case: &Case, attribute: AttributeId) -> bool {
        let name = &self.old[attribute].declared.name;
        let is_assigned = |(field, source): &(&rt::Attribute, FieldSource)| {
            !matches!(source, FieldSource::Nothing) && field.name().eq_ignore_ascii_case(name)
        };
        let fields = &case.record.fields;
        let is_overwritten = fields.len() <= MOST_TO_COMPARE && fields.iter().any(is_assigned);
        if is_overwritten {
            let owner = &self.old[self.old[attribute].entity].declared.name;
            let change = Change::new(Modified, "attribute", owner).of(name);
            let advice = ["DROP", "IGNORE"].map(|keyword| format!("{keyword} {name} : 'why';"));
            let detail = "an action overwrites it without reading it";
            self.add(change.saying(detail), Some(format!("ENTITY {owner}")), advice.to_vec());
        }
        is_overwritten
    }

    /// One with a name like its, or else one of the same sort at its position.
    fn likely_attribute(
        &self,
        (position, field): (usize, AttributeId),
        unfilled: &[(usize, AttributeId)],
    ) -> Option<&'a str> {
        let Self { old, new, .. } = *self;
        let name = |(_, id): &(usize, AttributeId)| new[*id].declared.name.as_str();
        let near = suggest::nearest(&old[field].declared.name, unfilled.iter().map(name));
        let sort = |schema: &Schema, id: AttributeId| discriminant(schema.base(&schema[id].ty));
        let is_in_its_place = |(place, id): &&(usize, AttributeId)| {
            *place == position && sort(new, *id) == sort(old, field)
        };
        near.first().copied().or(unfilled.iter().find(is_in_its_place).map(name))
    }

    /// It is told of the entity that declares it, unless that one keeps it.
    fn removed_attribute(&mut self, entity: EntityId, field: Member, likely: Option<&str>) {
        let Self { old, new, .. } = *self;
        let name = &old[field.effective].declared.name;
        let declaring = old[field.original].entity;
        let counterpart = self.counterparts.entity(&old[declaring].declared.name);
        let still_has_it = declaring != entity
            && counterpart
                .and_then(|id| new.find_attribute(id, name))
                .is_some_and(|kept| !new.is_derived(kept));
        let owner = &old[if still_has_it { entity } else { declaring }].declared.name;
        let advice = likely.map(|likely| format!("{likely} := {name};")).into_iter();
        let advice = advice.chain([format!("DROP {name} : 'why';")]).collect();
        let change = Change::new(Removed, "attribute", owner).of(name);
        self.add(change, Some(format!("ENTITY {owner}")), advice);
    }
}

/// The attributes that the expressions of a case read, themselves or in the functions that they call.
fn read_by(schema: &Schema, case: &Case) -> BTreeSet<AttributeId> {
    let running = case.record.expressions.iter();
    let expressions = running
        .filter_map(|&(block, action)| schema.mapping.blocks[block].actions[action].expression());
    let mut pending: Vec<Uses> = expressions.map(Uses::of_expression).collect();
    let mut called = BTreeSet::new();
    let mut read = BTreeSet::new();
    while let Some(uses) = pending.pop() {
        read.extend(uses.attributes.iter().map(|&id| schema[id].original));
        let by_name =
            uses.attribute_names.iter().filter_map(|name| schema.find_attribute(case.entity, name));
        read.extend(by_name.map(|id| schema[id].original));
        let callees = uses.calls.into_iter().filter(|&id| called.insert(id));
        pending.extend(callees.map(|id| Uses::of_algorithm(schema, &schema[id])));
    }
    read
}
