//! Finds a model's schema among those that are compiled in and those in a folder, as the `express`
//! command does. It also knows the other names of STEP's schemas, their editions, and waivers for them.
//!
//! ```no_run
//! use express_catalogue::{Catalogue, shipped_waivers, with_protocol_checks};
//! use express_runtime::{ReadOptions, Validator};
//!
//! let model = Catalogue::new(&[]).path("schemas").open("part.stp", ReadOptions::new())?;
//! let validator = with_protocol_checks(Validator::new(model.schema()), model.schema());
//! let report = validator.waive_all(&shipped_waivers("practice")?)?.validate(&model);
//! print!("{}", report.html("part.stp"));
//! # Ok::<(), express_runtime::Error>(())
//! ```

mod catalogue;
mod checks;
mod choose;
mod mappings;
mod protocols;
mod rule_prose;
mod scan;
mod standalone;
mod tables;
mod versions;
mod waivers;

pub use catalogue::{Catalogue, Notice};
pub use checks::with_protocol_checks;
pub use express_codegen::Source;
pub use mappings::Route;
pub use standalone::standalone;
pub use waivers::shipped_waivers;

/// What only the `express` command calls.
#[doc(hidden)]
pub mod __command {
    pub use crate::protocols::aliases;
    pub use crate::tables::{from_tables, named, xml_configuration};
    pub use crate::waivers::LISTS;
}
