//! The outcome of a migration, which gives up its model only once any losses are accepted.

use super::carrier::LOSS;
use crate::diagnostic::{Error, ErrorKind, Finding, Result, Severity};
use crate::store::AnyModel;
use crate::validate::Report;

/// A model in its new schema, and what there is to say of it.
#[derive(Debug)]
#[must_use]
pub struct Migrated<M = AnyModel> {
    pub(super) model: M,
    pub(super) report: Report,
}

impl<M> Migrated<M> {
    /// The losses, and all that validation finds in the result, at their lines in the old file.
    /// A fault that the old file had too is a warning, with a [waiver](Finding::waiver) that says so.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Each value or instance that has no place in the result. Their code is `loss`.
    pub fn losses(&self) -> impl Iterator<Item = &Finding> {
        self.report.findings().iter().filter(|finding| finding.code == LOSS)
    }

    /// Makes the losses warnings.
    pub fn accept_loss(mut self) -> Self {
        for loss in self.report.findings.iter_mut().filter(|finding| finding.code == LOSS) {
            loss.severity = Severity::Warning;
        }
        self
    }

    /// The model. As one that is opened, it may have errors: the [report](Self::report) has them.
    ///
    /// # Errors
    /// If there are losses that were not [accepted](Self::accept_loss).
    pub fn into_model(self) -> Result<M> {
        let count = self.losses().count();
        let refused = self.losses().find(|loss| loss.severity == Severity::Error).cloned();
        let Some(first) = refused else { return Ok(self.model) };
        let others = match count {
            1 => String::new(),
            _ => format!(" (the first of {count} losses)"),
        };
        let error = Error::new(ErrorKind::Loss, format!("{}{others}", first.message));
        let error = error.at(first.position, first.instance);
        Err(first.attribute.into_iter().fold(error, Error::on_attribute))
    }

    pub(crate) fn map<N>(self, convert: impl FnOnce(M) -> N) -> Migrated<N> {
        Migrated { model: convert(self.model), report: self.report }
    }
}

impl Migrated {
    /// For the catalogue, which knows the object identifiers of editions.
    #[doc(hidden)]
    pub fn identify_as(&mut self, identifier: String) {
        self.model.header.schema_identifiers = vec![identifier];
    }
}
