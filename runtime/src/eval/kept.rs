//! Aggregates that a function keeps part of the way through, under all that they depend on.

use super::join::STRANGER;
use super::{Context, Data, UNSET, Val};
use foldhash::HashMap;

/// The most elements that are kept before all are forgotten.
const MOST_KEPT: usize = 1 << 21;

#[derive(Default)]
pub(super) struct Kept {
    /// Each aggregate, for its kind and type, with its elements.
    aggregates: HashMap<Vec<Input>, (Val, Box<[Val]>)>,
    weight: usize,
}

#[derive(PartialEq, Eq, Hash)]
enum Input {
    Plain(Val),
    /// With the index of its type.
    Text(String, Option<usize>),
}

impl Context<'_> {
    /// What was kept under the elements of `key`, or `?`.
    pub fn recall(&self, key: Val) -> Val {
        let kept = self.kept.borrow();
        let found = self.inputs(key).and_then(|inputs| kept.aggregates.get(&inputs));
        let Some((aggregate, elements)) = found else { return UNSET };
        self.spend(elements.len());
        match self.new_aggregate(elements.to_vec()).data() {
            Data::Aggregate(place) => aggregate.with_elements(place),
            _ => UNSET,
        }
    }

    /// Gives `value` back, and keeps it if it is an aggregate that will outlast this evaluation.
    pub fn keep(&self, key: Val, value: Val) -> Val {
        if !value.is_aggregate() || value.bounds_place().is_some() || self.doubt.get().is_some() {
            return value;
        }
        let elements = self.to_vec(value);
        if let Some(inputs) = self.inputs(key)
            && !elements.iter().any(|element| element.is_in_heap())
            && self.tick()
        {
            let mut kept = self.kept.borrow_mut();
            if kept.weight > MOST_KEPT {
                *kept = Kept::default();
            }
            kept.weight += 16 + elements.len();
            kept.aggregates.insert(inputs, (value, elements.into()));
        }
        value
    }

    /// `None` while notes are taken, which must not depend on what happens to be kept.
    fn inputs(&self, key: Val) -> Option<Vec<Input>> {
        (!self.trace.sees_reads()).then_some(())?;
        let input = |value: Val| match value.data() {
            Data::Text(_) => {
                Some(Input::Text(self.text_of(value)?.to_string(), value.type_index()))
            }
            _ => (!value.is_in_heap() && value != STRANGER).then_some(Input::Plain(value)),
        };
        self.to_vec(key).into_iter().map(input).collect()
    }
}
