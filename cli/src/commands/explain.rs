//! `express explain`.

use crate::console::{Outcome, Status, print};
use crate::schema::load::{OneSchema, load};
use crate::schema::xsd::xsd_text;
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
    schema.inputs().with("configuration", config).check()?;
    if *format == Format::Xsd {
        print(xsd_text(schema, name.as_deref(), config.as_deref())?)?;
        return Ok(Status::Fine);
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
