//! Messages about a schema, with excerpts of its text.

use crate::{Source, Span};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use std::fmt;

/// How many bytes of a line are shown on each side of a place.
const CONTEXT: usize = 400;

/// Whether a [`Diagnostic`] stops the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The schema cannot be used.
    Error,
    /// The schema has a defect that leaves its types sound.
    Warning,
}

/// A message about a schema. `Display` and `Debug` both print it as rustc would.
#[derive(Clone)]
pub struct Diagnostic {
    severity: Severity,
    message: String,
    labels: Vec<Label>,
    help: Option<String>,
}

#[derive(Clone)]
struct Label {
    source: Source,
    span: Span,
    text: String,
}

impl Diagnostic {
    /// An error with no place yet.
    pub fn error(message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, message: message.into(), labels: Vec::new(), help: None }
    }

    /// A warning with no place yet.
    pub fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    /// Marks a place. The first one marked is where the fault is; the others explain it.
    #[must_use]
    pub fn at(mut self, source: &Source, span: Span, label: impl Into<String>) -> Self {
        self.labels.push(Label { source: source.clone(), span, text: label.into() });
        self
    }

    /// Sets the advice that follows the excerpt.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<Option<String>>) -> Self {
        self.help = help.into();
        self
    }

    /// The same, as an error.
    #[must_use]
    pub fn into_error(self) -> Self {
        Self { severity: Severity::Error, ..self }
    }

    /// Whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The first line, without place or excerpt.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where the fault is.
    pub fn place(&self) -> Option<(&Source, Span)> {
        self.labels.first().map(|label| (&label.source, label.span))
    }

    /// Every marked place with its label, the place of the fault first.
    pub fn labels(&self) -> impl Iterator<Item = (&Source, Span, &str)> {
        self.labels.iter().map(|label| (&label.source, label.span, label.text.as_str()))
    }

    /// The advice that follows the excerpt.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The whole report, with terminal colours if `colour` is set.
    pub fn render(&self, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let mut group = Group::with_title(level.primary_title(&self.message));

        for (index, label) in self.labels.iter().enumerate() {
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            let text = label.source.text();
            let start = text.floor_char_boundary(label.span.range().start);
            let (number, line) = label.source.line_at(start);
            let end = text.floor_char_boundary(label.span.range().end).clamp(start, line.end);
            // A whole schema may be on one line, and each report would then cost the size of the file.
            let shown = text.floor_char_boundary(start.saturating_sub(CONTEXT).max(line.start))
                ..text.ceil_char_boundary(line.end.min(start + CONTEXT));
            let annotation =
                kind.span(start - shown.start..end.min(shown.end) - shown.start).label(&label.text);
            let snippet =
                Snippet::source(&text[shown.clone()]).line_start(number).annotation(annotation);
            group = if shown.start == line.start {
                group.element(snippet.path(label.source.name()))
            } else {
                let column = label.source.position(start).1;
                group
                    .element(Origin::path(label.source.name()).line(number).char_column(column))
                    .element(snippet)
            };
        }

        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(help));
        }
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Diagnostic {}
