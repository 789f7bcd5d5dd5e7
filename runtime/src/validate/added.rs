//! Checks that a caller adds, of what a schema does not state.

use super::specification::Grade;
use super::validator::{Validator, names_rule};
use crate::diagnostic::{Finding, FindingKind};
use crate::schema::EntityType;
use crate::store::{AnyModel, Instance};
use std::sync::Arc;

type Run = dyn Fn(Instance<'_>, &mut Findings) + Send + Sync;

#[derive(Clone)]
pub(super) struct Added {
    pub entity: Option<&'static EntityType>,
    pub rules: Vec<&'static str>,
    run: Arc<Run>,
}

/// Takes what an [added check](Validator::check) finds.
#[derive(Debug)]
pub struct Findings(Vec<Finding>);

impl Findings {
    /// The instance breaks the rule.
    pub fn error(&mut self, rule: &str, instance: Instance<'_>, message: &str) {
        self.add(Grade::Error, rule, instance, message);
    }

    /// It departs from the rule, and the model is valid all the same.
    pub fn warning(&mut self, rule: &str, instance: Instance<'_>, message: &str) {
        self.add(Grade::Warning, rule, instance, message);
    }

    /// The rule neither passed nor failed.
    pub fn not_evaluated(&mut self, rule: &str, instance: Instance<'_>, why: &str) {
        self.add(Grade::NotEvaluated, rule, instance, why);
    }

    fn add(&mut self, grade: Grade, rule: &str, instance: Instance<'_>, message: &str) {
        self.0.push(
            instance.attach_to(Finding { rule: Some(rule.into()), ..Self::graded(grade, message) }),
        );
    }

    pub(super) fn graded(grade: Grade, message: &str) -> Finding {
        match grade {
            Grade::Error => Finding::error(FindingKind::Convention, "check", message.to_owned()),
            Grade::Warning => {
                Finding::warning(FindingKind::Convention, "check", message.to_owned())
            }
            Grade::NotEvaluated => Finding::warning(
                FindingKind::NotEvaluated,
                "not-evaluated",
                format!("not evaluated: {message}"),
            ),
        }
    }
}

impl Validator {
    /// Also runs `check` on each instance of `entity`, if the schema has that. `rules` are the
    /// names that it reports under, as `Owner.Label`, which can then be skipped and waived.
    /// A model of another schema gets an error in place of the check.
    pub fn check(
        mut self,
        entity: &str,
        rules: &[&'static str],
        check: impl Fn(Instance<'_>, &mut Findings) + Send + Sync + 'static,
    ) -> Self {
        let entity = self.schema.entity(entity);
        self.added.push(Added { entity, rules: rules.to_vec(), run: Arc::new(check) });
        self
    }

    /// An error if the caller's checks or rules were written for another schema, and so cannot run.
    pub(super) fn foreign_checks(&self, model: &AnyModel) -> Option<Finding> {
        if std::ptr::eq(self.schema, model.schema) {
            return None;
        }
        let has_rule = |name: &str| {
            model.schema.rules_with_bodies().any(|(rule, _)| rule.eq_ignore_ascii_case(name))
        };
        let lacks_a_rule = self.hand_written.iter().any(|(name, _)| !has_rule(name));
        (lacks_a_rule || !self.added.is_empty()).then(|| {
            let message = format!(
                "the validator's own checks were not run: it was made for {:?}, and the model has another schema, {:?}",
                self.schema, model.schema
            );
            Finding::error(FindingKind::Convention, "wrong-schema", message)
        })
    }

    pub(super) fn run_added<'m>(
        &self,
        added: &Added,
        instances: impl Iterator<Item = Instance<'m>>,
    ) -> Vec<Finding> {
        let mut findings = Findings(Vec::new());
        for instance in instances {
            (added.run)(instance, &mut findings);
        }
        let is_skipped = |rule: &str| self.skipped.iter().any(|name| names_rule(name, rule));
        findings.0.retain(|finding| !finding.rule().is_some_and(is_skipped));
        findings.0
    }
}
