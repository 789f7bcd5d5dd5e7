//! Calls, loops, and the clauses of global rules.

use super::{Context, Data, FALSE, Failure, UNSET, Val, int, real};
use crate::Logical;
use crate::schema::{EntityType, Run};
use foldhash::HashMap;

/// The most results that are remembered before all are forgotten.
const MAX_REMEMBERED: usize = 1 << 21;

/// The address and length of a function's name, and its arguments.
type Key = ((usize, usize), [Val; 2]);

#[derive(Default)]
pub(super) struct Remembered {
    results: HashMap<Key, Val>,
    /// An aggregate result is the place of its elements here.
    aggregates: Vec<Box<[Val]>>,
    weight: usize,
}

#[derive(Default)]
pub(super) struct Clauses {
    wanted: Vec<&'static str>,
    steps: i64,
    outcomes: Vec<(&'static str, Result<Option<String>, Failure>)>,
}

impl Context<'_> {
    /// The body of a function.
    #[inline]
    pub fn call(&self, body: impl FnOnce() -> Val) -> Val {
        let scope = self.open_scope();
        let result = self.call_procedure(body);
        self.close_scope(scope, result);
        result
    }

    /// The body of a procedure. It can write its caller's variables, so it frees nothing.
    #[inline]
    pub fn call_procedure(&self, body: impl FnOnce() -> Val) -> Val {
        self.deeper(body).unwrap_or(UNSET)
    }

    /// The body of a local algorithm that writes variables of the algorithms around it.
    pub fn call_nested(&self, body: impl FnOnce() -> Val) -> Val {
        let result = self.call_procedure(body);
        self.heap.borrow_mut().pin();
        result
    }

    /// The body of a function that searches the model, which rules ask the same of again and again.
    #[inline]
    pub fn call_remembered(
        &self,
        name: &'static str,
        arguments: [Val; 2],
        body: impl FnOnce() -> Val,
    ) -> Val {
        let key = ((name.as_ptr().addr(), name.len()), arguments);
        self.recall(key).unwrap_or_else(|| self.remember(key, self.call(body)))
    }

    fn recall(&self, key: Key) -> Option<Val> {
        let remembered = self.remembered.borrow();
        let result = *remembered.results.get(&key)?;
        let Data::Aggregate(place) = result.data() else { return Some(result) };
        let elements = remembered.aggregates[place as usize].to_vec();
        self.spend(elements.len());
        let Data::Aggregate(place) = self.new_aggregate(elements).data() else { return None };
        Some(result.with_elements(place))
    }

    fn remember(&self, key: Key, result: Val) -> Val {
        if key.1.iter().any(|argument| argument.is_in_heap()) {
            return result;
        }
        let is_plain_aggregate = result.is_aggregate() && result.bounds_place().is_none();
        let elements = is_plain_aggregate.then(|| self.to_vec(result));
        let is_self_contained = match &elements {
            Some(elements) => !elements.iter().any(|element| element.is_in_heap()),
            None => !result.is_in_heap(),
        };
        if is_self_contained && self.tick() {
            let mut remembered = self.remembered.borrow_mut();
            if remembered.weight > MAX_REMEMBERED {
                *remembered = Remembered::default();
            }
            let mut kept = result;
            if let Some(elements) = elements {
                kept = result.with_elements(remembered.aggregates.len() as u32);
                remembered.weight += elements.len() / 4;
                remembered.aggregates.push(elements.into());
            }
            remembered.weight += 1;
            remembered.results.insert(key, kept);
        }
        result
    }

    /// The values of a REPEAT's variable. There are none if a bound or the step is `?`.
    pub fn range(&self, from: Val, to: Val, by: Val) -> Range<'_> {
        if by.number() == Some(0.0) {
            self.fail("a REPEAT has a step of zero");
        }
        Range { context: self, next: from, to, by }
    }

    /// A CASE label.
    pub fn matches(&self, selector: Val, label: Val) -> bool {
        self.eq(selector, label).is_true()
    }

    /// Every instance of an entity, for a global rule.
    pub fn population(&self, entity: &'static EntityType) -> Val {
        let instances = self.model.population::<crate::Instance<'_>>(entity);
        let set = self.new_aggregate(
            instances.map(|instance| Val::new(Data::Instance(instance.row))).collect(),
        );
        set.of_kind(Some(crate::schema::AggregateKind::Set))
    }

    /// One WHERE clause of a global rule. Each has its own steps and its own failure.
    #[inline]
    pub fn clause(&self, label: &'static str, condition: impl FnOnce() -> Val) {
        if self.begin_clause(label) {
            let result = self.call(condition);
            self.end_clause(label, result);
        }
    }

    fn begin_clause(&self, label: &'static str) -> bool {
        let clauses = self.clauses.borrow();
        let is_wanted = self.tick() && clauses.wanted.contains(&label);
        if is_wanted {
            self.steps.set(clauses.steps);
            self.trace.start(true);
        }
        is_wanted
    }

    fn end_clause(&self, label: &'static str, result: Val) {
        let evidence = self.trace.finish();
        let outcome = if self.tick() {
            Ok((result.logical() == Logical::False).then_some(evidence))
        } else {
            Err(self.take_failure())
        };
        let mut clauses = self.clauses.borrow_mut();
        clauses.outcomes.push((label, outcome));
        self.steps.set(clauses.steps);
    }

    /// Runs a global rule. For each of `labels`: `None` if it holds, or else what it saw.
    pub(crate) fn run_clauses(
        &self,
        run: Run,
        labels: &[&'static str],
        steps: i64,
    ) -> Vec<Result<Option<String>, Failure>> {
        self.clauses.replace(Clauses { wanted: labels.to_vec(), steps, outcomes: Vec::new() });
        let whole = self.evaluate(steps, || self.run(run, FALSE));
        let outcomes = self.clauses.take().outcomes;
        let never_reached = || {
            whole.clone().err().unwrap_or(Failure {
                reason: "the rule ended before it".into(),
                is_exhaustion: false,
            })
        };
        let outcome = |label: &&str| {
            outcomes.iter().find(|(own, _)| own == label).map(|(_, outcome)| outcome.clone())
        };
        labels.iter().map(|label| outcome(label).unwrap_or_else(|| Err(never_reached()))).collect()
    }
}

pub struct Range<'c> {
    context: &'c dyn Ticking,
    next: Val,
    to: Val,
    by: Val,
}

/// Hides the model's lifetime from `Range`.
trait Ticking {
    fn take_step(&self) -> bool;
}

impl Ticking for Context<'_> {
    fn take_step(&self) -> bool {
        self.tick()
    }
}

impl Iterator for Range<'_> {
    type Item = Val;

    fn next(&mut self) -> Option<Val> {
        let current = self.next;
        let is_within = match (current.data(), self.to.data(), self.by.data()) {
            (Data::Integer(at), Data::Integer(to), Data::Integer(by)) => {
                self.next = at.checked_add(by).map_or(UNSET, int);
                if by > 0 { at <= to } else { at >= to }
            }
            _ => {
                let (at, to, by) = (current.number()?, self.to.number()?, self.by.number()?);
                self.next = real(at + by);
                if by > 0.0 { at <= to } else { at >= to }
            }
        };
        (is_within && self.context.take_step()).then_some(current)
    }
}
