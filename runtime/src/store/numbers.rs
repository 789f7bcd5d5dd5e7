//! From instance numbers to rows.

use foldhash::HashMap;

/// Finds the row of `#number`: in a table for low numbers and by hashing for the rest, so that
/// memory follows the count of instances.
#[derive(Clone, Default)]
pub(crate) struct Numbers {
    /// The row plus one, or zero.
    dense: Vec<u32>,
    sparse: HashMap<u64, u32>,
    /// The later rows of each number that is defined more than once.
    duplicates: HashMap<u64, Vec<u32>>,
}

impl Numbers {
    pub fn with_room_for(count: usize, highest: u64) -> Self {
        let size = highest.min(count as u64 * 8 + 1024) as usize + 1;
        Self { dense: vec![0; size], ..Self::default() }
    }

    #[inline]
    pub fn row(&self, number: u64) -> Option<u32> {
        match usize::try_from(number).ok().and_then(|number| self.dense.get(number)) {
            Some(entry) => entry.checked_sub(1),
            None => self.sparse.get(&number).copied(),
        }
    }

    #[inline]
    pub fn add(&mut self, number: u64, row: u32) {
        if self.row(number).is_some() {
            self.duplicates.entry(number).or_default().push(row);
        } else {
            self.point(number, Some(row));
        }
    }

    /// Returns the row that takes over the number, if one does.
    pub fn remove(&mut self, number: u64, row: u32) -> Option<u32> {
        let is_first = self.row(number) == Some(row);
        let mut later = self.duplicates.remove(&number).unwrap_or_default();
        later.retain(|&other| other != row);
        let heir = (is_first && !later.is_empty()).then(|| later.remove(0));
        if is_first {
            self.point(number, heir);
        }
        if !later.is_empty() {
            self.duplicates.insert(number, later);
        }
        heir
    }

    /// Undoes `remove`. Returns whether the row takes the number back from another.
    pub fn restore(&mut self, number: u64, row: u32) -> bool {
        let Some(first) = self.row(number) else {
            self.point(number, Some(row));
            return false;
        };
        self.point(number, Some(first.min(row)));
        let later = self.duplicates.entry(number).or_default();
        later.push(first.max(row));
        later.sort_unstable();
        row < first
    }

    #[inline]
    fn point(&mut self, number: u64, row: Option<u32>) {
        if number == self.dense.len() as u64 && !self.sparse.contains_key(&number) {
            self.dense.push(0);
        }
        match (usize::try_from(number).ok().and_then(|number| self.dense.get_mut(number)), row) {
            (Some(entry), _) => *entry = row.map_or(0, |row| row + 1),
            (None, Some(row)) => _ = self.sparse.insert(number, row),
            (None, None) => _ = self.sparse.remove(&number),
        }
    }

    pub fn has_duplicates(&self) -> bool {
        !self.duplicates.is_empty()
    }
}
