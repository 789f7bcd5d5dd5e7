//! Sends a command's result to standard output, or to the file that `--out` names.

use super::inputs::STANDARD_STREAM;
use super::interrupt;
use crate::console::{self, Failure};
use clap::{Args, ValueEnum};
use express_runtime::__command::replace;
use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct Output {
    /// Write the result to this file [default: standard output]
    #[arg(long)]
    out: Option<PathBuf>,
}

impl Output {
    /// For a command whose option has another name than `--out`.
    pub fn new(out: Option<PathBuf>) -> Self {
        Self { out }
    }

    /// The file to write, or `None` for standard output.
    pub fn file(&self) -> Option<&Path> {
        self.out.as_deref().filter(|out| *out != STANDARD_STREAM)
    }

    /// The format that was given, or else the one that the file's extension names.
    pub fn format<F: ValueEnum + Default>(&self, given: Option<F>) -> F {
        given.or_else(|| format_of(self.file()?)).unwrap_or_default()
    }

    /// Writes the whole result.
    pub fn write(&self, text: impl Display) -> Result<(), Failure> {
        match self.file() {
            Some(file) => write_file(file, |writer| Ok(write!(writer, "{text}")?)),
            None => console::print(text),
        }
    }
}

/// The value of `--format` that a file's extension names.
pub fn format_of<F: ValueEnum>(path: &Path) -> Option<F> {
    let extension = path.extension()?.to_str()?.to_ascii_lowercase();
    let name = match &*extension {
        "htm" => "html",
        "md" => "markdown",
        "map" => "mapping",
        "mmd" => "mermaid",
        "gv" => "dot",
        other => other,
    };
    F::from_str(name, true).ok()
}

/// Replaces a file in one step, so that neither an error nor Ctrl-C leaves a part of it.
pub fn write_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> express_runtime::Result<()>,
) -> Result<(), Failure> {
    interrupt::watch();
    replace(path, write).map_err(|error| match std::error::Error::source(&error) {
        Some(cause) => format!("{}: it cannot be written: {cause}", path.display()).into(),
        None => format!("{}: {error}", path.display()).into(),
    })
}
