//! `express xsd`.

use crate::console::Outcome;
use crate::schema::load::OneSchema;
use crate::schema::xsd::print_xsd;
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    schema: OneSchema,
    /// What EXPRESS does not say, in buildingSMART's format [default: that of the built-in schema
    /// of its name, or none]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Outcome {
    print_xsd(&arguments.schema, None, arguments.config.as_deref())
}
