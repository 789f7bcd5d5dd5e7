//! serde, driven by the tables. docs/serde.md has the forms.

mod exact;
mod generated;
mod header;
mod instance;
mod model;
mod node;
mod report;
mod value;

pub use generated::{deserialize_named, serialize_choice, serialize_named, serialize_record};
