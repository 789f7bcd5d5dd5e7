//! Paths, archives and encodings: all that lies between a file and the text of its format.

mod format;
mod open;
mod options;
#[cfg(feature = "zip")]
mod pack;
mod replace;
mod save;
mod sniff;
mod temporary;
#[cfg(feature = "zip")]
mod unpack;
mod unwrap;
mod utf16;
#[cfg(feature = "xml")]
mod xml;

pub use options::ReadOptions;
pub use replace::replace;
pub use save::SaveOptions;
pub use temporary::abandon_saves;
