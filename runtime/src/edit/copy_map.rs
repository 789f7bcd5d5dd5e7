//! What a copy follows, and what it has made.

use crate::diagnostic::{Error, ErrorKind, Result};
use crate::store::AnyModel;
use crate::value::{Id, NO_ROW};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;

/// The map from instances to their copies, which [`copy_from`](crate::AnyModel::copy_from) fills.
///
/// An instance that is in the map is not copied again: its copy is used. So copies that go through
/// one map share what they have in common, and [`insert`](Self::insert) lets an instance that is
/// already there stand for another.
#[derive(Clone, Debug, Default)]
pub struct CopyMap {
    pub(super) copies: BTreeMap<Id, Id>,
    /// The originals that the caller gave a counterpart, which no copy may change.
    pub(super) given: BTreeSet<Id>,
    pub(super) inverses: Vec<(String, Extent)>,
}

/// How much of an instance is copied when an inverse leads to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Extent {
    Whole,
    Trimmed,
}

impl CopyMap {
    /// An empty map that follows no inverse.
    pub fn new() -> Self {
        Self::default()
    }

    /// Also copies, with their closure, the instances in this inverse attribute of anything that is
    /// copied. The name is `Inverse` or `Entity.Inverse`.
    #[must_use]
    pub fn follow(mut self, inverse: &str) -> Self {
        self.inverses.push((inverse.to_owned(), Extent::Whole));
        self
    }

    /// As [`follow`](Self::follow), for a relationship that lists many instances: its copy lists
    /// only those that are in the map, and gains the others as they are copied.
    #[must_use]
    pub fn follow_trimmed(mut self, inverse: &str) -> Self {
        self.inverses.push((inverse.to_owned(), Extent::Trimmed));
        self
    }

    /// Has copies refer to `existing` where their originals refer to `original`.
    pub fn insert<T, U>(&mut self, original: Id<T>, existing: Id<U>) {
        self.copies.insert(original.untyped(), existing.untyped());
        self.given.insert(original.untyped());
    }

    /// The copy of an instance, or what stands for it.
    pub fn get<T>(&self, original: Id<T>) -> Option<Id<T>> {
        self.copies.get(&original.untyped()).map(|copy| copy.cast())
    }

    /// Refuses if an original that the caller gave is of another model than `source`.
    pub(super) fn check_originals(&self, source: &AnyModel) -> Result<()> {
        // Ids sort by model and then by row, so the two ends of each model's run settle it.
        let mut next = self.given.first();
        while let Some(first) = next {
            let end = Id::new(first.model, NO_ROW, u64::MAX);
            let last = self.given.range(..=end).next_back().unwrap_or(first);
            if let Some(foreign) = [first, last].into_iter().find(|id| !source.has_issued(**id)) {
                let message = format!(
                    "the map has {foreign} as an original, but that id is of another model than the source"
                );
                return Err(Error::new(ErrorKind::Id, message));
            }
            next = self.given.range((Bound::Excluded(end), Bound::Unbounded)).next();
        }
        Ok(())
    }

    /// Each original and its copy, in the originals' file order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Id, Id)> {
        self.copies.iter().map(|(original, copy)| (*original, *copy))
    }
}
