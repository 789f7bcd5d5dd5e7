//! The caller's choices of what to check.

use super::added::Added;
use super::rule::{HandWritten, Subject};
use super::specification::Assessor;
use super::waivers::{Waiver, Waivers};
use crate::diagnostic::{Error, ErrorKind, Finding, Result, Severity};
use crate::schema::Schema;
use crate::store::AnyModel;
use crate::value::Logical;
use std::sync::Arc;

/// Validation with some rules skipped, waived or replaced, or with checks added.
#[derive(Clone)]
#[must_use]
pub struct Validator {
    pub(super) schema: &'static Schema,
    pub(super) skipped: Vec<String>,
    pub(super) waived: Vec<Arc<Waiver>>,
    pub(super) hand_written: Vec<(String, HandWritten)>,
    pub(super) added: Vec<Added>,
    pub(super) assessor: Option<Assessor>,
    pub(super) checks_the_schema: bool,
}

impl Validator {
    /// Checks everything, as [`AnyModel::validate`](crate::AnyModel::validate) does.
    pub fn new(schema: &'static Schema) -> Self {
        Self { checks_the_schema: true, ..Self::empty(schema) }
    }

    /// Has only the [checks](Self::check) that are added. It still reports text that could not be read.
    pub fn empty(schema: &'static Schema) -> Self {
        Self {
            schema,
            skipped: Vec::new(),
            waived: Vec::new(),
            hand_written: Vec::new(),
            added: Vec::new(),
            assessor: None,
            checks_the_schema: false,
        }
    }

    fn rule_names(&self) -> impl Iterator<Item = String> {
        let added = self.added.iter().flat_map(|check| &check.rules).map(|rule| (*rule).to_owned());
        let assessed = self.assessor.iter().flat_map(|assessor| assessor.rules.iter().cloned());
        added.chain(assessed).chain(self.schema.rule_names())
    }

    /// Skips the rule `Owner.Label`, or all the rules of an entity, type or RULE. Case is ignored.
    ///
    /// # Errors
    /// If no rule has that name.
    pub fn skip(mut self, name: &str) -> Result<Self> {
        if !self.rule_names().any(|rule| names_rule(name, &rule)) {
            return Err(self.unknown(name));
        }
        self.skipped.push(name.to_owned());
        Ok(self)
    }

    /// Makes the findings of a rule warnings that carry `reason`. The name is as for
    /// [`skip`](Self::skip), or that of an inverse attribute, as its findings give it.
    ///
    /// # Errors
    /// If no rule has that name.
    pub fn waive(mut self, name: &str, reason: &str) -> Result<Self> {
        if !self.can_waive(name) {
            return Err(self.unknown(name));
        }
        self.waived.push(Waiver::of_rule(name, reason).into());
        Ok(self)
    }

    /// Applies those of a list of waivers that are for this schema.
    ///
    /// # Errors
    /// If one of them names what the schema lacks.
    pub fn waive_all(self, waivers: &Waivers) -> Result<Self> {
        waivers.check_names(std::slice::from_ref(&self))?;
        Ok(self.waive_known(waivers))
    }

    /// What a waiver names need not be in the schema.
    pub(super) fn waive_known(mut self, waivers: &Waivers) -> Self {
        let for_it = waivers.all.iter().filter(|waiver| waiver.is_for(self.schema));
        self.waived.extend(for_it.cloned());
        self
    }

    pub(super) fn can_waive(&self, name: &str) -> bool {
        let attributes = self.schema.entities().iter().flat_map(|entity| entity.own_attributes());
        let inverses = attributes.filter(|attribute| attribute.inverse_of().is_some());
        let mut rules = inverses.map(|inverse| inverse.qualified_name()).chain(self.rule_names());
        rules.any(|rule| names_rule(name, &rule))
    }

    pub(super) fn apply_waivers(&self, model: &AnyModel, findings: &mut [Finding]) {
        for finding in findings {
            if let Some(waiver) = self.waived.iter().find(|waiver| waiver.covers(model, finding)) {
                finding.severity = Severity::Warning;
                finding.waiver = Some(waiver.reason.clone());
            }
        }
    }

    /// Runs `rule` in place of the WHERE rule or global clause `Owner.Label`, whether that is
    /// compiled, a stub or off. Only `False` is a violation; an error is "not evaluated".
    ///
    /// # Errors
    /// If no such rule has that name.
    pub fn rule(
        mut self,
        name: &str,
        rule: impl Fn(Subject<'_>) -> Result<Logical> + Send + Sync + 'static,
    ) -> Result<Self> {
        if !self.schema.rules_with_bodies().any(|(known, _)| known.eq_ignore_ascii_case(name)) {
            return Err(self.unknown(name));
        }
        self.hand_written.push((name.to_owned(), Arc::new(rule)));
        Ok(self)
    }

    fn unknown(&self, name: &str) -> Error {
        Error::new(ErrorKind::Name, format!("{} has no rule `{name}`", self.schema.name()))
    }
}

pub(super) fn names_rule(name: &str, rule: &str) -> bool {
    rule.eq_ignore_ascii_case(name)
        || rule.split_once('.').is_some_and(|(owner, _)| owner.eq_ignore_ascii_case(name))
}
