//! Properties as a table, and a table back into a model.
//!
//! Invariant: a cell is an edit only if it differs from what `Table` would write for it, by more
//! than a spreadsheet's respelling. Each edit is read back before the transaction ends.

mod apply;
mod cell;
mod columns;
mod facts;
mod read;
mod remark;
mod write;

pub use apply::Applied;
pub use read::Sheet;
pub use remark::{Remark, SheetError};
pub use write::{Table, TableFormat};
