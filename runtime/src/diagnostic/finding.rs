//! What validation, and reading, have to say of a model.

use super::Identity;
use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

/// The most instances that one finding points to, beside its own.
pub(crate) const MOST_RELATED: usize = 20;

/// One thing that is wrong with a model, or that could not be checked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub(crate) severity: Severity,
    pub(crate) kind: FindingKind,
    pub(crate) code: &'static str,
    pub(crate) rule: Option<Arc<str>>,
    pub(crate) instance: Option<u64>,
    pub(crate) entity: Option<Arc<str>>,
    pub(crate) attribute: Option<&'static str>,
    pub(crate) offset: Option<usize>,
    pub(crate) position: Option<(u64, u64)>,
    pub(crate) message: Cow<'static, str>,
    pub(crate) count: usize,
    /// The instance's place in the store, since a faulty file may use its number twice.
    pub(crate) row: Option<u32>,
    pub(crate) identity: Option<Arc<Identity>>,
    pub(crate) related: Box<[Identity]>,
    pub(crate) rule_text: Option<&'static str>,
    pub(crate) waiver: Option<Arc<str>>,
    /// What the specification says of the rule.
    pub(crate) explanation: Option<Arc<str>>,
    pub(crate) file: Option<Arc<str>>,
}

/// Whether a [`Finding`] makes the model invalid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// It does.
    Error,
    /// It is a tolerated departure, or a check that could not be made.
    Warning,
}

/// The check that made a [`Finding`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum FindingKind {
    /// The text of the file.
    Syntax,
    /// The HEADER section.
    Header,
    /// Entities, attribute counts, types, bounds and references.
    Structure,
    /// The cardinality of an INVERSE attribute.
    Inverse,
    /// A UNIQUE clause.
    Unique,
    /// A WHERE rule of an entity or a type.
    Where,
    /// A global RULE.
    Global,
    /// A rule that neither passed nor failed, because it could not be run.
    NotEvaluated,
    /// A check that was [added](crate::Validator::check), of what the schema does not state.
    Convention,
}

impl Finding {
    pub(crate) fn error(
        kind: FindingKind,
        code: &'static str,
        message: impl Into<Cow<'static, str>>,
    ) -> Self {
        Self {
            severity: Severity::Error,
            kind,
            code,
            rule: None,
            instance: None,
            entity: None,
            attribute: None,
            offset: None,
            position: None,
            message: message.into(),
            count: 1,
            row: None,
            identity: None,
            related: Box::default(),
            rule_text: None,
            waiver: None,
            explanation: None,
            file: None,
        }
    }

    pub(crate) fn warning(
        kind: FindingKind,
        code: &'static str,
        message: impl Into<Cow<'static, str>>,
    ) -> Self {
        Self { severity: Severity::Warning, ..Self::error(kind, code, message) }
    }

    pub(crate) fn at(self, offset: usize) -> Self {
        Self { offset: Some(offset), ..self }
    }

    /// Whether this makes the model invalid.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The check that found it.
    pub fn kind(&self) -> FindingKind {
        self.kind
    }

    /// A stable name for the sort of fault, such as `missing-value`.
    pub fn code(&self) -> &'static str {
        self.code
    }

    /// The declaring entity, type or RULE, a dot, and the label.
    pub fn rule(&self) -> Option<&str> {
        self.rule.as_deref()
    }

    /// The `#number` of the instance.
    pub fn instance(&self) -> Option<u64> {
        self.instance
    }

    /// The entity of the instance.
    pub fn entity(&self) -> Option<&str> {
        self.entity.as_deref()
    }

    /// The name of the attribute.
    pub fn attribute(&self) -> Option<&'static str> {
        self.attribute
    }

    /// The file that its line is in, if that is not the model's but one of specifications.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line in the file as it was read, counted from 1. Inserted instances have none.
    pub fn line(&self) -> Option<u64> {
        self.position.map(|(line, _)| line)
    }

    /// The column, in characters counted from 1.
    pub fn column(&self) -> Option<u64> {
        self.position.map(|(_, column)| column)
    }

    /// How many faults it stands for. It is 1, but for the last of a syntax warning that a file
    /// has too many of to list.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The instance as its author knows it or, if nothing identifies it, the nearest one that
    /// uses it and is identified. Only the findings of a [`Report`](crate::Report) have this.
    pub fn identity(&self) -> Option<&Identity> {
        self.identity.as_deref()
    }

    /// The other instances that decided a rule, up to 20. A global rule has the first one's line.
    pub fn related(&self) -> &[Identity] {
        &self.related
    }

    /// The rule in EXPRESS, unless the crate was generated without quotes.
    pub fn rule_text(&self) -> Option<&'static str> {
        self.rule_text
    }

    /// The reason that its rule was [waived](crate::Validator::waive) with.
    pub fn waiver(&self) -> Option<&str> {
        self.waiver.as_deref()
    }

    /// What is wrong. For a rule it gives the values that decided it.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", self.severity)?;
        if let Some((line, column)) = self.position {
            write!(f, "line {line}, column {column}: ")?;
        }
        if let Some(number) = self.instance {
            write!(f, "#{number}: ")?;
        }
        if let Some(name) = self.rule().or(self.attribute) {
            write!(f, "{name}: ")?;
        }
        f.write_str(&self.message)
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Error => "error",
            Self::Warning => "warning",
        })
    }
}

impl fmt::Display for FindingKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Syntax => "syntax",
            Self::Header => "header",
            Self::Structure => "structure",
            Self::Inverse => "inverse",
            Self::Unique => "unique",
            Self::Where => "where",
            Self::Global => "global",
            Self::NotEvaluated => "not-evaluated",
            Self::Convention => "convention",
        })
    }
}
