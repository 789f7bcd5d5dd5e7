//! The outcome of a migration, which gives up its model only once any losses are accepted.

use super::carrier::LOSS;
use crate::diagnostic::{Error, ErrorKind, Finding, Result, Severity, excerpt};
use crate::schema::Schema;
use crate::store::AnyModel;
use crate::validate::Report;

/// A model in its new schema, and what there is to say of it.
#[derive(Debug)]
#[must_use]
pub struct Migrated<M = AnyModel> {
    pub(super) model: M,
    pub(super) report: Report,
    /// The schemas that it was migrated from, in order. A loss names an entity of one of them.
    pub(super) route: Vec<&'static Schema>,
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

    /// Makes only some losses warnings: those of an `Entity`, or of an `Entity.Attribute`, as the
    /// report names them. Subtypes count too, and the attribute `SELF` is the instance itself.
    ///
    /// # Errors
    /// If no schema that the model was migrated from has that name.
    pub fn accept_loss_of(mut self, name: &str) -> Result<Self> {
        let (entity, attribute) = name
            .split_once('.')
            .map_or((name, None), |(entity, attribute)| (entity, Some(attribute)));
        let is_self = |attribute: &str| attribute.eq_ignore_ascii_case("SELF");
        let has_name = |schema: &&Schema| {
            schema.entity(entity).is_some_and(|found| {
                let shape = schema.simple_shape(found);
                attribute.is_none_or(|name| is_self(name) || shape.member_named(name).is_some())
            })
        };
        let schemas: Vec<&Schema> = self.route.iter().copied().filter(has_name).collect();
        if schemas.is_empty() {
            let what = if attribute.is_some() { "attribute" } else { "entity" };
            let message =
                format!("the old schema, {:?}, has no {what} `{}`", self.route[0], excerpt(name));
            return Err(Error::new(ErrorKind::Name, message));
        }
        // The name of a complex instance has its parts joined by `+`.
        let is_of_it = |part: &str| {
            schemas.iter().any(|schema| match (schema.entity(part), schema.entity(entity)) {
                (Some(part), Some(wanted)) => schema.simple_shape(part).is_a(wanted),
                _ => false,
            })
        };
        for loss in self.report.findings.iter_mut().filter(|finding| finding.code == LOSS) {
            let lost = loss.attribute.unwrap_or("SELF");
            if attribute.is_none_or(|name| name.eq_ignore_ascii_case(lost))
                && loss.entity().is_some_and(|parts| parts.split('+').any(is_of_it))
            {
                loss.severity = Severity::Warning;
            }
        }
        Ok(self)
    }

    /// The model. As one that is opened, it may have errors: the [report](Self::report) has them.
    ///
    /// # Errors
    /// If there are losses that were not [accepted](Self::accept_loss).
    pub fn into_model(self) -> Result<M> {
        let refused = || self.losses().filter(|loss| loss.severity == Severity::Error);
        let (count, refused) = (refused().count(), refused().next().cloned());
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
        Migrated { model: convert(self.model), report: self.report, route: self.route }
    }
}

impl Migrated {
    /// For the catalogue, which knows the object identifiers of editions.
    #[doc(hidden)]
    pub fn identify_as(&mut self, identifier: String) {
        self.model.header.schema_identifiers = vec![identifier];
    }
}
