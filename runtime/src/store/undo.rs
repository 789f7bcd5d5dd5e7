//! What an open transaction keeps, so that it can put rows back.

use super::{Row, Segment};
use crate::diagnostic::Finding;

/// What one edit changed.
pub(crate) struct Undo {
    pub added: std::ops::Range<u32>,
    pub rewritten: Vec<Former>,
    pub removed: Vec<Former>,
    pub highest_number: u64,
}

/// A row as it was before an edit.
pub(crate) struct Former {
    pub row: u32,
    pub stored: Row,
    /// The segment that it had to itself, unless it was as the file has it.
    pub segment: Option<Segment>,
    pub diagnostics: Vec<Finding>,
}
