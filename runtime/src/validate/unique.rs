//! UNIQUE clauses, by hashing each instance's whole key.

use super::plan::{Plan, UniqueClause};
use super::rule;
use crate::diagnostic::{Finding, FindingKind};
use crate::eval::{Context, Data, Failure, UNSET, Val};
use crate::order::Order;
use crate::schema::Attribute;
use crate::store::AnyModel;
use crate::value::Logical;

/// Faults each instance that repeats the key of an earlier one or, given `only`, which is sorted,
/// each of those rows that shares its key with a row outside them or an earlier one.
pub(super) fn check(
    model: &AnyModel,
    plan: &Plan<'_>,
    clause: &UniqueClause,
    only: Option<&[u32]>,
) -> Vec<Finding> {
    let keys = Keys { context: Context::new(model), clause, steps: plan.steps };
    let is_wanted = |row: u32| only.is_none_or(|only| only.binary_search(&row).is_ok());
    let mut findings = Vec::new();

    let mut hashed = Vec::new();
    for instance in model.population(clause.entity) {
        match keys.hash(instance.row) {
            Ok(hash) => hashed.extend(hash.map(|hash| (hash, instance.row))),
            Err(_) if !is_wanted(instance.row) => {}
            Err(failure) => {
                let finding = rule::not_evaluated(Some(clause.name.clone()), failure.reason);
                findings.push(instance.attach_to(finding));
            }
        }
    }
    // Putting the wanted rows last makes them the repeats.
    hashed.sort_unstable_by_key(|&(hash, row)| (hash, is_wanted(row), row));

    for group in hashed.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1) {
        let mut distinct: Vec<u32> = Vec::new();
        for &(_, row) in group {
            match distinct.iter().find(|&&first| keys.are_same(first, row)) {
                Some(&first) if is_wanted(row) => findings.push(keys.repeat(first, row)),
                Some(_) => {}
                None => distinct.push(row),
            }
        }
    }
    // The order of hashes differs from run to run.
    findings.order_by_key(|finding| finding.instance);
    findings
}

/// Reads the keys of one clause.
struct Keys<'m> {
    context: Context<'m>,
    clause: &'m UniqueClause,
    steps: i64,
}

impl Keys<'_> {
    fn of(&self, row: u32) -> Vec<Val> {
        let instance = Val::new(Data::Instance(row));
        self.clause
            .attributes
            .iter()
            .map(|attribute| self.context.attr(instance, attribute))
            .collect()
    }

    /// `None` for a key with `?` in it, which equals no other.
    fn hash(&self, row: u32) -> Result<Option<u64>, Failure> {
        let mix = |hash: u64, &value: &Val| hash.rotate_left(17) ^ self.context.hash(value);
        self.context.evaluate(self.steps, || {
            let key = self.of(row);
            (!key.contains(&UNSET)).then(|| key.iter().fold(0, mix))
        })
    }

    fn are_same(&self, a: u32, b: u32) -> bool {
        // As in a SET, two choices of a SELECT differ even where their values are equal.
        let is_same = |((a, b), attribute): ((Val, Val), &&Attribute)| {
            let is_one_choice =
                attribute.ty().select().is_none() || a.type_index() == b.type_index();
            is_one_choice && self.context.identical(a, b) == Logical::True
        };
        let compare =
            || self.of(a).into_iter().zip(self.of(b)).zip(self.clause.attributes).all(is_same);
        self.context.evaluate(self.steps, compare).unwrap_or(false)
    }

    fn repeat(&self, first: u32, row: u32) -> Finding {
        let describe = || {
            let pairs = self.clause.attributes.iter().zip(self.of(row));
            let pair = |(attribute, value): (&&Attribute, Val)| {
                format!("{} = {}", attribute.name(), self.context.describe(value))
            };
            pairs.map(pair).collect::<Vec<_>>().join("; ")
        };
        let values = self.context.evaluate(self.steps, describe).unwrap_or_default();
        let model = self.context.model;
        let message = format!("{:?} also has {values}", model.at(first));
        let finding = Finding::error(FindingKind::Unique, "not-unique", message);
        let related = [model.at(first).identity()].into();
        model.at(row).attach_to(Finding {
            rule: Some(self.clause.name.clone()),
            related,
            ..finding
        })
    }
}
