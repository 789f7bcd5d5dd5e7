//! Keeps costly results, which a schema's rules ask for again and again.

use super::join::STRANGER;
use super::{Context, Data, UNSET, Val};
use crate::schema::Attribute;
use foldhash::HashMap;
use std::cell::Cell;

/// A derivation of fewer steps than this is quicker to repeat than to keep.
const WORTH_KEEPING: i64 = 24;

/// The most results that are remembered before all are forgotten.
const MAX_REMEMBERED: usize = 1 << 21;

/// How many cheap derived values are at hand, each until another takes its place.
const RECENT: usize = 64;

/// By row and attribute.
pub(super) type Recent = [Cell<((u32, u32), Val)>; RECENT];

pub(super) fn nothing_recent() -> Recent {
    [const { Cell::new(((u32::MAX, u32::MAX), UNSET)) }; RECENT]
}

/// The address and length of a function's name, and its arguments.
type Key = ((usize, usize), [Val; 2]);

#[derive(Default)]
pub(super) struct Remembered {
    results: HashMap<Key, Val>,
    /// The results that a misspelt name could bear on.
    doubts: HashMap<Key, &'static str>,
    /// What each call with the stranger met.
    met: HashMap<Key, Box<[u32]>>,
    /// An aggregate result is the place of its elements here.
    aggregates: Vec<Box<[Val]>>,
    /// By row and attribute.
    derived: HashMap<(u32, u32), Val>,
    weight: usize,
}

impl Context<'_> {
    /// The body of a function that searches the model, which rules ask the same of again and again.
    #[inline]
    pub fn call_remembered(
        &self,
        name: &'static str,
        arguments: [Val; 2],
        body: impl FnOnce() -> Val,
    ) -> Val {
        if self.trace.is_following() {
            return self.call(body);
        }
        let key = ((name.as_ptr().addr(), name.len()), arguments);
        let was_traced = self.trace.is_on();
        // What is recalled takes no notes, so neither does what is not.
        let result = self.trace.muted(|| {
            self.recall_result(key).unwrap_or_else(|| {
                let outer_doubt = self.doubt.take();
                let met_before = self.met.borrow().len();
                let result = self.remember(key, self.call(body), met_before);
                self.doubt.set(outer_doubt.or(self.doubt.get()));
                result
            })
        });
        if was_traced {
            self.note_search(name, arguments[0], result);
        }
        result
    }

    fn recall_result(&self, key: Key) -> Option<Val> {
        let remembered = self.remembered.borrow();
        let result = *remembered.results.get(&key)?;
        if !remembered.doubts.is_empty()
            && let Some(reason) = remembered.doubts.get(&key)
        {
            self.doubt.set(Some(reason));
        }
        if key.1.contains(&STRANGER)
            && let Some(met) = remembered.met.get(&key)
        {
            self.spend(met.len());
            self.met.borrow_mut().extend(met);
        }
        let Data::Aggregate(place) = result.data() else { return Some(result) };
        let elements = remembered.aggregates[place as usize].to_vec();
        self.spend(elements.len());
        let Data::Aggregate(place) = self.new_aggregate(elements).data() else { return None };
        Some(result.with_elements(place))
    }

    fn remember(&self, key: Key, result: Val, met_before: usize) -> Val {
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
            if key.1.contains(&STRANGER) {
                let mut met = self.met.borrow_mut().split_off(met_before);
                met.sort_unstable();
                met.dedup();
                self.met.borrow_mut().extend(&met);
                remembered.weight += 1 + met.len() / 8;
                remembered.met.insert(key, met.into());
            }
            remembered.weight += 1;
            remembered.results.insert(key, kept);
            remembered.doubts.extend(self.doubt.get().map(|reason| (key, reason)));
        }
        result
    }

    /// Makes a chain of derivations linear, and so too a loop over `this.derived[i]`.
    #[inline]
    pub(super) fn derive_remembered(
        &self,
        owner: Val,
        attribute: &Attribute,
        derive: impl FnOnce() -> Val,
    ) -> Val {
        let Data::Instance(row) = owner.data() else { return derive() };
        let key = (row, attribute.key());
        let recent = &self.recent[(row as usize ^ key.1 as usize) % RECENT];
        if recent.get().0 == key {
            self.tick();
            return recent.get().1;
        }

        let steps = self.steps.get();
        let kept = self.remembered.borrow().derived.get(&key).copied();
        kept.or_else(|| self.heap.borrow().derived(key)).unwrap_or_else(|| {
            let value = derive();
            if steps.saturating_sub(self.steps.get()) >= WORTH_KEEPING && self.tick() {
                self.keep_derived(key, value);
            } else if !value.is_in_heap() && self.doubt.get().is_none() && self.steps.get() >= 0 {
                recent.set((key, value));
            }
            value
        })
    }

    fn keep_derived(&self, key: (u32, u32), value: Val) {
        let mut remembered = self.remembered.borrow_mut();
        if value.is_in_heap() {
            self.heap.borrow_mut().keep_derived(key, value);
        } else if remembered.derived.len() < MAX_REMEMBERED {
            remembered.derived.insert(key, value);
        }
    }
}
