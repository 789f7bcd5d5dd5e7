//! Runs one WHERE rule on one instance or value, within a limit of steps.

use super::checker::Checker;
use super::rule::{How, Rule, Subject};
use crate::diagnostic::FindingKind;
use crate::eval::{Cause, Context, Failure, Val, Violation};
use crate::schema::Body;
use crate::store::ValueRef;
use crate::value::Logical;
use std::borrow::Cow;

/// A rule that keeps going past a limit is likely to do so again, so it then gets only this many steps.
const STEPS_AFTER_EXHAUSTION: i64 = 500;
const STRIKES: usize = 3;

impl<'m> Checker<'m> {
    /// `this` makes SELF from `value`, inside the evaluation.
    #[inline]
    pub fn run_rule(
        &mut self,
        rule: &Rule<'_>,
        value: ValueRef<'m>,
        this: impl Fn(&Context<'m>) -> Val,
    ) {
        let instance = self.instance;
        let own_value =
            || (value.as_instance() != Some(instance)).then(|| format!("SELF = {value}"));

        let How::Generated(body) = rule.how else {
            let subject = Subject { model: instance.model, instance: Some(instance), value };
            if let Some(finding) = rule.check_otherwise(FindingKind::Where, subject, own_value) {
                self.report(finding);
            }
            return;
        };

        let steps = self.steps_for(body);
        let context = &self.context;
        match context.evaluate(steps, || body.run.call(context, this(context)).logical()) {
            Ok(Logical::False) => {
                let doubt = context.doubt.get();
                let mut evidence = context.evidence(body.run, steps, || this(context));
                evidence.parts.splice(..0, own_value());
                let found = Violation { evidence, doubt };
                self.report(rule.violation(FindingKind::Where, instance.model, found));
            }
            Ok(_) => {}
            Err(failure) => {
                let reason = self.note_failure(body, failure);
                self.report(rule.not_evaluated(reason));
            }
        }
    }

    #[inline]
    pub fn steps_for(&self, body: &'static Body) -> i64 {
        let is_exhausted = self.exhausted.iter().any(|other| std::ptr::eq(*other, body));
        if is_exhausted { STEPS_AFTER_EXHAUSTION } else { self.plan.steps }
    }

    /// Returns the reason to report.
    #[cold]
    pub fn note_failure(&mut self, body: &'static Body, failure: Failure) -> Cow<'static, str> {
        if failure.cause != Cause::Exhaustion {
            return failure.reason;
        }
        if self.steps_for(body) == STEPS_AFTER_EXHAUSTION {
            return "it went past a limit on several instances before this one, so it was given few steps".into();
        }
        self.strikes.push(body);
        if self.strikes.iter().filter(|other| std::ptr::eq(**other, body)).count() == STRIKES {
            self.exhausted.push(body);
        }
        failure.reason
    }
}
