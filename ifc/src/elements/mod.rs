//! An element with all that belongs to it: as a file of its own, or out of its model.

mod belongings;
mod placement;
mod remove;
mod standalone;

pub use remove::remove;
pub use standalone::standalone;
