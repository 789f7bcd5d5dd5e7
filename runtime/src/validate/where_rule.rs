//! Runs one WHERE rule on one instance or value, within a limit of steps.

use super::checker::Checker;
use super::rule::{How, Rule, Subject};
use crate::diagnostic::FindingKind;
use crate::eval::{Context, Val, Violation};
use crate::store::ValueRef;
use crate::value::Logical;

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

        let steps = self.step_limit.steps_for(body);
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
                let reason = self.step_limit.note_failure(body, failure);
                self.report(rule.not_evaluated(reason));
            }
        }
    }
}
