//! The untyped store: rows that point into segments of cells, and the indexes over them.
//!
//! A row is never reused, so a stale id cannot reach another instance.

mod by_entity;
pub(crate) mod cell;
mod clock;
mod completeness;
mod computed;
mod graph;
mod header;
mod instance;
mod inverse;
mod inverse_attribute;
mod lines;
mod model;
mod numbers;
mod origin;
mod packaging;
mod segment;
mod shapes;
mod tokens;
mod undo;
mod value_ref;
mod workers;
mod xml_source;

pub(crate) use by_entity::Population;
pub(crate) use clock::days_in_month;
#[cfg(any(feature = "xml", feature = "zip"))]
pub(crate) use clock::{Moment, seconds_now};
pub(crate) use computed::COMPUTED;
pub use header::Header;
pub(crate) use header::{HeaderField, HeaderRecord, is_optional_header_record, schema_name};
pub use instance::Instance;
pub(crate) use inverse_attribute::InverseMembers;
#[cfg(feature = "xml")]
pub(crate) use lines::Lines;
pub use model::AnyModel;
pub(crate) use model::{REMOVED, Record, Row};
pub(crate) use numbers::Numbers;
pub(crate) use origin::{DataSection, KeptSort, Origin, RecordLayout, looks_like_a_record};
pub(crate) use packaging::{Archive, Packaging, Utf16};
pub(crate) use segment::Segment;
pub(crate) use shapes::Shapes;
pub(crate) use undo::{Former, Undo};
pub use value_ref::{Typed, ValueRef, Values, ValuesIter};
pub(crate) use workers::{Workers, stack_allowance};
pub(crate) use xml_source::XmlSource;
