//! Runs one WHERE rule on one instance or value.

use super::HandWritten;
use super::instance::Checker;
use crate::eval::{Failure, Val};
use crate::schema::Body;
use crate::{
    AnyModel, Error, ErrorKind, Finding, FindingKind, Instance, Logical, Result, ValueRef,
};
use std::borrow::Cow;
use std::sync::Arc;

/// A rule that keeps going past a limit is likely to do so again, so it then gets only this many steps.
const STEPS_AFTER_EXHAUSTION: i64 = 500;
const STRIKES: usize = 3;

/// What a hand-written rule is asked about.
#[derive(Clone, Copy, Debug)]
pub struct Subject<'m> {
    pub(super) model: &'m AnyModel,
    pub(super) instance: Option<Instance<'m>>,
    pub(super) value: ValueRef<'m>,
}

impl<'m> Subject<'m> {
    /// The whole model, which is all that a global rule is given.
    pub fn model(self) -> &'m AnyModel {
        self.model
    }

    /// The instance that is checked, or that holds the value that is.
    pub fn instance(self) -> Option<Instance<'m>> {
        self.instance
    }

    /// SELF: the instance for an entity's rule, and the value for a type's.
    pub fn value(self) -> ValueRef<'m> {
        self.value
    }

    /// The instance, viewed as a `T`.
    ///
    /// # Errors
    /// If it is not one.
    pub fn view<T: crate::Entity>(self) -> Result<T::View<'m>> {
        let view = self.instance.and_then(Instance::downcast::<T>);
        view.ok_or_else(|| {
            Error::new(
                ErrorKind::Value,
                format!("the rule was not given an instance of {}", T::TYPE.name()),
            )
        })
    }
}

pub(super) struct Rule<'v> {
    pub name: Arc<str>,
    pub how: How<'v>,
}

pub(super) enum How<'v> {
    Generated(&'static Body),
    HandWritten(&'v HandWritten),
    Missing,
}

impl Rule<'_> {
    pub fn violation(&self, kind: FindingKind, evidence: &str) -> Finding {
        let mut message = if evidence.is_empty() {
            "the rule is FALSE".to_owned()
        } else {
            format!("the rule is FALSE with {evidence}")
        };
        if let How::Generated(Body { suspect: Some(reason), .. }) = self.how {
            message += &format!(" (the rule is suspect: {reason})");
        }
        Finding { rule: Some(self.name.clone()), ..Finding::error(kind, "rule", message) }
    }

    pub fn not_evaluated(&self, reason: impl Into<Cow<'static, str>>) -> Finding {
        not_evaluated(Some(self.name.clone()), reason.into())
    }

    /// For a rule that is not generated.
    pub fn check_otherwise(
        &self,
        kind: FindingKind,
        subject: Subject<'_>,
        evidence: impl FnOnce() -> String,
    ) -> Option<Finding> {
        let How::HandWritten(rule) = self.how else {
            return Some(self.not_evaluated(subject.model.schema.why_no_body()));
        };
        match rule(subject) {
            Ok(result) => (result == Logical::False).then(|| self.violation(kind, &evidence())),
            Err(error) => Some(self.not_evaluated(error.to_string())),
        }
    }
}

pub(super) fn not_evaluated(rule: Option<Arc<str>>, reason: Cow<'static, str>) -> Finding {
    Finding {
        rule,
        ..Finding::warning(
            FindingKind::NotEvaluated,
            "not-evaluated",
            format!("not evaluated: {reason}"),
        )
    }
}

impl<'m> Checker<'m> {
    /// `this` makes SELF from `value`, inside the evaluation.
    #[inline]
    pub fn run_rule(
        &mut self,
        rule: &Rule<'_>,
        value: ValueRef<'m>,
        this: impl Fn(&crate::eval::Context<'m>) -> Val,
    ) {
        let instance = self.instance;
        let own_value = || {
            if value.as_instance() == Some(instance) {
                String::new()
            } else {
                format!("SELF = {value}")
            }
        };
        let How::Generated(body) = rule.how else {
            let subject = Subject { model: instance.model, instance: Some(instance), value };
            return rule
                .check_otherwise(FindingKind::Where, subject, own_value)
                .into_iter()
                .for_each(|finding| self.report(finding));
        };
        let is_exhausted = self.exhausted.iter().any(|other| std::ptr::eq(*other, body));
        let steps = if is_exhausted { STEPS_AFTER_EXHAUSTION } else { self.plan.steps };
        let context = &self.context;
        match context.evaluate(steps, || (body.run)(context, this(context)).logical()) {
            Ok(Logical::False) => {
                let evidence = [own_value(), context.evidence(body.run, steps, || this(context))];
                let evidence: Vec<String> =
                    evidence.into_iter().filter(|part| !part.is_empty()).collect();
                self.report(rule.violation(FindingKind::Where, &evidence.join("; ")));
            }
            Ok(_) => {}
            Err(failure) => self.rule_failed(rule, body, failure, is_exhausted),
        }
    }

    #[cold]
    fn rule_failed(
        &mut self,
        rule: &Rule<'_>,
        body: &'static Body,
        failure: Failure,
        was_exhausted: bool,
    ) {
        if failure.is_exhaustion && !was_exhausted {
            self.strikes.push(body);
            if self.strikes.iter().filter(|other| std::ptr::eq(**other, body)).count() == STRIKES {
                self.exhausted.push(body);
            }
        }
        let reason = match failure.is_exhaustion && was_exhausted {
            true => "it went past a limit on several instances before this one, so it was given few steps".into(),
            false => failure.reason,
        };
        self.report(rule.not_evaluated(reason));
    }
}
