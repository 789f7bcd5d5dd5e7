//! The schemas that are compiled into the command.

use express_runtime::__command::nearest_schema;
use express_runtime::schema::Schema;
use std::sync::LazyLock;

/// Newest first.
pub static SCHEMAS: LazyLock<Vec<&Schema>> = LazyLock::new(|| {
    let earlier = ifc_tables::SCHEMA.mappings().iter().rev().map(|mapping| mapping.old_schema());
    [&ifc_tables::SCHEMA].into_iter().chain(earlier).chain([&template_library::SCHEMA]).collect()
});

/// What is on offer, for one who asked for `name`.
pub fn offer(name: &str) -> String {
    let nearest = nearest_schema(name, &SCHEMAS).map(|meant| format!(" (did you mean {meant:?}?)"));
    SCHEMAS.iter().map(|schema| schema.name()).collect::<Vec<_>>().join(", ")
        + &nearest.unwrap_or_default()
}
