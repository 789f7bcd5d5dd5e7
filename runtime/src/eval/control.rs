//! Calls, loops, and the clauses of global rules.

use super::heap::Object;
use super::trace::{self, Trace};
use super::{Context, Data, Evidence, FALSE, Failure, UNSET, Val, int, real};
use crate::schema::{EntityType, Run};
use crate::value::Logical;

#[derive(Default)]
pub(super) struct Clauses {
    wanted: Vec<&'static str>,
    steps: i64,
    outcomes: Vec<(&'static str, Outcome)>,
    /// The notes and the doubt of the rule's body, which every clause starts from.
    after_body: Option<(trace::State, Option<&'static str>)>,
}

/// `None` if the clause holds.
type Outcome = Result<Option<Violation>, Failure>;

#[derive(Clone, Default)]
pub(crate) struct Violation {
    pub evidence: Evidence,
    pub doubt: Option<&'static str>,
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

    /// The values of a REPEAT's variable. There are none if a bound or the step is `?`.
    pub fn range(&self, from: Val, to: Val, by: Val) -> Range<'_> {
        if by.number() == Some(0.0) {
            self.fail("a REPEAT has a step of zero");
        }
        let traced = self.trace.is_on().then(|| (&self.trace, self.trace.open_loop()));
        Range { context: self, next: from, to, by, traced }
    }

    /// A CASE label.
    pub fn matches(&self, selector: Val, label: Val) -> bool {
        self.eq(selector, label).is_true()
    }

    /// Every instance of an entity, for a global rule or a mapping.
    pub fn population(&self, entity: &'static EntityType) -> Val {
        if self.trace.is_on() {
            self.note_population(entity);
        }
        let rows = self.model.population(entity).map(|instance| instance.row);
        let set = match self.conversions {
            // A mapping may ask for it once for each instance.
            Some(_) => {
                let mut known = self.populations.borrow_mut();
                let rows = known.entry(entity.index).or_insert_with(|| rows.collect()).clone();
                Val::new(Data::Aggregate(self.allocate(Object::Population(rows), 0)))
            }
            None => self.new_aggregate(rows.map(|row| Val::new(Data::Instance(row))).collect()),
        };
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
        let mut clauses = self.clauses.borrow_mut();
        let is_wanted = self.tick() && clauses.wanted.contains(&label);
        if is_wanted {
            self.steps.set(clauses.steps);
            let after_body = || (self.trace.save(), self.doubt.get());
            let (notes, doubt) = clauses.after_body.get_or_insert_with(after_body).clone();
            self.trace.restore(notes);
            self.doubt.set(doubt);
        }
        is_wanted
    }

    fn end_clause(&self, label: &'static str, result: Val) {
        let violation = || Violation { evidence: self.gather_evidence(), doubt: self.doubt.get() };
        let outcome = if self.tick() {
            Ok((result.logical() == Logical::False).then(violation))
        } else {
            Err(self.take_failure())
        };
        let mut clauses = self.clauses.borrow_mut();
        clauses.outcomes.push((label, outcome));
        self.steps.set(clauses.steps);
    }

    /// Runs a global rule, and gives an outcome for each of `labels`.
    pub(crate) fn run_clauses(
        &self,
        run: Run,
        labels: &[&'static str],
        steps: i64,
    ) -> Vec<Outcome> {
        let mut outcomes = self.run_wanted(run, labels, steps);
        let broken =
            labels.iter().zip(&mut outcomes).filter(|(_, outcome)| matches!(outcome, Ok(Some(_))));
        let (labels, broken): (Vec<&'static str>, Vec<_>) = broken.unzip();
        if !labels.is_empty() {
            self.trace.start();
            for (outcome, traced) in broken.into_iter().zip(self.run_wanted(run, &labels, steps)) {
                if let Ok(Some(_)) = traced {
                    *outcome = traced;
                }
            }
        }
        outcomes
    }

    fn run_wanted(&self, run: Run, labels: &[&'static str], steps: i64) -> Vec<Outcome> {
        self.clauses.replace(Clauses { wanted: labels.to_vec(), steps, ..Clauses::default() });
        let whole = self.evaluate(steps, || self.run(run, FALSE));
        let outcomes = self.clauses.take().outcomes;
        let never_reached = || {
            whole.clone().err().unwrap_or(Failure {
                reason: "the rule ended before it".into(),
                cause: super::Cause::Schema,
            })
        };
        let outcome = |label: &&str| {
            outcomes
                .iter()
                .find(|(reached, _)| reached == label)
                .map(|(_, outcome)| outcome.clone())
        };
        labels.iter().map(|label| outcome(label).unwrap_or_else(|| Err(never_reached()))).collect()
    }
}

pub struct Range<'c> {
    context: &'c dyn Ticking,
    next: Val,
    to: Val,
    by: Val,
    traced: Option<(&'c Trace, usize)>,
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
        let value = self.advance();
        if let Some((trace, level)) = self.traced {
            trace.end_turn(level, value.is_none());
        }
        value
    }
}

impl Range<'_> {
    #[inline]
    fn advance(&mut self) -> Option<Val> {
        let current = self.next;
        let is_within = match (current.data(), self.to.data(), self.by.data()) {
            (Data::Integer(at), Data::Integer(to), Data::Integer(by)) => {
                self.next = at.checked_add(by).map_or(UNSET, int);
                if by > 0 { at <= to } else { at >= to }
            }
            _ => {
                let at = current.number()?;
                let to = self.to.number()?;
                let by = self.by.number()?;
                self.next = real(at + by);
                if by > 0.0 { at <= to } else { at >= to }
            }
        };
        (is_within && self.context.take_step()).then_some(current)
    }
}
