//! The ways that a mapping's conditions can come out for each entity, and what the runtime would
//! do in each.

use crate::interpret::Outline;
use crate::ir::conditions::{Conditions, Fact, Sample};
use crate::ir::mapping::{Block, Subject};
use crate::ir::*;
use express_runtime::__command::{Assumptions, Forecast, RecordForecast, RecordOutcome};
use express_runtime::__private as rt;
use std::collections::BTreeSet;

/// The instances of one entity to which the same blocks apply.
pub(super) struct Case {
    pub entity: EntityId,
    /// The places of those blocks in the mapping.
    pub applying: Vec<usize>,
    pub record: RecordForecast,
}

pub(super) struct Cases<'a> {
    old: &'a Schema,
    outline: &'a Outline,
    pub all: Vec<Case>,
    /// For each old entity: itself and its subtypes, each with all that it may become.
    targets: Vec<BTreeSet<(EntityId, EntityId)>>,
}

impl<'a> Cases<'a> {
    pub fn new(old: &'a Schema, outline: &'a Outline, forecast: &Forecast<'_, '_>) -> Self {
        let targets = vec![BTreeSet::new(); old.entities.len()];
        let mut cases = Self { old, outline, all: Vec::new(), targets };
        for entity in old.entity_ids().filter(|&id| !old[id].is_abstract) {
            for applying in cases.applying(Subject::Entity(entity), None) {
                let record = forecast.record(outline.old.tables.entity(entity), &applying);
                if let RecordOutcome::Kept(target) = record.outcome {
                    for ancestor in &old[entity].lineage {
                        cases.targets[ancestor.0].insert((entity, outline.new.entity_id(target)));
                    }
                }
                cases.all.push(Case { entity, applying, record });
            }
        }
        cases
    }

    /// Whether an instance can be in `case` when `fact` is true of its attribute.
    pub fn admits(&self, case: &Case, attribute: AttributeId, fact: Fact) -> bool {
        let fact = Some((Some(attribute), fact));
        self.applying(Subject::Entity(case.entity), fact).contains(&case.applying)
    }

    /// Each set of blocks that can apply together, by their places.
    fn applying(
        &self,
        subject: Subject,
        fact: Option<(Option<AttributeId>, Fact)>,
    ) -> Vec<Vec<usize>> {
        let old = self.old;
        let is_for_it = |(_, block): &(usize, &Block)| match subject {
            Subject::Entity(id) => block.is_for(old, id),
            Subject::Type(id) => old.chain(id).any(|kin| block.subject == Subject::Type(kin)),
        };
        let blocks: Vec<_> = old.mapping.blocks.iter().enumerate().filter(is_for_it).collect();
        let guards: Vec<_> = blocks.iter().filter_map(|(_, block)| block.guard.as_ref()).collect();
        let entity = if let Subject::Entity(id) = subject { Some(id) } else { None };
        let mut conditions = Conditions::new(old, entity, guards.iter().copied());
        if let Some((attribute, fact)) = fact {
            conditions = conditions.given(attribute, fact);
        }
        // Where there are too many to go through, none is taken to hold, and then each by itself.
        let alone = |only: usize| (1..=guards.len()).map(|place| place == only).collect();
        let combinations =
            conditions.combinations().unwrap_or_else(|| (0..=guards.len()).map(alone).collect());
        let places = |holding: Vec<bool>| {
            let mut holding = holding.into_iter();
            let applying = blocks
                .iter()
                .filter(|(_, block)| block.guard.is_none() || holding.next() == Some(true));
            applying.map(|(place, _)| *place).collect()
        };
        combinations.into_iter().map(places).collect()
    }
}

impl Assumptions for Cases<'_> {
    fn targets(
        &self,
        old: &rt::EntityType,
    ) -> Vec<(&'static rt::EntityType, &'static rt::EntityType)> {
        let Outline { old: before, new: after, .. } = self.outline;
        let pairs = self.targets[before.entity_id(old).0].iter();
        pairs.map(|&(from, to)| (before.tables.entity(from), after.tables.entity(to))).collect()
    }

    fn conditions_met(&self, old: &rt::NamedType, item: Option<&str>) -> Vec<Vec<usize>> {
        let fact = item.map_or(Fact::IsSet, |item| Fact::Is(Sample::Item(item.to_owned())));
        self.applying(Subject::Type(self.outline.old.type_id(old)), Some((None, fact)))
    }
}
