//! `express diff`.

use crate::console::{self, Outcome, Status};
use crate::files::inputs::Inputs;
use crate::files::kinds::Kind;
use crate::files::output::Output;
use clap::{Args, ValueEnum};
use express_codegen::{Mapping, Schema};
use std::path::PathBuf;

#[derive(Args)]
pub struct Arguments {
    /// A file, or a folder of them
    old: PathBuf,
    /// A file, or a folder of them
    new: PathBuf,
    /// The root of both, where several schemas could be it
    #[arg(long = "schema", value_name = "NAME")]
    root: Option<String>,
    /// [default: as the name of --out says, or else text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// List only the changes that break files, and that this mapping does not cover
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Text,
    Markdown,
    Json,
    /// The skeleton of a mapping
    Mapping,
}

pub fn run(Arguments { old, new, root, format, map, output }: &Arguments) -> Outcome {
    Inputs::default()
        .with("schema", [old, new])
        .with("mapping", map)
        .check_output(Kind::Document, output.file())?;
    // Status 1 means that they differ, so a schema with errors must not give it.
    let load = |path| {
        Schema::load(&[path], root.as_deref())
            .map_err(|error| console::diagnostics(error.diagnostics()))
    };
    let (Ok(old), Ok(new)) = (load(old), load(new)) else { return Ok(Status::Failed) };
    let mapping = map.as_ref().map(|path| Mapping::load(path, &old, &new)).transpose();
    let Ok(mapping) = mapping.map_err(|error| console::diagnostics(error.diagnostics())) else {
        return Ok(Status::Failed);
    };
    console::diagnostics(mapping.as_ref().map_or(&[], Mapping::warnings));
    let changes =
        mapping.as_ref().map_or_else(|| old.diff(&new), |mapping| old.diff_with(&new, mapping));
    output.write(match output.format(*format) {
        Format::Text => changes.to_string(),
        Format::Markdown => changes.to_markdown(),
        Format::Json => changes.to_json() + "\n",
        Format::Mapping => old.mapping_skeleton(&new, mapping.as_ref()),
    })?;
    Ok(Status::faulty_if(!changes.changes().is_empty()))
}
