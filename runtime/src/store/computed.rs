//! Keeps what derived attributes computed, so that views can borrow it like anything else.

use super::{Record, Segment};
use crate::schema::Shape;
use foldhash::HashMap;
use std::sync::{Arc, Mutex, MutexGuard};

/// Rows from here on are computed, and so this is the limit on the rows of a model.
pub(crate) const COMPUTED: u32 = 1 << 31;

/// It only grows, until an edit empties it.
#[derive(Default)]
pub(crate) struct Computed {
    /// Each segment ends with the record given.
    records: boxcar::Vec<(Arc<Shape>, Segment, u32)>,
    /// From a row and an attribute's key to the computed row whose one value is the result.
    results: Mutex<HashMap<(u32, u32), u32>>,
}

impl Computed {
    pub fn record(&self, row: u32) -> Record<'_> {
        let (shape, segment, record) = &self.records[(row - COMPUTED) as usize];
        Record { shape, segment, values: segment.values(*record) }
    }

    pub fn push(&self, shape: Arc<Shape>, segment: Segment, record: u32) -> u32 {
        COMPUTED + self.records.push((shape, segment, record)) as u32
    }

    pub fn result(&self, key: (u32, u32)) -> Option<u32> {
        if self.records.is_empty() { None } else { self.results().get(&key).copied() }
    }

    pub fn keep_result(&self, key: (u32, u32), row: u32) {
        self.results().insert(key, row);
    }

    fn results(&self) -> MutexGuard<'_, HashMap<(u32, u32), u32>> {
        self.results.lock().unwrap_or_else(|poison| poison.into_inner())
    }

    pub fn clear(&mut self) {
        if !self.records.is_empty() {
            *self = Self::default();
        }
    }
}
