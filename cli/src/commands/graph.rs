//! `express graph`.

use crate::console::{self, Outcome, Status};
use crate::files::kinds::Kind;
use crate::files::output::Output;
use crate::schema::load::{OneSchema, load};
use clap::{Args, ValueEnum};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    schema: OneSchema,
    /// The entities or, with --docs, one concept
    #[arg(required = true, value_name = "NAME")]
    names: Vec<String>,
    /// [default: as the name of --out says, or else svg]
    #[arg(long, value_enum)]
    format: Option<Format>,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Svg,
    Dot,
    Mermaid,
}

pub fn run(Arguments { schema, names, format, output }: &Arguments) -> Outcome {
    schema.inputs().check_output(Kind::Document, output.file())?;
    let graph = load(schema)?.graph(names)?;
    console::diagnostics(graph.warnings());
    output.write(match output.format(*format) {
        Format::Svg => graph.to_svg(),
        Format::Dot => graph.to_dot(),
        Format::Mermaid => graph.to_mermaid(),
    })?;
    Ok(Status::Fine)
}
