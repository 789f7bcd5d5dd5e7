//! Generates the types of the schema, with a stub for each rule.

use express_codegen::{Config, Error, Rules};

fn main() -> Result<(), Error> {
    Config::new().rules(Rules::Stubs).compile(&["orchard.exp"])
}
