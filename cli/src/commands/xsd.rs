//! `express xsd`.

use crate::console::{Outcome, Status};
use crate::files::kinds::Kind;
use crate::files::output::Output;
use crate::schema::load::OneSchema;
use crate::schema::xsd::xsd_text;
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
    #[command(flatten)]
    output: Output,
}

pub fn run(Arguments { schema, config, output }: &Arguments) -> Outcome {
    schema.inputs().with("configuration", config).check_output(Kind::Document, output.file())?;
    output.write(xsd_text(schema, None, config.as_deref())?)?;
    Ok(Status::Fine)
}
