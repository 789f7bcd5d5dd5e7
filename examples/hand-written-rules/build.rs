//! Generates the types of the other example's schema, with a stub for each rule.

use express_codegen::{Config, Error, Rules};

fn main() -> Result<(), Error> {
    Config::new().rules(Rules::Stubs).compile(&["../build-script/orchard.exp"])
}
