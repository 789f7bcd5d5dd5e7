//! The sets of names that TYPEOF gives. Each is made once, since all values of a sort share it.

use super::heap::Object;
use super::types::{Simple, simple_types};
use super::{Context, Data, Val};
use crate::order::Order;
use crate::schema::AggregateKind;
use foldhash::HashMap;
use std::rc::Rc;

/// In upper case, each with the length of what follows its schema.
pub(super) type Names = Rc<[(Rc<str>, usize)]>;

/// By the address of a shape, the index of a TYPE, and the simple types.
pub(super) type TypeNames = HashMap<(usize, Option<usize>, &'static [Simple]), Names>;

impl Context<'_> {
    pub fn type_of(&self, value: Val) -> Val {
        let shape = self.shape_of(value).map_or(0, |shape| (&raw const *shape).addr());
        let key = (shape, value.type_index(), simple_types(value));
        let known = self.type_names.borrow().get(&key).cloned();
        let names = known.unwrap_or_else(|| {
            let names = in_order(self.names_of_types(value));
            self.type_names.borrow_mut().insert(key, names.clone());
            names
        });
        self.spend(names.len());
        self.new_set_of_names(names)
    }

    fn names_of_types(&self, value: Val) -> Vec<String> {
        let mut names: Vec<String> =
            simple_types(value).iter().map(|simple| format!("{simple:?}")).collect();
        let schema = self.model.schema;
        for entity in self.shape_of(value).iter().flat_map(|shape| &shape.entities) {
            names.extend(schema.qualified_names(entity.known_as, entity.name()));
        }
        for named in schema.types().iter().filter(|named| self.is_type(value, named).is_true()) {
            names.extend(schema.qualified_names(named.known_as, named.name()));
        }
        names
    }

    pub(super) fn set_of_names(&self, names: Vec<String>) -> Val {
        self.new_set_of_names(in_order(names))
    }

    fn new_set_of_names(&self, names: Names) -> Val {
        let place = self.allocate(Object::Names(names), 0);
        Val::new(Data::Aggregate(place)).of_kind(Some(AggregateKind::Set))
    }

    #[inline]
    fn names_in(&self, aggregate: Val) -> Option<Names> {
        let Data::Aggregate(place) = aggregate.data() else { return None };
        match self.heap.borrow().get(place) {
            Object::Names(names) => Some(names.clone()),
            _ => None,
        }
    }

    /// As `find`, if the aggregate is such a set.
    #[inline]
    pub(super) fn find_name(
        &self,
        aggregate: Val,
        wanted: Val,
        accept: &dyn Fn(usize) -> bool,
    ) -> Option<Option<usize>> {
        Some(self.place_of_name(&self.names_in(aggregate)?, wanted, accept))
    }

    /// The elements of `some * aggregate`, if the aggregate is such a set.
    pub(super) fn names_among(&self, some: Val, aggregate: Val) -> Option<Vec<Val>> {
        let names = self.names_in(aggregate)?;
        let count = self.count(some)?;
        self.spend(count);
        let mut taken = Vec::new();
        let is_common = |element: &Val| {
            let place = self.place_of_name(&names, *element, &|place| !taken.contains(&place));
            taken.extend(place);
            place.is_some()
        };
        Some((0..count).map(|index| self.element(some, index)).filter(is_common).collect())
    }

    fn place_of_name(
        &self,
        names: &Names,
        wanted: Val,
        accept: &dyn Fn(usize) -> bool,
    ) -> Option<usize> {
        let text = self.text_of(wanted).filter(|_| matches!(wanted.data(), Data::Text(_)))?;
        let length = bare_length(&text);
        let is_match = |(place, (name, bare)): &(usize, &(Rc<str>, usize))| {
            *bare == length && self.model.schema.is_same_name(name, &text) && accept(*place)
        };
        names.iter().enumerate().find(is_match).map(|(place, _)| place)
    }
}

fn in_order(mut names: Vec<String>) -> Names {
    names.order();
    names.dedup();
    names.iter().map(|name| (name.to_ascii_uppercase().into(), bare_length(name))).collect()
}

fn bare_length(name: &str) -> usize {
    name.len() - name.bytes().position(|byte| byte == b'.').unwrap_or(0)
}
