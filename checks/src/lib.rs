//! What the command and the web page both do with a model, so that they cannot disagree.
//! Nothing here is promised to other programs.

mod library;
mod reading;

pub use library::{LibraryCheck, name_of};
pub use reading::{has_schema, reading_remarks, require_ifc};

use express_catalogue::__command::LISTS;
use express_catalogue::{shipped_waivers, with_protocol_checks};
use express_runtime::__command::Validation;
use express_runtime::Validator;
use express_runtime::schema::Schema;
use std::sync::LazyLock;

/// The schemas that are compiled in, newest first.
pub static SCHEMAS: LazyLock<Vec<&Schema>> = LazyLock::new(|| {
    let earlier = ifc_tables::SCHEMA.mappings().iter().rev().map(|mapping| mapping.old_schema());
    [&ifc_tables::SCHEMA].into_iter().chain(earlier).chain([&template_library::SCHEMA]).collect()
});

/// The schema's checks, and those that IFC and STEP add.
pub fn validator(schema: &'static Schema) -> Validator {
    with_protocol_checks(express_ifc::validator(schema), schema)
}

/// With the shipped lists of waivers on offer, and those in force that are chosen by name.
pub fn validation(is_chosen: impl Fn(&str) -> bool) -> Result<Validation, String> {
    let mut validation = Validation::default();
    for (name, sort, _) in LISTS {
        let waivers = shipped_waivers(name).map_err(|error| error.to_string())?;
        validation.offer(name, sort, waivers, is_chosen(name));
    }
    Ok(validation)
}
