//! The clear text of ISO 10303-21. The reader and the writer know nothing of each other, and
//! nothing of paths or archives; `patch` uses both.

mod patch;
mod read;
mod write;

pub(crate) use patch::{Element, Patch, TypeName, copy_comments};
pub use read::version_in;
pub(crate) use read::{
    FOR_PROGRAMS, Keyword, OTHER_VERSION, Rescanned, Rescanner, SchemaChoice, SchemaFinder,
    is_edition_3_name, is_part21, read,
};
pub(crate) use write::{
    encode, encode_record, new_file, splice, write_changed, write_normalized, write_preserved,
};
