//! The XML of ISO 10303-28, as IFC uses it. The writer and the XSD take their forms from one
//! `Layout`; the reader needs only the tables. None of them knows of paths or archives.

mod compare;
mod configuration;
mod kinds;
mod layout;
mod read;
mod tokens;
mod write;
#[cfg(feature = "__sources")]
mod xsd;

pub(crate) use compare::differences;
pub(crate) use configuration::namespaces_of;
pub(crate) use kinds::Kinds;
pub(crate) use layout::Layout;
pub(crate) use read::{Document, Envelope};
pub(crate) use write::{SpeltOut, write_rows, write_whole};
#[cfg(feature = "__sources")]
pub use xsd::Xsd;
