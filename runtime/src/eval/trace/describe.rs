//! A value, in a few words.

use super::Shown;
use crate::diagnostic::{MOST_RELATED, brief_list, excerpt};
use crate::eval::{Context, Data, Val};

/// What is done on the side gets this many steps.
const STEPS_ASIDE: i64 = 1_000_000;

impl Context<'_> {
    /// Runs `work` so that it neither spends the evaluation's steps nor makes it fail.
    pub(super) fn shielded<T>(&self, work: impl FnOnce() -> T) -> T {
        let steps = self.steps.replace(STEPS_ASIDE);
        let failure = self.failure.take();
        let doubt = self.doubt.get();
        let result = work();
        self.steps.set(steps);
        self.failure.replace(failure);
        self.doubt.set(doubt);
        result
    }

    /// As `shielded`, and with no notes taken.
    pub(in crate::eval) fn aside<T>(&self, work: impl FnOnce() -> T) -> T {
        self.trace.muted(|| self.shielded(work))
    }

    pub(crate) fn describe(&self, value: Val) -> String {
        self.aside(|| self.describe_within(value, 3))
    }

    pub(super) fn shown(&self, value: Val) -> Shown {
        let elements = |count: usize| {
            self.aside(|| (0..count.min(MOST_RELATED)).map(|at| self.element(value, at)).collect())
        };
        let values: Vec<Val> = self.count(value).map_or_else(|| vec![value], elements);
        let row = |value: Val| match value.data() {
            Data::Instance(row) => Some(row),
            _ => None,
        };
        Shown { text: self.describe(value), rows: values.into_iter().filter_map(row).collect() }
    }

    fn describe_within(&self, value: Val, depth: usize) -> String {
        let text = || excerpt(self.text_of(value).as_deref().unwrap_or_default());
        match value.data() {
            Data::Unset => "?".to_owned(),
            Data::Logical(logical) => logical.to_string(),
            Data::Integer(integer) => integer.to_string(),
            Data::Real(real) => format!("{real:?}"),
            Data::Item(..) => format!(".{}.", self.item_name(value)),
            Data::Instance(row) => format!("{:?}", self.model.at(row)),
            Data::Text(_) => format!("'{}'", text()),
            Data::Binary(_) => format!("%{}", text()),
            Data::Constructed(_) => self
                .shape_of(value)
                .map(|shape| format!("a constructed {}", shape.name))
                .unwrap_or_default(),
            Data::Aggregate(_) => {
                let count = self.count(value).unwrap_or(0);
                let shown = if depth == 0 { 0 } else { count };
                let each = |index| self.describe_within(self.element(value, index), depth - 1);
                brief_list(count, (0..shown).map(each))
            }
        }
    }
}
