//! The model itself: its rows, and the ways from a number or an id to one.

use super::cell::Cell;
use super::computed::Computed;
use super::inverse::InverseIndex;
use super::tokens::Tokens;
use super::{Header, Instance, Numbers, Origin, Segment, Shapes, Undo, Workers};
use crate::diagnostic::{Error, ErrorKind, Finding, Result};
use crate::schema::{Schema, Shape};
use crate::value::{Id, NO_ROW};
use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

/// A model of any schema, used by name. [`Model`](crate::Model) adds the typed methods.
///
/// It holds whatever the file held, valid or not, and saves it as it was.
pub struct AnyModel {
    pub(crate) schema: &'static Schema,
    pub(crate) tokens: Tokens,
    pub(crate) origin: Origin,
    pub(crate) header: Header,
    pub(crate) segments: Vec<Segment>,
    pub(crate) rows: Vec<Row>,
    pub(crate) shapes: Shapes,
    pub(crate) numbers: Numbers,
    /// The highest number that was ever defined or referred to.
    pub(crate) highest_number: u64,
    pub(crate) removed: usize,
    /// Where in the file each edited or removed row was.
    pub(crate) replaced: BTreeMap<u32, Range<usize>>,
    /// What the reader had to say of the rows that edits have written.
    pub(crate) edited_diagnostics: BTreeMap<u32, Vec<Finding>>,
    pub(crate) rows_by_shape: OnceLock<Vec<Vec<u32>>>,
    pub(crate) inverse: OnceLock<InverseIndex>,
    pub(crate) computed: Computed,
    pub(crate) workers: Workers,
    /// The edits of the transactions that are open, oldest first.
    pub(crate) undo: Option<Vec<Undo>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub segment: u32,
    pub record: u32,
    /// `REMOVED` once the instance is gone.
    pub shape: u32,
}

pub(crate) const REMOVED: u32 = u32::MAX;

/// An instance as it is stored.
#[derive(Clone, Copy)]
pub(crate) struct Record<'m> {
    pub shape: &'m Shape,
    pub segment: &'m Segment,
    pub values: &'m [Cell],
}

impl AnyModel {
    pub(crate) fn without_instances(
        schema: &'static Schema,
        origin: Origin,
        workers: Workers,
    ) -> Self {
        Self {
            schema,
            tokens: Tokens::new(),
            origin,
            header: Header::default(),
            segments: Vec::new(),
            rows: Vec::new(),
            shapes: Shapes::new(schema),
            numbers: Numbers::default(),
            highest_number: 0,
            removed: 0,
            replaced: BTreeMap::new(),
            edited_diagnostics: BTreeMap::new(),
            rows_by_shape: OnceLock::new(),
            inverse: OnceLock::new(),
            computed: Computed::default(),
            workers,
            undo: None,
        }
    }

    /// The schema that the model was opened or created with.
    pub fn schema(&self) -> &'static Schema {
        self.schema
    }

    /// The HEADER section.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The HEADER section, to change. Saving rewrites only the fields that differ.
    pub fn header_mut(&mut self) -> &mut Header {
        &mut self.header
    }

    /// The number of instances.
    pub fn len(&self) -> usize {
        self.rows.len() - self.removed
    }

    /// Whether there are no instances.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether the file has a SIGNATURE section. It is kept, but never verified or renewed, so an
    /// edit or the canonical form leaves it stale.
    pub fn is_signed(&self) -> bool {
        self.origin.kept(super::KeptSort::Signature).next().is_some()
    }

    /// What the reader had to say of the file's text, in file order.
    /// [`validate`](Self::validate) reports these and everything else.
    pub fn diagnostics(&self) -> &[Finding] {
        &self.origin.diagnostics
    }

    /// The instance `#number`. Of several with one number, the first.
    #[inline]
    pub fn find(&self, number: u64) -> Option<Instance<'_>> {
        Some(self.at(self.numbers.row(number)?))
    }

    /// The instance that an id refers to.
    ///
    /// # Errors
    /// If it was removed, never existed, or is of another model.
    pub fn instance<T>(&self, id: Id<T>) -> Result<Instance<'_>> {
        let problem = match self.rows.get(id.row as usize) {
            _ if id == self.dangling(id.number()) => "the model has no such instance",
            _ if !self.has_issued(id) => "this id is of another model",
            Some(row) if row.shape == REMOVED => "this instance was removed",
            Some(_) => return Ok(self.at(id.row)),
            None => {
                "this id is of a value that a derived attribute constructed, which is not in the model"
            }
        };
        Err(Error::new(ErrorKind::Id, problem).at(None, Some(id.number())))
    }

    /// Whether an id is this model's, even if it is stale.
    #[inline]
    pub(crate) fn has_issued<T>(&self, id: Id<T>) -> bool {
        id.model == self.tokens.of_row(id.row) || id == self.dangling(id.number())
    }

    /// The id of a reference that leads nowhere.
    #[inline]
    pub(crate) fn dangling(&self, number: u64) -> Id {
        Id::new(self.tokens.of_dangling(), NO_ROW, number)
    }

    #[inline]
    pub(crate) fn at(&self, row: u32) -> Instance<'_> {
        Instance { model: self, row }
    }

    #[inline]
    pub(crate) fn shape(&self, row: u32) -> &Shape {
        match self.rows.get(row as usize) {
            Some(row) => self.shapes.get(row.shape),
            None => self.computed.record(row).shape,
        }
    }

    #[inline(always)]
    pub(crate) fn record(&self, row: u32) -> Record<'_> {
        let Some(row) = self.rows.get(row as usize) else { return self.computed.record(row) };
        let segment = &self.segments[row.segment as usize];
        Record { shape: self.shapes.get(row.shape), segment, values: segment.values(row.record) }
    }

    #[inline]
    pub(crate) fn number(&self, row: u32) -> u64 {
        self.rows
            .get(row as usize)
            .map_or(0, |row| self.segments[row.segment as usize].number(row.record))
    }

    /// Where the row's record began in the file, if it came from there.
    pub(crate) fn offset(&self, row: u32) -> Option<usize> {
        if let Some(range) = self.replaced.get(&row) {
            return Some(range.start);
        }
        let stored = self.rows.get(row as usize).filter(|_| row < self.origin.rows)?;
        Some(self.segments[stored.segment as usize].offset(stored.record))
    }

    pub(crate) fn live_rows(&self, rows: Range<u32>) -> impl Iterator<Item = u32> {
        rows.filter(|&row| self.rows[row as usize].shape != REMOVED)
    }

    pub(crate) fn all_rows(&self) -> Range<u32> {
        0..self.rows.len() as u32
    }
}

/// The ids of the instances that are there now serve in both models. Later ones serve in one only.
impl Clone for AnyModel {
    fn clone(&self) -> Self {
        Self {
            tokens: self.tokens.for_clone(self.rows.len() as u32),
            header: self.header.clone(),
            segments: self.segments.clone(),
            rows: self.rows.clone(),
            shapes: self.shapes.clone(),
            numbers: self.numbers.clone(),
            highest_number: self.highest_number,
            removed: self.removed,
            replaced: self.replaced.clone(),
            edited_diagnostics: self.edited_diagnostics.clone(),
            ..Self::without_instances(self.schema, self.origin.clone(), self.workers.clone())
        }
    }
}

impl fmt::Debug for AnyModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} model of {} instances", self.schema.name(), self.len())
    }
}
