//! Everything that touches generated types. `ifc` is whichever crate the parent module names.

mod applicability;
mod author;
mod check;
mod read;

use super::ifc;
pub use author::author;
pub use check::check;
pub use read::read_library;
