//! The one error type, which says what failed and where.

use crate::value::Id;
use std::fmt;
use std::path::{Path, PathBuf};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, and where.
///
/// The cause of an [`ErrorKind::Io`] is its `source()`, and not in its text. `{:#}` and `Debug`
/// print both.
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    message: String,
    path: Option<PathBuf>,
    position: Option<(u64, u64)>,
    instance: Option<u64>,
    attribute: Option<&'static str>,
    referrers: Vec<Id>,
    source: Option<std::io::Error>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written.
    Io,
    /// The input is not a model at all.
    Format,
    /// The input is cut short or has a record that cannot be read.
    Syntax,
    /// `FILE_SCHEMA` names no schema that is on offer.
    Schema,
    /// The input is past a stated limit.
    Limit,
    /// A value is missing, or is not what the schema or Part 21 allows there.
    Value,
    /// No entity, attribute, rule or encoding has this name.
    Name,
    /// An [`Id`] is of a removed instance, of another model or of another entity.
    Id,
    /// An instance cannot be removed while others refer to it.
    InUse,
    /// A derived attribute could not be computed.
    NotEvaluated,
    /// Saving would lose something: see [`save_lossy`](crate::AnyModel::save_lossy).
    Loss,
}

impl Error {
    /// An error with no place, for hand-written rules.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            path: None,
            position: None,
            instance: None,
            attribute: None,
            referrers: Vec::new(),
            source: None,
        }))
    }

    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.0.path = Some(path.to_owned());
        self
    }

    /// Says which of the two failed, if it was reading or writing.
    pub(crate) fn while_being(mut self, action: &str) -> Self {
        if self.0.source.is_some() {
            self.0.message = format!("it cannot be {action}");
        }
        self
    }

    pub(crate) fn at(mut self, position: Option<(u64, u64)>, instance: Option<u64>) -> Self {
        self.0.position = position;
        self.0.instance = instance;
        self
    }

    pub(crate) fn about(self, instance: u64) -> Self {
        self.at(None, Some(instance))
    }

    pub(crate) fn on_attribute(mut self, attribute: &'static str) -> Self {
        self.0.attribute = Some(attribute);
        self
    }

    pub(crate) fn with_referrers(mut self, referrers: Vec<Id>) -> Self {
        self.0.referrers = referrers;
        self
    }

    /// The kind of error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The text, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line in the file, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.position.map(|(line, _)| line)
    }

    /// The column in the file, in characters counted from 1.
    pub fn column(&self) -> Option<u64> {
        self.0.position.map(|(_, column)| column)
    }

    /// The `#number` of the instance at fault.
    pub fn instance(&self) -> Option<u64> {
        self.0.instance
    }

    /// The name of the attribute at fault.
    pub fn attribute(&self) -> Option<&'static str> {
        self.0.attribute
    }

    /// For [`ErrorKind::InUse`], every instance that stands in the way.
    pub fn referrers(&self) -> &[Id] {
        &self.0.referrers
    }
}

impl From<std::io::Error> for Error {
    fn from(source: std::io::Error) -> Self {
        let mut error = Self::new(ErrorKind::Io, "reading or writing failed");
        error.0.source = Some(source);
        error
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.0.path, self.0.position) {
            (Some(path), Some((line, column))) => {
                write!(f, "{}:{line}:{column}: ", path.display())?
            }
            (Some(path), None) => write!(f, "{}: ", path.display())?,
            (None, Some((line, column))) => write!(f, "line {line}, column {column}: ")?,
            (None, None) => {}
        }
        match (self.0.instance, self.0.attribute) {
            (Some(number), Some(attribute)) => write!(f, "#{number}.{attribute}: ")?,
            (Some(number), None) => write!(f, "#{number}: ")?,
            (None, Some(attribute)) => write!(f, "{attribute}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.0.message)?;
        match &self.0.source {
            Some(source) if f.alternate() => write!(f, ": {source}"),
            _ => Ok(()),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:#}")
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.source.as_ref().map(|source| source as _)
    }
}
