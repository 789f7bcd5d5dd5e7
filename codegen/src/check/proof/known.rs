//! What is known of a value without running anything.

use crate::ir::{AttributeId, EntityId, TypeId};
use std::collections::{BTreeMap, BTreeSet};

/// Values may hold their like without end, so what is deeper than this could be anything.
const MAX_DEPTH: usize = 4;

/// All that a value may be, beside `?`, which any value may be.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Known {
    pub is_anything: bool,
    pub plain: BTreeSet<Plain>,
    /// What a constructor made, of exactly this entity, with its values by first declaration.
    pub made: BTreeMap<EntityId, BTreeMap<AttributeId, Known>>,
    pub aggregate: Option<Box<Elements>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Plain {
    Integer,
    Number,
    Boolean,
    Logical,
    String,
    Item(TypeId),
    /// An instance of the model.
    Instance(EntityId),
    /// The value of an attribute of an instance of the model, or an element so many levels inside.
    Held(AttributeId, usize),
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Elements {
    pub least: i64,
    /// `i64::MAX` sets no limit.
    pub most: i64,
    pub each: Known,
}

impl Known {
    pub fn anything() -> Self {
        Self { is_anything: true, ..Self::default() }
    }

    pub fn any_number_of(each: Self) -> Self {
        Elements { least: 0, most: i64::MAX, each }.into()
    }

    /// Adds all that `other` may be.
    pub fn widen(&mut self, other: Self) {
        self.widen_within(other, MAX_DEPTH);
    }

    fn widen_within(&mut self, other: Self, depth: usize) {
        if self.is_anything || other.is_anything || depth == 0 {
            *self = Self::anything();
            return;
        }
        self.plain.extend(other.plain);
        for (entity, values) in other.made {
            let held = self.made.entry(entity).or_default();
            for (attribute, value) in values {
                held.entry(attribute).or_default().widen_within(value, depth - 1);
            }
        }
        if let Some(more) = other.aggregate {
            let Elements { least, most, each } = *more;
            let empty = || Box::new(Elements { least, most, each: Self::default() });
            let elements = self.aggregate.get_or_insert_with(empty);
            elements.least = elements.least.min(least);
            elements.most = elements.most.max(most);
            elements.each.widen_within(each, depth - 1);
        }
    }
}

impl FromIterator<Self> for Known {
    fn from_iter<I: IntoIterator<Item = Self>>(all: I) -> Self {
        let mut union = Self::default();
        all.into_iter().for_each(|known| union.widen(known));
        union
    }
}

impl From<Plain> for Known {
    fn from(plain: Plain) -> Self {
        Self { plain: [plain].into(), ..Self::default() }
    }
}

impl From<Elements> for Known {
    fn from(elements: Elements) -> Self {
        Self { aggregate: Some(elements.into()), ..Self::default() }
    }
}
