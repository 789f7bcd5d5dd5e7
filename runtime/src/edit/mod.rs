//! Edits. Each one writes the record's new text and reads it back, so the store has a single way
//! in and always holds what saving will write. A failed edit changes nothing.

mod align;
mod batch;
mod change_entity;
mod copy;
mod copy_map;
mod copy_plan;
mod draft;
mod encoding;
mod extract;
mod fit;
mod merge;
mod recipe;
mod relink;
mod remove;
mod remove_deep;
mod replace;
mod set;
mod stand_in;
mod transaction;

pub(crate) use align::is_same;
pub use copy_map::CopyMap;
pub use draft::Draft;
pub(crate) use encoding::encoded;
#[cfg(feature = "serde")]
pub(crate) use fit::fit_type;
pub use recipe::Recipe;
pub use remove_deep::Removal;
pub(crate) use set::Change;
pub(crate) use stand_in::StandIns;
pub(crate) use transaction::transaction;
