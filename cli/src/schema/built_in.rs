//! The schemas that are compiled into the command.

use express_runtime::__command::nearest_schema;
use express_runtime::schema::Schema;

pub static SCHEMAS: [&Schema; 4] =
    [&ifc4x3::SCHEMA, &ifc4::SCHEMA, &ifc2x3::SCHEMA, &template_library::SCHEMA];

/// What is on offer, for one who asked for `name`.
pub fn offer(name: &str) -> String {
    let nearest = nearest_schema(name, &SCHEMAS).map(|meant| format!(" (did you mean {meant:?}?)"));
    SCHEMAS.map(Schema::name).join(", ") + &nearest.unwrap_or_default()
}
