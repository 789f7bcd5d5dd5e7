//! The Part 21 reader.

mod choice;
mod data;
mod departure;
mod frame;
mod header;
mod miscount;
mod number;
mod record;
mod recover;
mod rescan;
mod scanner;
mod scope;
mod string;
mod value;

pub use choice::version_in;
pub(crate) use choice::{FOR_PROGRAMS, SchemaChoice, SchemaFinder};
pub(crate) use frame::read;
pub(crate) use header::is_part21;
pub(crate) use miscount::OTHER_VERSION;
pub(crate) use record::Keyword;
pub(crate) use rescan::{Parentheses, Rescanned, Rescanner};
pub(crate) use value::is_edition_3_name;
