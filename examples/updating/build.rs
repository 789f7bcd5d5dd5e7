//! Generates today's schema, with the one before it.

fn main() -> Result<(), express_codegen::Error> {
    express_codegen::Config::new().earlier("v1", "v1.exp", "v1-to-v2.map").compile(&["v2.exp"])
}
