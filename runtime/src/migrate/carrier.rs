//! One thread's work on one instance: running the mapping's bodies, and noting losses.

use super::account::Use;
use super::datum::Datum;
use super::plan::Plan;
use super::recipe::Computed;
use crate::diagnostic::{Finding, FindingKind};
use crate::eval::{Context, Data, Flow, StepLimit, Val};
use crate::schema::{Attribute, Body};
use crate::store::Instance;

pub(super) const LOSS: &str = "loss";

/// What a job has to tell, besides its results.
#[derive(Default)]
pub(super) struct Notes {
    pub findings: Vec<Finding>,
    pub uses: Vec<Use>,
}

pub(super) struct Carrier<'p, 'm> {
    pub plan: &'p Plan<'m>,
    pub instance: Instance<'m>,
    /// What a loss is put down to.
    pub attribute: Option<&'static Attribute>,
    pub notes: Notes,
    /// How deep replacements are nested, and how many more may be followed for this instance.
    pub following: (usize, i64),
    pub context: Context<'m>,
    pub steps: i64,
    step_limit: StepLimit,
}

impl<'p, 'm> Carrier<'p, 'm> {
    pub fn new(plan: &'p Plan<'m>) -> Self {
        let mut context = Context::new(plan.model);
        context.conversions = Some(plan.conversions.clone());
        let steps = Context::step_limit(plan.model);
        Self {
            plan,
            instance: plan.model.at(0),
            attribute: None,
            notes: Notes::default(),
            following: (0, 0),
            context,
            steps,
            step_limit: StepLimit::new(steps),
        }
    }

    pub fn start(&mut self, row: u32) {
        self.instance = self.plan.model.at(row);
        self.attribute = None;
        self.following = (0, self.steps / 20);
    }

    /// With no reason of its own, it takes any that the mapping gives for the attribute or entity.
    #[cold]
    pub fn lose(&mut self, message: String, reason: Option<&str>) {
        let name = self.attribute.map(Attribute::name);
        let mut entities = self.instance.entities().iter().rev();
        let declared = || entities.find_map(|entity| self.plan.mapping.reason(entity.name(), name));
        let reason = reason.or_else(declared).map(|reason| format!(": {reason}"));
        let message = (message + &reason.unwrap_or_default()).replace(char::is_control, " ");
        self.note(Finding::error(FindingKind::Structure, LOSS, message));
    }

    fn note(&mut self, finding: Finding) {
        let attribute = self.attribute.map(Attribute::name);
        self.notes.findings.push(self.instance.attach_to(Finding { attribute, ..finding }));
    }

    pub fn this(&self) -> Val {
        Val::new(Data::Instance(self.instance.row))
    }

    /// A failure is a loss, since the result may then lack what the mapping meant it to have.
    fn evaluate<T>(&mut self, body: &'static Body, work: impl FnOnce(&Self) -> T) -> Option<T> {
        let failure = match self.context.evaluate(self.step_limit.steps_for(body), || work(self)) {
            Ok(result) => return Some(result),
            Err(failure) => failure,
        };
        let reason = self.step_limit.note_failure(body, failure);
        self.lose(format!("{} was not evaluated", body.name), Some(&reason));
        None
    }

    pub fn holds(&mut self, guard: &'static Body) -> bool {
        self.holds_of(guard, |_, this| this)
    }

    /// `subject` is given the instance, and makes SELF.
    pub fn holds_of(
        &mut self,
        guard: &'static Body,
        subject: impl Fn(&Context<'m>, Val) -> Val,
    ) -> bool {
        let outcome = self.evaluate(guard, |carrier| {
            carrier.context.run(guard.run, subject(&carrier.context, carrier.this()))
        });
        outcome.is_some_and(Val::is_true)
    }

    /// The value of `body`, and what went into it. `subject` is given the instance, and makes SELF.
    pub fn follow(
        &mut self,
        body: &'static Body,
        subject: impl Fn(&Context<'m>, Val) -> Val,
    ) -> Option<(Datum<'m>, Flow)> {
        self.follow_value(body, false, |carrier| {
            carrier.context.run(body.run, subject(&carrier.context, carrier.this()))
        })
    }

    fn follow_value(
        &mut self,
        body: &'static Body,
        converts: bool,
        value: impl FnOnce(&Self) -> Val,
    ) -> Option<(Datum<'m>, Flow)> {
        let (datum, mut flow) = self.evaluate(body, |carrier| {
            let exporter = carrier.exporter(converts);
            carrier.context.following(|| value(carrier), |result| exporter.export(result, 0))
        })?;
        self.plan.count(&datum);
        for (message, reason) in std::mem::take(&mut flow.dropped) {
            self.lose(message, reason);
        }
        Some((datum, flow))
    }

    /// Runs an entity's action, and notes which old values it carries.
    pub fn compute(&mut self, computed: Computed) -> Option<Datum<'m>> {
        let (datum, flow) = self.follow(computed.body, |_, this| this)?;
        let is_accounted_for = self.note_uses(computed, &flow, matches!(datum, Datum::Unset));
        if flow.is_unexpectedly_unset && !is_accounted_for {
            let message = format!(
                "{} gives `?`, though all that it reads is set; if that is meant, wrap it in INTENDED(...)",
                computed.body.name
            );
            self.note(Finding::warning(FindingKind::Structure, "computed-unset", message));
        }
        Some(datum)
    }

    /// The value of a derived attribute, converted as a stored value of its type would be.
    pub fn derive(&mut self, attribute: &'static Attribute) -> Option<Datum<'m>> {
        static ABSENT: Body = Body::derive("its derivation", |context, _| context.stub());
        let member = self.instance.shape().member(attribute);
        let body = member.and_then(|member| member.derive).unwrap_or(&ABSENT);
        let derived = |carrier: &Self| {
            carrier.context.converted(carrier.context.attr(carrier.this(), attribute))
        };
        Some(self.follow_value(body, true, derived)?.0)
    }
}
