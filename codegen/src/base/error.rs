//! Why generation failed.

use express_parser::{Diagnostic, Severity};
use std::fmt;
use std::path::Path;

/// Why nothing was generated. `Debug` prints the report too, so `unwrap` in `build.rs` reads well.
pub struct Error {
    kind: ErrorKind,
    diagnostics: Vec<Diagnostic>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The schema has errors.
    Schema,
    /// The options cannot be met: a name that the schema lacks, or no clear root.
    Options,
    /// A file could not be read or written.
    Io,
}

impl Error {
    pub(crate) fn schema(diagnostics: Vec<Diagnostic>) -> Self {
        Self { kind: ErrorKind::Schema, diagnostics }
    }

    pub(crate) fn options(message: impl Into<String>, help: impl Into<Option<String>>) -> Self {
        Self {
            kind: ErrorKind::Options,
            diagnostics: vec![Diagnostic::error(message).with_help(help)],
        }
    }

    pub(crate) fn io(action: &str, path: &Path, error: impl fmt::Display) -> Self {
        Self {
            kind: ErrorKind::Io,
            diagnostics: vec![Diagnostic::error(format!(
                "cannot {action} {}: {error}",
                path.display()
            ))],
        }
    }

    /// The kind of error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Every error, and the warnings that were found with them.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let errors =
            self.diagnostics.iter().filter(|diagnostic| diagnostic.severity() == Severity::Error);
        f.write_str(&errors.map(Diagnostic::to_string).collect::<Vec<_>>().join("\n\n"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}

/// A diagnostic's message, after its file and line.
pub fn one_line(diagnostic: &Diagnostic) -> String {
    let place = diagnostic.place().filter(|(source, _)| !source.name().is_empty());
    let place = place.map(|(source, span)| {
        format!("{}:{}: ", source.name(), source.position(span.range().start).0)
    });
    place.unwrap_or_default() + diagnostic.message()
}
