//! `express explain`.

use crate::console::{Outcome, Status, print};
use crate::schema::load::{OneSchema, load};
use crate::schema::xsd::print_xsd;
use clap::{Args, ValueEnum};
use std::path::PathBuf;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    schema: OneSchema,
    /// What to describe
    name: Option<String>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// For `--format xsd`: an XML configuration in buildingSMART's format
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Xsd,
}

pub fn run(Arguments { schema, name, format, config }: &Arguments) -> Outcome {
    if *format == Format::Xsd {
        return print_xsd(schema, name.as_deref(), config.as_deref());
    }
    let schema = load(schema)?;
    let explanation = schema.explain(name.as_deref())?;
    print(if *format == Format::Json {
        explanation.to_json() + "\n"
    } else {
        explanation.to_string()
    })?;
    Ok(Status::Fine)
}
