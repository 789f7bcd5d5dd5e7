//! Finding values in aggregates: by a scan in small ones, and by hashing in large ones.

use super::heap::{Elements, HashIndex, Object, Text};
use super::{Context, Data, FALSE, TRUE, UNKNOWN, Val, not};
use crate::store::ValueRef;
use crate::value::Logical;
use foldhash::{HashMap, HashSet};
use std::hash::BuildHasher;
use std::sync::LazyLock;

const MOST_TO_SCAN: usize = 16;
const MOST_STRINGS_TO_SCAN: usize = 48;
const MOST_TO_SCAN_IN_THE_MODEL: usize = 64;

/// By the address of a stored list: its rows, if it holds nothing else.
pub(super) type Members = HashMap<usize, Option<HashSet<u32>>>;

static HASHER: LazyLock<foldhash::quality::RandomState> = LazyLock::new(Default::default);

impl Context<'_> {
    /// `element IN aggregate`
    pub fn is_in(&self, element: Val, aggregate: Val) -> Val {
        self.trace_comparison(element, aggregate, self.contains(aggregate, element).into())
    }

    pub(super) fn contains(&self, aggregate: Val, element: Val) -> Logical {
        let Data::Aggregate(place) = aggregate.data() else { return Logical::Unknown };
        if element.is_unset() {
            return Logical::Unknown;
        }
        if let Data::Instance(row) = element.data()
            && let Some(holds) = self.has_member(place, row)
        {
            return holds.into();
        }
        if let Some(holds) = self.has_string(place, element) {
            return holds.into();
        }
        if let Some(found) = self.find_name(aggregate, element, &|_| true) {
            return found.is_some().into();
        }
        if self.find(aggregate, element, |_| true).is_some() {
            return Logical::True;
        }
        let indexed = self
            .heap
            .borrow_mut()
            .elements(place)
            .and_then(|elements| elements.index.as_ref().map(|index| index.has_unset));
        let scan = || {
            (0..self.count(aggregate).unwrap_or(0))
                .any(|index| self.element(aggregate, index).is_unset())
        };
        if indexed.unwrap_or_else(scan) { Logical::Unknown } else { Logical::False }
    }

    /// For the short sets of strings that rules collect, to see whether a name comes twice.
    fn has_string(&self, place: u32, wanted: Val) -> Option<bool> {
        let heap = self.heap.borrow();
        let plain = |value: Val| match value.data() {
            Data::Text(text_place)
                if let Object::Text(Text::Borrowed(text)) = heap.get(text_place) =>
            {
                Some(*text)
            }
            _ => None,
        };
        let wanted = plain(wanted)?;
        let Object::Elements(elements) = heap.get(place) else { return None };
        (elements.values.len() <= MOST_STRINGS_TO_SCAN).then_some(())?;
        self.spend(elements.values.len());
        elements
            .values
            .iter()
            .try_fold(false, |holds, &element| Some(holds | (plain(element)? == wanted)))
    }

    /// Whether it is short, and holds only instances or only strings, of which no two are the same.
    pub(super) fn is_plainly_a_set(&self, aggregate: Val) -> bool {
        let Data::Aggregate(place) = aggregate.data() else { return false };
        let heap = self.heap.borrow();
        let Object::Elements(Elements { values, .. }) = heap.get(place) else { return false };
        let differ = |one: Val, other: Val| match (one.data(), other.data()) {
            (Data::Instance(one), Data::Instance(other)) => one != other,
            (Data::Text(one), Data::Text(other)) => matches!(
                (heap.get(one), heap.get(other)),
                (Object::Text(Text::Borrowed(one)), Object::Text(Text::Borrowed(other))) if one != other
            ),
            _ => false,
        };
        let is_new = |(index, value): (usize, &Val)| {
            values[..index].iter().all(|earlier| differ(*earlier, *value))
        };
        values.len() <= MOST_TO_SCAN && !self.trace.is_on() && values.iter().enumerate().all(is_new)
    }

    /// For a long list of references in the model, which rules ask of once for each of its members.
    fn has_member(&self, place: u32, row: u32) -> Option<bool> {
        let Object::Stored { values, .. } = *self.heap.borrow().get(place) else { return None };
        (values.len() > MOST_TO_SCAN_IN_THE_MODEL).then_some(())?;
        let mut members = self.members.borrow_mut();
        let rows = members.entry(values.cells.as_ptr().addr()).or_insert_with(|| {
            let known = |value: ValueRef<'_>| match value {
                ValueRef::Instance(instance) if !instance.shape().has_unknown_entity => {
                    Some(instance.row)
                }
                _ => None,
            };
            self.spend(values.len());
            values.iter().map(known).collect()
        });
        Some(rows.as_ref()?.contains(&row))
    }

    /// A large aggregate of the model copied to the heap, where it can be indexed.
    pub(super) fn in_heap(&self, aggregate: Val) -> Val {
        let Data::Aggregate(place) = aggregate.data() else { return aggregate };
        let is_large = match self.heap.borrow().get(place) {
            Object::Stored { values, .. } => values.len() > MOST_TO_SCAN,
            Object::Population(rows) => rows.len() > MOST_TO_SCAN,
            _ => false,
        };
        if is_large { self.map(aggregate, &|element| element) } else { aggregate }
    }

    /// The index of an element that is `:=:` to `wanted` and that `accept` takes.
    pub(super) fn find(
        &self,
        aggregate: Val,
        wanted: Val,
        accept: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let Data::Aggregate(place) = aggregate.data() else { return None };
        if let Some(found) = self.find_name(aggregate, wanted, &accept) {
            return found;
        }
        let count = self.count(aggregate)?;
        let is_match = |index: &usize| {
            self.tick()
                && accept(*index)
                && self.identical(self.element(aggregate, *index), wanted) == Logical::True
        };

        let take_index =
            || Some(self.heap.borrow_mut().elements(place)?.index.take().unwrap_or_default());
        let Some(mut index): Option<Box<HashIndex>> =
            (count > MOST_TO_SCAN).then(take_index).flatten()
        else {
            return (0..count).find(is_match);
        };

        for position in index.previous.len()..count {
            let element = self.element(aggregate, position);
            index.has_unset |= element.is_unset();
            let previous = index.last.insert(self.hash(element), position as u32);
            index.previous.push(previous);
        }

        let candidates =
            std::iter::successors(index.last.get(&self.hash(wanted)).copied(), |&at| {
                index.previous[at as usize]
            });
        let found = candidates.map(|at| at as usize).find(is_match);
        self.heap.borrow_mut().elements(place)?.index = Some(index);
        found
    }

    /// Equal for values that are `:=:`.
    pub(crate) fn hash(&self, value: Val) -> u64 {
        self.hash_with(value, &|entity| entity)
    }

    fn hash_with(&self, value: Val, entity: &dyn Fn(Val) -> Val) -> u64 {
        match value.data() {
            Data::Unset => 0,
            Data::Logical(logical) => logical as u64,
            Data::Integer(_) | Data::Real(_) => {
                HASHER.hash_one(value.number().map(|number| (number + 0.0).to_bits()))
            }
            Data::Item(..) => HASHER.hash_one(self.item_name(value)),
            Data::Instance(_) | Data::Constructed(_) => match entity(value) {
                same if same == value => HASHER.hash_one(value),
                summary => self.hash_with(summary, &|_| super::UNSET),
            },
            // Type names match in any case and under two schemas, so only their last part counts.
            Data::Text(_) | Data::Binary(_) => self.text_of(value).map_or(0, |text| {
                let is_name = text.starts_with(|first: char| first.is_ascii_alphabetic())
                    && text.split_once('.').is_some_and(|(_, rest)| {
                        rest.starts_with(|first: char| first.is_ascii_alphabetic())
                    });
                let text = if is_name {
                    text.split_once('.').map_or(&*text, |(_, rest)| rest)
                } else {
                    &text
                };
                HASHER.hash_one(text.to_ascii_lowercase())
            }),
            // A sum, since an unordered aggregate can equal an ordered one.
            Data::Aggregate(_) => {
                let each = |element| self.deeper(|| self.hash_with(element, entity)).unwrap_or(0);
                HASHER.hash_one(self.to_vec(value).into_iter().map(each).fold(0, u64::wrapping_add))
            }
        }
    }

    pub fn value_in(&self, aggregate: Val, wanted: Val) -> Val {
        if !aggregate.is_aggregate() || wanted.is_unset() {
            return UNKNOWN;
        }
        self.to_vec(aggregate)
            .into_iter()
            .fold(FALSE, |found, element| found.or_else(|| self.eq(element, wanted)))
    }

    pub fn value_unique(&self, aggregate: Val) -> Val {
        if !aggregate.is_aggregate() {
            return UNKNOWN;
        }
        // An entity is hashed by its own values, and not by those of the entities it refers to.
        let own_values = |entity: Val| {
            let shape = self.shape_of(entity);
            let slots = shape
                .iter()
                .flat_map(|shape| shape.slots.iter().flatten())
                .filter(|slot| !slot.effective.is_derived());
            self.new_aggregate(slots.map(|slot| self.attr(entity, slot.original)).collect())
        };

        let elements = self.to_vec(aggregate);
        let mut result = if elements.len() > 1 && elements.iter().any(|element| element.is_unset())
        {
            UNKNOWN
        } else {
            TRUE
        };

        let mut hashed: Vec<_> = elements
            .into_iter()
            .map(|element| (self.hash_with(element, &own_values), element))
            .collect();
        hashed.sort_by_key(|(hash, _)| *hash);

        for group in hashed.chunk_by(|a, b| a.0 == b.0) {
            for (index, &(_, a)) in group.iter().enumerate() {
                for &(_, b) in group[..index].iter().take_while(|_| self.tick()) {
                    result = result.and(not(self.eq(a, b)));
                    if result == FALSE {
                        if self.trace.is_on() {
                            self.note_repeat(a);
                        }
                        return FALSE;
                    }
                }
            }
        }
        result
    }
}
