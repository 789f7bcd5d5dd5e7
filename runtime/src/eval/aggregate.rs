//! Reading, building and combining aggregates.

use super::heap::{Object, Text};
use super::{Context, Data, UNSET, Val, int};
use crate::schema::AggregateKind::{Array, Bag, List, Set};
use crate::schema::Type;
use crate::value::Logical;

impl Context<'_> {
    /// `[a, b]`
    pub fn list(&self, elements: &[Val]) -> Val {
        self.new_aggregate(elements.to_vec())
    }

    /// `[a : n, b : m]`
    pub fn repeated(&self, elements: &[(Val, Val)]) -> Val {
        let mut values = Vec::new();
        for &(element, count) in elements {
            let count = count.integer().filter(|count| *count >= 0);
            match count.map(|count| usize::try_from(count).unwrap_or(usize::MAX)) {
                Some(count) if self.has_room_for(values.len().saturating_add(count)) => {
                    values.resize(values.len() + count, element)
                }
                _ => return UNSET,
            }
        }
        self.new_aggregate(values)
    }

    #[inline]
    pub(super) fn count(&self, value: Val) -> Option<usize> {
        let Data::Aggregate(place) = value.data() else { return None };
        match self.heap.borrow().get(place) {
            Object::Stored { values, .. } => Some(values.len()),
            Object::Elements(elements) => Some(elements.values.len()),
            Object::Superseded { length, .. } => Some(*length),
            Object::Names(names) => Some(names.len()),
            Object::Population(rows) => Some(rows.len()),
            _ => None,
        }
    }

    /// Counted from 0. `?` if there is none.
    #[inline]
    pub(super) fn element(&self, aggregate: Val, index: usize) -> Val {
        let Data::Aggregate(place) = aggregate.data() else { return UNSET };
        let heap = self.heap.borrow();
        match *heap.get(place) {
            Object::Elements(ref elements) => elements.values.get(index).copied().unwrap_or(UNSET),
            Object::Stored { values, ty, owner } => {
                drop(heap);
                let element = ty.map_or(&Type::Generic, |ty| &ty.element);
                let load = |&cell| self.load_cell(values.segment, cell, element, owner);
                values.cells.get(index).map_or(UNSET, load)
            }
            _ => {
                drop(heap);
                self.rare_element(place, index).unwrap_or(UNSET)
            }
        }
    }

    #[inline(never)]
    fn rare_element(&self, place: u32, index: usize) -> Option<Val> {
        let mut heap = self.heap.borrow_mut();
        if let Object::Population(rows) = heap.get(place) {
            return Some(Val::new(Data::Instance(*rows.get(index)?)));
        }
        let Object::Names(names) = heap.get(place) else {
            return heap.elements(place)?.values.get(index).copied();
        };
        let name = Text::Name(names.get(index)?.0.clone());
        drop(heap);
        Some(self.new_text(name))
    }

    pub(super) fn to_vec(&self, aggregate: Val) -> Vec<Val> {
        let count = self.count(aggregate).unwrap_or(0);
        self.spend(count);
        if let Data::Aggregate(place) = aggregate.data()
            && let Object::Elements(elements) = self.heap.borrow().get(place)
        {
            return elements.values.clone();
        }
        (0..count).map(|index| self.element(aggregate, index)).collect()
    }

    /// An EXPRESS index as one counted from 0, if it is in range.
    #[inline]
    pub(super) fn offset(&self, aggregate: Val, index: Val) -> Option<usize> {
        let offset =
            usize::try_from(index.integer()?.checked_sub(self.first_index(aggregate))?).ok()?;
        (offset < self.count(aggregate)?).then_some(offset)
    }

    /// `value[index]`
    pub fn index(&self, value: Val, index: Val) -> Val {
        if !value.is_aggregate() {
            return self.slice(value, index, index);
        }
        let element = self.offset(value, index).map_or(UNSET, |offset| self.element(value, offset));
        if self.trace.sees_reads() {
            self.note_element(value, index, element);
        }
        element
    }

    pub fn sizeof(&self, value: Val) -> Val {
        self.count(value).map_or(UNSET, |count| int(count as i64))
    }

    pub fn loindex(&self, value: Val) -> Val {
        if value.is_aggregate() { int(self.first_index(value)) } else { UNSET }
    }

    pub fn hiindex(&self, value: Val) -> Val {
        self.count(value)
            .map_or(UNSET, |count| int(self.first_index(value).saturating_add(count as i64 - 1)))
    }

    pub fn query(&self, source: Val, condition: &dyn Fn(Val) -> Val) -> Val {
        if self.trace.is_on() && source.is_aggregate() {
            return self.traced_query(condition, |noting| self.select(source, noting));
        }
        self.select(source, condition)
    }

    /// `SIZEOF(QUERY(...))`, without building the selection.
    pub fn count_where(&self, source: Val, condition: &dyn Fn(Val) -> Val) -> Val {
        if self.trace.is_on() || source.kind() == Some(Array) {
            return self.sizeof(self.query(source, condition));
        }
        let Some(count) = self.count(source) else { return UNSET };
        let indexes = (0..count).take_while(|_| self.tick());
        int(indexes.filter(|&index| self.holds(self.element(source, index), condition)).count()
            as i64)
    }

    #[inline]
    fn holds(&self, element: Val, condition: impl FnOnce(Val) -> Val) -> bool {
        let scope = self.open_scope();
        let holds = !element.is_unset() && condition(element).is_true();
        self.close_scope(scope, UNSET);
        holds
    }

    #[inline]
    fn select(&self, source: Val, mut condition: impl FnMut(Val) -> Val) -> Val {
        let Some(count) = self.count(source) else { return UNSET };
        let mut selected = Vec::new();
        for index in (0..count).take_while(|_| self.tick()) {
            let element = self.element(source, index);
            let holds = self.holds(element, &mut condition);
            // An array keeps its size, with `?` for what was not selected.
            if holds || source.kind() == Some(Array) {
                selected.push(if holds { element } else { UNSET });
            }
        }
        let result = self.new_aggregate(selected).of_kind(source.kind());
        result.with_bounds(source.bounds_place().filter(|_| source.kind() == Some(Array)))
    }

    pub(super) fn with_element(&self, aggregate: Val, element: Val) -> Val {
        let is_set = aggregate.kind() == Some(Set);
        let is_repeat = is_set && self.contains(aggregate, element) == Logical::True;
        if is_set && self.trace.is_on() {
            self.note_member(element, is_repeat);
        }
        if is_repeat { aggregate } else { self.changed(aggregate, None, element) }
    }

    /// An operand as the elements that it adds or takes away.
    fn operand(&self, value: Val, other: Val) -> Vec<Val> {
        let nesting = |mut value| {
            std::iter::from_fn(|| {
                let is_aggregate = Val::is_aggregate(value);
                value = self.element(value, 0);
                is_aggregate.then_some(())
            })
            .take(64)
            .count()
        };
        let is_element = !value.is_aggregate()
            || self.count(value) != Some(0) && nesting(value) < nesting(other);
        if is_element { vec![value] } else { self.to_vec(value) }
    }

    pub(super) fn union(&self, left: Val, right: Val) -> Val {
        if left.kind().is_some() && !right.is_aggregate() {
            return self.with_element(left, right);
        }
        if left.kind().is_some() && self.count(right) == Some(0) {
            return left;
        }
        let kind = left.kind().or(right.kind());
        let start = match left.kind() {
            Some(_) => left,
            None => self.as_kind_of(self.new_aggregate(self.operand(left, right)), kind),
        };
        let elements = self.operand(right, left);
        if !self.has_room_for(self.count(start).unwrap_or(0).min(elements.len()) + elements.len()) {
            return UNSET;
        }
        elements.into_iter().fold(start, |union, element| self.with_element(union, element))
    }

    fn as_kind_of(&self, value: Val, kind: Option<crate::schema::AggregateKind>) -> Val {
        if kind == Some(Set) { self.as_set(value) } else { value.of_kind(kind) }
    }

    /// Pairs each element of `left` with a different one of `right` that is the same, where it can.
    pub(super) fn paired(&self, left: Val, right: Val) -> Vec<(Val, bool)> {
        self.pair_up(left, right).0
    }

    /// As `paired`, and which elements of `right` were taken.
    fn pair_up(&self, left: Val, right: Val) -> (Vec<(Val, bool)>, Vec<bool>) {
        let right = self.in_heap(right);
        let mut used = vec![false; self.count(right).unwrap_or(0)];
        let mut pair = |element| {
            // Values of two choices of a select can be equal, so one of the same type is taken first.
            let is_alike = |index: usize| {
                !used[index] && self.element(right, index).type_index() == Val::type_index(element)
            };
            let found = self
                .find(right, element, is_alike)
                .or_else(|| self.find(right, element, |index| !used[index]));
            found.map(|index| used[index] = true).is_some()
        };
        let pairs = self.to_vec(left).into_iter().map(|element| (element, pair(element))).collect();
        (pairs, used)
    }

    pub(super) fn difference(&self, left: Val, right: Val) -> Val {
        let (_, is_taken) = self.pair_up(self.new_aggregate(self.operand(right, left)), left);
        let kept = self.to_vec(left).into_iter().zip(is_taken).filter(|(_, is_taken)| !is_taken);
        self.new_aggregate(kept.map(|(element, _)| element).collect()).of_kind(left.kind())
    }

    pub(super) fn intersection(&self, left: Val, right: Val) -> Val {
        let kind = if left.kind() == Some(Set) || right.kind() == Some(Set) { Set } else { Bag };
        if let Some(common) = self.names_among(left, right) {
            return self.new_aggregate(common).of_kind(Some(kind));
        }
        let common = self.paired(left, right).into_iter().filter(|(_, is_paired)| *is_paired);
        self.new_aggregate(common.map(|(element, _)| element).collect()).of_kind(Some(kind))
    }

    /// The list with `element` after `position`. The procedure INSERT.
    pub fn insert(&self, list: Val, element: Val, position: Val) -> Val {
        let (Some(count), Some(position)) = (self.count(list), position.integer()) else {
            return UNSET;
        };
        match usize::try_from(position) {
            _ if element.is_unset() => UNSET,
            Ok(position) if position == count => self.changed(list, None, element),
            Ok(position) if position < count => {
                let mut values = self.to_vec(list);
                values.insert(position, element);
                self.new_aggregate(values).of_kind(Some(List))
            }
            _ => self.fail(format!("INSERT at position {position} of a list of {count}")),
        }
    }

    /// The list without the element at `position`. The procedure REMOVE.
    pub fn remove(&self, list: Val, position: Val) -> Val {
        let (Some(count), Some(number)) = (self.count(list), position.integer()) else {
            return UNSET;
        };
        let Some(offset) = self.offset(list, position) else {
            return self.fail(format!("REMOVE at position {number} of a list of {count}"));
        };
        let mut values = self.to_vec(list);
        values.remove(offset);
        self.new_aggregate(values).of_kind(Some(List))
    }
}
