//! Strings, aggregates and constructed entities, for the length of one evaluation.
//!
//! Values never change, yet `s := s + x` in a loop must not copy `s` each time. So the new value
//! takes the elements and changes them in place, and the old one becomes a note of how to undo
//! that. It is rebuilt only if it is read again, which is rare.

use super::type_names::Names;
use super::{Context, Data, UNSET, Val};
use crate::schema::{Aggregate, Attribute, Shape};
use crate::store::Values;
use foldhash::HashMap;
use std::rc::Rc;
use std::sync::Arc;

/// The most values that one evaluation may hold at a time.
const MAX_WEIGHT: usize = 32 << 20;

/// The place of the one empty aggregate, which is never freed or changed.
const EMPTY: u32 = 0;

pub(super) struct Heap<'m> {
    objects: Vec<Object<'m>>,
    /// What lies below outlives the present scope, so it is never changed in place.
    floor: usize,
    /// What lies below may be held by a variable of any scope, so it is not freed either.
    pinned: usize,
    /// Derived values that lie here, by row and attribute, and the size of the heap that holds each.
    derived: Vec<((u32, u32), Val, usize)>,
    weight: usize,
}

pub(super) enum Object<'m> {
    Text(Text<'m>),
    /// An aggregate in the model, whose elements are converted as they are read.
    Stored {
        values: Values<'m>,
        ty: Option<&'static Aggregate>,
        owner: Val,
    },
    Elements(Elements),
    /// From TYPEOF or ROLESOF.
    Names(Names),
    /// Every instance of an entity, shared between evaluations.
    Population(Rc<[u32]>),
    Superseded {
        newer: u32,
        length: usize,
        undo: Option<(usize, Val)>,
    },
    Bounds(Bounds),
    Constructed(Rc<Constructed>),
    /// What a mapping makes of the new schema: the entity or type, and its arguments.
    Created(&'static str, Vec<Val>),
}

#[derive(Clone)]
pub(super) enum Text<'m> {
    Borrowed(&'m str),
    Made(Rc<str>),
    /// From TYPEOF or ROLESOF. Case does not count when it is compared.
    Name(Rc<str>),
}

#[derive(Default)]
pub(super) struct Elements {
    pub values: Vec<Val>,
    pub index: Option<Box<HashIndex>>,
}

/// Finds the elements that have a hash. It covers the first `previous.len()` of them.
#[derive(Default)]
pub(super) struct HashIndex {
    pub last: HashMap<u64, u32>,
    /// For each element, the one before it with the same hash.
    pub previous: Vec<Option<u32>>,
    pub has_unset: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Bounds {
    Known(Val, Val),
    Declared(&'static Aggregate, Val),
}

pub(super) struct Constructed {
    /// Borrowed, since threads that all count its references wait for each other.
    pub shape: &'static Arc<Shape>,
    /// By original declaration.
    pub values: Vec<(&'static Attribute, Val)>,
}

#[derive(Clone, Copy)]
pub(super) struct Scope {
    floor: usize,
    weight: usize,
}

impl std::ops::Deref for Text<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Self::Borrowed(text) => text,
            Self::Made(text) | Self::Name(text) => text,
        }
    }
}

impl Default for Heap<'_> {
    fn default() -> Self {
        let objects = vec![Object::Elements(Elements::default())];
        Self { objects, floor: 1, pinned: 0, derived: Vec::new(), weight: 0 }
    }
}

impl<'m> Heap<'m> {
    #[inline]
    pub fn clear(&mut self) {
        self.objects.truncate(1);
        self.derived.clear();
        self.floor = 1;
        self.pinned = 0;
        self.weight = 0;
    }

    /// Only the latest few are searched, which is what a loop needs.
    #[inline]
    pub fn derived(&self, key: (u32, u32)) -> Option<Val> {
        self.derived
            .iter()
            .rev()
            .take(8)
            .find(|(kept_key, ..)| *kept_key == key)
            .map(|(_, value, _)| *value)
    }

    pub fn keep_derived(&mut self, key: (u32, u32), value: Val) {
        self.derived.push((key, value, self.objects.len()));
    }

    pub fn pin(&mut self) {
        self.pinned = self.objects.len();
    }

    #[inline]
    pub fn get(&self, place: u32) -> &Object<'m> {
        &self.objects[place as usize]
    }

    /// The elements at `place`, unless they are in the model.
    #[inline]
    pub fn elements(&mut self, place: u32) -> Option<&mut Elements> {
        if let Object::Superseded { .. } = self.get(place) {
            self.rebuild(place);
        }
        if let Object::Elements(elements) = &mut self.objects[place as usize] {
            Some(elements)
        } else {
            None
        }
    }

    #[cold]
    fn rebuild(&mut self, place: u32) {
        let mut at = place;
        let mut shortest = usize::MAX;
        let mut undos = Vec::new();
        while let Object::Superseded { newer, length, undo } = self.get(at) {
            at = *newer;
            shortest = shortest.min(*length);
            undos.extend(*undo);
        }
        let Object::Elements(newest) = self.get(at) else { return };
        let mut values = newest.values[..shortest].to_vec();
        for (index, old) in undos.into_iter().rev().filter(|(index, _)| *index < shortest) {
            values[index] = old;
        }
        self.weight += values.len();
        self.objects[place as usize] = Object::Elements(Elements { values, index: None });
    }

    /// Appends `value`, or puts it at `index`, without copying. `None` if the elements are not ours to take.
    fn supersede(&mut self, place: u32, index: Option<usize>, value: Val) -> Option<Elements> {
        if (place as usize) < self.floor.max(self.pinned) {
            return None;
        }
        let mut elements = std::mem::take(self.elements(place)?);
        let length = elements.values.len();
        let undo =
            index.map(|index| (index, std::mem::replace(&mut elements.values[index], value)));
        match undo {
            Some(_) => elements.index = None,
            None => elements.values.push(value),
        }
        self.objects[place as usize] =
            Object::Superseded { newer: self.objects.len() as u32, length, undo };
        Some(elements)
    }
}

impl<'m> Context<'m> {
    #[inline(always)]
    pub(super) fn allocate(&self, object: Object<'m>, weight: usize) -> u32 {
        let mut heap = self.heap.borrow_mut();
        heap.objects.push(object);
        heap.weight += 4 + weight;
        if heap.weight > MAX_WEIGHT {
            self.out_of_memory();
        }
        heap.objects.len() as u32 - 1
    }

    #[cold]
    fn out_of_memory(&self) -> Val {
        self.give_up(
            format!("it holds more than the limit of {MAX_WEIGHT} values").into(),
            super::Cause::Exhaustion,
        )
    }

    /// Whether a value this large may be made. If not, the evaluation has failed.
    pub(super) fn has_room_for(&self, weight: usize) -> bool {
        if weight > MAX_WEIGHT {
            self.out_of_memory();
        }
        self.spend(weight / 8)
    }

    #[inline]
    pub(super) fn new_aggregate(&self, values: Vec<Val>) -> Val {
        // A trace tells values apart by their places.
        if values.is_empty() && !self.trace.is_on() {
            return Val::new(Data::Aggregate(EMPTY));
        }
        let weight = values.len();
        Val::new(Data::Aggregate(
            self.allocate(Object::Elements(Elements { values, index: None }), weight),
        ))
    }

    /// `aggregate` with `value` appended or, given an index that is in range, put there.
    pub(super) fn changed(&self, aggregate: Val, index: Option<usize>, value: Val) -> Val {
        let Data::Aggregate(place) = aggregate.data() else { return UNSET };
        let taken = self.heap.borrow_mut().supersede(place, index, value);
        let (elements, weight) = taken.map(|elements| (elements, 1)).unwrap_or_else(|| {
            let mut values = self.to_vec(aggregate);
            match index {
                Some(index) => values[index] = value,
                None => values.push(value),
            }
            let weight = values.len();
            (Elements { values, index: None }, weight)
        });
        aggregate.with_elements(self.allocate(Object::Elements(elements), weight))
    }

    #[inline]
    pub(super) fn open_scope(&self) -> Scope {
        let mut heap = self.heap.borrow_mut();
        let outer = Scope { floor: heap.floor, weight: heap.weight };
        heap.floor = heap.objects.len();
        outer
    }

    /// Frees what the scope made, unless its result may need it.
    #[inline]
    pub(super) fn close_scope(&self, outer: Scope, result: Val) {
        let mut heap = self.heap.borrow_mut();
        if !result.is_in_heap() && heap.pinned <= heap.floor {
            let floor = heap.floor;
            heap.objects.truncate(floor);
            while heap.derived.pop_if(|(.., size)| *size > floor).is_some() {}
            heap.weight = outer.weight;
        }
        heap.floor = outer.floor;
    }
}
