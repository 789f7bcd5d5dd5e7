//! Schemas that are compiled in, of which there are only the tables.

use express_codegen::{Error, Source};
use express_runtime::__command::outline;
use express_runtime::schema::Schema;

/// By its name, an alias, or the name of its crate.
pub fn named(schemas: &[&'static Schema], name: &str) -> Option<&'static Schema> {
    let name = name.replace('-', "_");
    let is_named = |schema: &&Schema| {
        schema
            .aliases()
            .iter()
            .chain([&schema.name()])
            .any(|known| known.eq_ignore_ascii_case(&name))
    };
    schemas.iter().copied().find(is_named)
}

/// A schema that is loaded under a built-in one's name has that one's layout.
pub fn xml_configuration(schemas: &[&'static Schema], name: &str) -> &'static str {
    named(schemas, name).map_or("", Schema::xml_configuration)
}

/// Its declarations, with no expressions.
pub fn from_tables(name: &str, tables: &Schema) -> Result<express_codegen::Schema, Error> {
    let source =
        Source::new(format!("{name} (built in; `?` stands for an expression)"), &outline(tables));
    express_codegen::Schema::from_sources([source], None)
}
