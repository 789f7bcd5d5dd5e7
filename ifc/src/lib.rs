//! What IFC's prose adds to its schema: GlobalIds, properties, units, libraries and templates.
//!
//! It works by name on [`AnyModel`](express_runtime::AnyModel), so it serves IFC2X3, IFC4 and
//! IFC4X3, compiled or loaded. A generated crate's `Model` can be passed wherever that is asked for.
//! Every edit does all that was asked, or fails and changes nothing.

mod authoring;
mod check;
mod edit;
mod elements;
mod global_id;
#[cfg(feature = "ids")]
mod ids;
mod import;
mod properties;
mod read;
mod relations;
#[cfg(feature = "releases")]
mod releases;
#[cfg(feature = "sheets")]
mod sheet;
mod templates;
mod tree;
mod units;

pub use authoring::{
    NewTemplate, add_library, add_object, add_project, add_shape, add_template, add_type, declare,
    instantiate, model_context, subcontext,
};
pub use check::Templates;
pub use elements::{remove, standalone};
pub use global_id::{GlobalId, validator};
#[cfg(feature = "ids")]
pub use ids::Requirements;
pub use import::{
    ImportOptions, ImportReport, Imported, Reused, definitions, find_definition, find_definitions,
    import, import_with,
};
pub use properties::reader::{Properties, Property};
pub use properties::set::set_property;
pub use properties::value::PropertyValue;
pub use relations::contexts::{contexts, declared, nested_libraries};
pub use relations::objects::{storey_of, type_of};
#[cfg(feature = "releases")]
pub use releases::open_any_release;
#[cfg(feature = "sheets")]
pub use sheet::{Applied, Remark, Sheet, SheetError, Table, TableFormat};
pub use tree::tree;
pub use units::unit::Unit;
pub use uuid::Uuid;

/// Compiles and runs the Rust in the manual.
#[cfg(doctest)]
#[doc = include_str!("../../docs/ifc.md")]
struct Manual;

#[cfg(doctest)]
#[doc = include_str!("../../docs/ids.md")]
struct ManualOfIds;
