//! Runs again only when the schema changes.

fn main() -> Result<(), express_codegen::Error> {
    express_codegen::compile("orchard.exp")
}
