//! The one way into the store for edits. Everything that can fail is done before anything changes.

use crate::diagnostic::{Error, ErrorKind, Finding, Result};
use crate::part21::{Keyword, Patch, Rescanned, Rescanner, splice};
use crate::store::{AnyModel, COMPUTED, Former, REMOVED, Row, Segment, Undo};
use crate::value::Id;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// Records to add, rewrite and remove together. No row is in it twice.
#[derive(Default)]
pub(super) struct Batch {
    pub added: Vec<Vec<u8>>,
    pub rewritten: Vec<(u32, Vec<u8>)>,
    pub removed: Vec<u32>,
}

/// A record that has been read back.
struct Staged {
    segment: Segment,
    record: u32,
    shape: u32,
    diagnostics: Vec<Finding>,
}

impl AnyModel {
    /// The numbers for `count` new instances.
    pub(super) fn new_numbers(&self, count: usize) -> Result<impl Iterator<Item = u64> + use<>> {
        let full = |what: &str| {
            Error::new(ErrorKind::Limit, format!("the model has reached the limit of its {what}"))
        };
        if self.highest_number.checked_add(count as u64).is_none() {
            return Err(full("instance numbers, 2^64 - 1"));
        }
        if self.rows.len() + count > COMPUTED as usize {
            return Err(full("instances, 2^31"));
        }
        let highest = self.highest_number;
        Ok((1..=count as u64).map(move |step| highest + step))
    }

    pub(super) fn new_number(&self) -> Result<u64> {
        Ok(self.new_numbers(1)?.next().expect("one was asked for"))
    }

    /// The text of a row's record with some values patched. `patches` are in order of position.
    pub(super) fn patched(&self, row: u32, patches: &[(usize, Patch)]) -> Result<Vec<u8>> {
        let (source, layout) = Rescanner::of_row(self, row)?;
        let mut changes = Vec::new();
        for (position, patch) in patches {
            let mut text = Vec::new();
            let range = layout.values.get(*position).cloned().unwrap_or_default();
            patch.apply(source, range, &mut text)?;
            changes.push((*position, text));
        }
        Ok(splice(source.text, &layout, &changes))
    }

    /// Makes all the changes or none, and returns the instances that were added.
    pub(super) fn commit(&mut self, batch: Batch) -> Result<Vec<Id>> {
        let mut extents = Vec::new();
        for &row in batch.rewritten.iter().map(|(row, _)| row).chain(&batch.removed) {
            extents.extend(self.extent_in_file(row)?.map(|extent| (row, extent)));
        }
        let added = batch.added.into_iter().map(|text| self.stage(text));
        let added = added.collect::<Result<Vec<_>>>()?;
        let rewritten = batch.rewritten.into_iter().map(|(row, text)| Ok((row, self.stage(text)?)));
        let rewritten = rewritten.collect::<Result<Vec<_>>>()?;

        self.replaced.extend(extents);
        self.computed.clear();
        let highest_number = self.highest_number;
        let first_added = self.rows.len() as u32;
        // New records may refer to each other, so all get their numbers before any is linked.
        let ids: Vec<Id> = added.into_iter().map(|staged| self.append(staged)).collect();
        for id in &ids {
            self.link(id.row);
        }
        let rewritten = rewritten.into_iter().map(|(row, staged)| self.overwrite(row, staged));
        let rewritten = rewritten.collect();
        let removed = self.discard_all(&batch.removed);
        let added = first_added..self.rows.len() as u32;
        if let Some(log) = &mut self.undo {
            log.push(Undo { added, rewritten, removed, highest_number });
        }
        Ok(ids)
    }

    /// Leaves the model as it was before the last edit that has not been undone.
    pub(super) fn undo(&mut self, Undo { added, rewritten, removed, highest_number }: Undo) {
        self.computed.clear();
        let restored: Vec<u32> = removed.into_iter().map(|former| self.restore(former)).collect();
        for row in restored {
            self.link(row);
        }
        for former in rewritten {
            let row = former.row;
            self.unlink(row);
            self.put_back(former);
            self.link(row);
        }
        // These rows stay, as removed ones, so that their ids are stale.
        self.discard_all(&Vec::from_iter(added));
        self.highest_number = highest_number;
    }

    /// Where the row's record is in the file, unless an edit has already taken it from there.
    fn extent_in_file(&self, row: u32) -> Result<Option<Range<usize>>> {
        if self.rows[row as usize].segment >= self.origin.segments {
            return Ok(None);
        }
        let (_, layout) = Rescanner::of_row(self, row)?;
        Ok(Some(layout.start..layout.end))
    }

    fn stage(&mut self, text: Vec<u8>) -> Result<Staged> {
        let Rescanned { segment, record, keyword, diagnostics, .. } =
            Rescanner::new(self, &Arc::new(text)).record(0)?;
        let shape = match keyword {
            Keyword::Odd(key) => self.shapes.use_odd(&key)?,
            Keyword::Entity(entity) => {
                self.shapes.use_simple(entity.into());
                entity.into()
            }
        };
        Ok(Staged { segment, record, shape, diagnostics })
    }

    fn append(&mut self, Staged { segment, record, shape, diagnostics }: Staged) -> Id {
        let row = self.rows.len() as u32;
        let number = segment.number(record);
        self.rows.push(Row { segment: self.segments.len() as u32, record, shape });
        self.segments.push(segment);
        self.numbers.add(number, row);
        self.highest_number = number;
        if let Some(lists) = self.rows_by_shape.get_mut() {
            lists.resize(self.shapes.count(), Vec::new());
            lists[shape as usize].push(row);
        }
        self.note_diagnostics(row, diagnostics);
        self.at(row).to_id()
    }

    fn overwrite(
        &mut self,
        row: u32,
        Staged { segment, record, shape, diagnostics }: Staged,
    ) -> Former {
        self.unlink(row);
        let former = self.take_out(row);
        let stored = &mut self.rows[row as usize];
        if former.segment.is_none() {
            stored.segment = self.segments.len() as u32;
            self.segments.push(Segment::default());
        }
        if stored.shape != shape {
            self.rows_by_shape = OnceLock::new();
        }
        self.segments[stored.segment as usize] = segment;
        stored.record = record;
        stored.shape = shape;
        self.link(row);
        self.note_diagnostics(row, diagnostics);
        former
    }

    fn note_diagnostics(&mut self, row: u32, diagnostics: Vec<Finding>) {
        if diagnostics.is_empty() {
            self.edited_diagnostics.remove(&row);
        } else {
            self.edited_diagnostics.insert(row, diagnostics);
        }
    }

    fn discard_all(&mut self, rows: &[u32]) -> Vec<Former> {
        for &row in rows {
            self.unlink(row);
        }
        rows.iter().map(|&row| self.discard(row)).collect()
    }

    fn discard(&mut self, row: u32) -> Former {
        if self.numbers.remove(self.number(row), row).is_some() {
            // The heir's references to its own number now lead to itself.
            self.inverse = OnceLock::new();
        }
        let former = self.take_out(row);
        self.rows[row as usize].shape = REMOVED;
        self.removed += 1;
        former
    }

    /// Undoes `discard`, and returns the row.
    fn restore(&mut self, former: Former) -> u32 {
        let Former { row, stored, .. } = former;
        let lists_it = |lists: &Vec<Vec<u32>>| {
            lists.get(stored.shape as usize).is_some_and(|rows| rows.binary_search(&row).is_ok())
        };
        if !self.rows_by_shape.get().is_some_and(lists_it) {
            self.rows_by_shape = OnceLock::new();
        }
        self.put_back(former);
        self.removed -= 1;
        if self.numbers.restore(self.number(row), row) {
            self.inverse = OnceLock::new();
        }
        row
    }

    /// Takes what only this row has. It cannot be read until it is given another record.
    fn take_out(&mut self, row: u32) -> Former {
        let stored = self.rows[row as usize];
        let is_edited = stored.segment >= self.origin.segments;
        let segment =
            is_edited.then(|| std::mem::take(&mut self.segments[stored.segment as usize]));
        let diagnostics = self.edited_diagnostics.remove(&row).unwrap_or_default();
        Former { row, stored, segment, diagnostics }
    }

    fn put_back(&mut self, Former { row, stored, segment, diagnostics }: Former) {
        let latest = self.take_out(row).stored;
        if ![stored.shape, REMOVED].contains(&latest.shape) {
            self.rows_by_shape = OnceLock::new();
        }
        self.rows[row as usize] = stored;
        match segment {
            Some(segment) => self.segments[stored.segment as usize] = segment,
            None => _ = self.replaced.remove(&row),
        }
        self.note_diagnostics(row, diagnostics);
    }
}
