//! Tells one model's ids from another's, and lets a clone share those of the instances it began with.

use std::sync::atomic::{AtomicU32, Ordering};

/// An id bears the token of the model that first had its row.
pub(crate) struct Tokens {
    current: u32,
    /// For each model that this one descends from, oldest first: where its rows end, and its token.
    inherited: Vec<(u32, u32)>,
}

impl Tokens {
    pub fn new() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(1);
        Self { current: NEXT.fetch_add(1, Ordering::Relaxed), inherited: Vec::new() }
    }

    /// For a clone of a model with this many rows.
    pub fn for_clone(&self, rows: u32) -> Self {
        let mut inherited = self.inherited.clone();
        if rows > inherited.last().map_or(0, |&(end, _)| end) {
            inherited.push((rows, self.current));
        }
        Self { inherited, ..Self::new() }
    }

    #[inline]
    pub fn of_row(&self, row: u32) -> u32 {
        let owner = self.inherited.partition_point(|&(end, _)| end <= row);
        self.inherited.get(owner).map_or(self.current, |&(_, token)| token)
    }

    /// What no other model has.
    pub fn identity(&self) -> u32 {
        self.current
    }

    /// Only a file has dangling references, and the first model read it.
    #[inline]
    pub fn of_dangling(&self) -> u32 {
        self.of_row(0)
    }
}
