//! buildingSMART's Information Delivery Specification, version 1.0.
//!
//! Invariant: a specification passes only if all of it was read and judged. Every test has three
//! outcomes, and what is not known never counts as met, nor as not met.

mod check;
mod lint;
mod pattern;
mod read;
mod restriction;
mod specification;

use express_runtime::schema::Schema;
use express_runtime::{Error, ErrorKind, Result, Validator};
use specification::Document;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

const MAX_BYTES: u64 = 64 << 20;

/// What an IDS file asks of a model.
#[derive(Clone)]
pub struct Requirements(Arc<Document>);

impl Requirements {
    /// Reads IDS 1.0, or a draft of it. A fault in one specification is no error here, but a
    /// finding in each report.
    ///
    /// # Errors
    /// If the file cannot be read, is not well-formed XML, or has no specification.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().to_string_lossy();
        let mut bytes = Vec::new();
        let read = std::fs::File::open(&path)
            .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes));
        read.map_err(|why| Error::new(ErrorKind::Io, format!("{name}: it cannot be read: {why}")))?;
        Self::from_bytes(&name, &bytes)
    }

    /// As [`open`](Self::open), from memory. Findings about the requirements name `file`.
    ///
    /// # Errors
    /// As for `open`.
    pub fn from_bytes(file: &str, bytes: &[u8]) -> Result<Self> {
        if bytes.len() as u64 > MAX_BYTES {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("{file}: it is larger than the limit of 64 MiB"),
            ));
        }
        let document = read::document(file, bytes).map_err(|((line, column), why)| {
            Error::new(ErrorKind::Format, format!("{file}:{line}:{column}: {why}"))
        })?;
        Ok(Self(document.into()))
    }

    /// Checks these requirements, and nothing of the schema's. Its reports have
    /// [`specifications`](express_runtime::Report::specifications), and are valid only if all pass.
    pub fn validator(&self, schema: &'static Schema) -> Validator {
        let document = self.0.clone();
        Validator::empty(schema).assess(document.rules(), move |model, assessment| {
            check::assess(&document, model, assessment)
        })
    }
}
