//! Everything that is checked of one instance.

use super::plan::Plan;
use super::rule;
use crate::diagnostic::{Finding, FindingKind, MOST_RELATED};
use crate::eval::{Cause, Context, Data, StepLimit, Val};
use crate::schema::{Attribute, Body, Bound, Form, Rules, Slot, Type};
use crate::store::{AnyModel, Instance, ValueRef};

pub(super) struct Checker<'m> {
    pub plan: &'m Plan<'m>,
    pub context: Context<'m>,
    pub instance: Instance<'m>,
    pub attribute: Option<&'static Attribute>,
    /// Whether the declaration at hand has been redeclared, which may change a value's type name.
    pub is_overruled: bool,
    pub findings: Vec<Finding>,
    pub step_limit: StepLimit,
}

impl<'m> Checker<'m> {
    pub fn new(model: &'m AnyModel, plan: &'m Plan<'m>) -> Self {
        let mut context = Context::new(model);
        context.shared_walks = Some(&plan.walks);
        let instance = model.at(0);
        Self {
            plan,
            context,
            instance,
            attribute: None,
            is_overruled: false,
            findings: Vec::new(),
            step_limit: StepLimit::new(plan.steps),
        }
    }

    pub fn check(mut self, rows: impl IntoIterator<Item = u32>) -> Vec<Finding> {
        for row in rows {
            self.instance.row = row;
            self.check_instance();
        }
        self.findings
    }

    #[inline]
    pub fn this(&self) -> Val {
        Val::new(Data::Instance(self.instance.row))
    }

    #[cold]
    pub fn report(&mut self, finding: Finding) {
        self.findings.push(
            self.instance
                .attach_to(Finding { attribute: self.attribute.map(Attribute::name), ..finding }),
        );
    }

    #[cold]
    pub fn fault(&mut self, code: &'static str, message: String) {
        self.report(Finding::error(FindingKind::Structure, code, message));
    }

    fn check_instance(&mut self) {
        let instance = self.instance;
        let model = self.instance.model;
        let this = self.this();
        let stored = model.rows[instance.row as usize];
        let record = model.record(instance.row);
        let plan = &self.plan.shapes[stored.shape as usize];
        if model.numbers.has_duplicates() {
            self.check_number();
        }

        for (code, message) in &plan.faults {
            self.fault(code, message.clone());
        }
        let found = record.values.len();
        let wanted = record.shape.slots.len();
        if found != wanted && matches!(record.shape.form, Form::Simple(_)) {
            self.fault(
                "attribute-count",
                format!(
                    "{} has {wanted} attributes, and the record has {found} values",
                    record.shape.name
                ),
            );
        }

        for (position, &cell) in record.values.iter().enumerate() {
            if plan
                .glances
                .get(position)
                .is_some_and(|glance| glance.passes(model, record.segment, cell))
            {
                continue;
            }
            let value = ValueRef::decode(model, record.segment, cell);
            match record.shape.slots.get(position) {
                Some(Some(slot)) => self.check_slot(slot, value),
                _ => self.check_value(value, &Type::Generic, false),
            }
            self.attribute = None;
        }

        for (attribute, body) in &plan.derived {
            self.check_derived(attribute, body);
        }
        for inverse in &plan.inverses {
            let is_surely_within =
                |(most, key)| model.inverse_index().has_at_most(most, instance.row, key);
            if !inverse.ceiling.is_some_and(is_surely_within) {
                self.check_inverse(inverse.attribute);
            }
        }
        for rule in &plan.rules {
            self.run_rule(rule, ValueRef::Instance(instance), |_| this);
        }
    }

    fn check_number(&mut self) {
        let Some(first) = self
            .instance
            .model
            .find(self.instance.number())
            .filter(|first| *first != self.instance)
        else {
            return;
        };
        let place = first.line().map(|line| format!(" on line {line}")).unwrap_or_default();
        self.fault(
            "duplicate-id",
            format!("this number is already that of {first:?}{place}, which references lead to"),
        );
    }

    #[inline]
    fn check_slot(&mut self, slot: &Slot, value: ValueRef<'m>) {
        let attribute = slot.effective;
        self.attribute = Some(attribute);
        match value {
            ValueRef::Derived if attribute.is_derived() => {}
            _ if attribute.is_derived() => self.fault(
                "derived-value",
                format!("it is derived, so it should be `*`, and is {value}"),
            ),
            ValueRef::Unset if slot.is_optional() => {}
            ValueRef::Unset => self.fault(
                "missing-value",
                format!("it is `$`, but a value of {} is required", attribute.ty()),
            ),
            _ if attribute == slot.original => self.check_value(value, attribute.ty(), false),
            _ => self.check_redeclared(slot, value),
        }
    }

    /// The value must fit every declaration, and is faulted only for the first that it does not.
    #[inline(never)]
    fn check_redeclared(&mut self, slot: &Slot, value: ValueRef<'m>) {
        let before = self.findings.len();
        for declaration in slot.declarations() {
            if self.findings.len() == before {
                self.is_overruled = declaration != slot.effective;
                self.check_value(value, declaration.ty(), declaration != slot.original);
            }
        }
        self.is_overruled = false;
    }

    #[inline(never)]
    fn check_derived(&mut self, attribute: &'static Attribute, body: &'static Body) {
        self.attribute = Some(attribute);
        let row = self.instance.row;
        match self.context.evaluate(self.step_limit.steps_for(body), || {
            self.context.derive_and_keep(row, attribute)
        }) {
            Ok(ValueRef::Unset) => {}
            Ok(ValueRef::List(elements)) if body.is_sizing => {
                for element in elements.iter().filter(|element| !matches!(element, ValueRef::Unset))
                {
                    self.check_value(element, attribute.ty().element(), true);
                }
            }
            Ok(value) => self.check_value(value, attribute.ty(), true),
            // An invalid value has a finding of its own.
            Err(failure) if failure.cause == Cause::Model => {}
            Err(failure) => {
                let reason = self.step_limit.note_failure(body, failure);
                self.report(rule::not_evaluated(None, reason));
            }
        }
        self.attribute = None;
    }

    #[inline(never)]
    fn check_inverse(&mut self, attribute: &'static Attribute) {
        self.attribute = Some(attribute);
        let (low, high) = match attribute.ty() {
            Type::Aggregate(aggregate) => (self.bound(aggregate.low), self.bound(aggregate.high)),
            _ => (Some(1), Some(1)),
        };
        let referrers = self.instance.inverse_members(attribute);
        let count = referrers.clone().count();

        let is_short = low.is_some_and(|low| (count as i64) < low);
        if is_short && let Some(user) = self.instance.model.unknown_user(self.instance.row) {
            let name = attribute.qualified_name().into();
            self.report(rule::not_evaluated(
                Some(name),
                self.instance.used_by_unknown(user).into(),
            ));
        } else if is_short || high.is_some_and(|high| count as i64 > high) {
            let forward = attribute.inverse_of().map(Attribute::name).unwrap_or_default();
            let found = crate::diagnostic::brief_list(
                count,
                referrers.clone().map(|referrer| format!("{referrer:?}")),
            );
            let found = if count == 0 { "none".to_owned() } else { format!("{count} {found}") };
            let message = format!("expected {} FOR {forward}, found {found}", attribute.ty());
            let rule = Some(attribute.qualified_name().into());
            self.report(Finding {
                rule,
                related: referrers.take(MOST_RELATED).map(Instance::identity).collect(),
                ..Finding::error(FindingKind::Inverse, "inverse-count", message)
            });
        }
        self.attribute = None;
    }

    /// `None` sets no limit.
    #[inline]
    pub fn bound(&mut self, bound: Bound) -> Option<i64> {
        match bound {
            Bound::Open => None,
            Bound::At(number) => Some(number),
            Bound::Computed(_) => self.computed_bound(bound),
        }
    }

    fn computed_bound(&mut self, bound: Bound) -> Option<i64> {
        if self.instance.model.schema.rules() == Rules::Off {
            return None;
        }
        let result = self
            .context
            .evaluate(self.plan.steps, || self.context.bound(bound, self.this()).integer());
        result.unwrap_or_else(|failure| {
            self.report(rule::not_evaluated(
                None,
                format!("a bound of its type: {}", failure.reason).into(),
            ));
            None
        })
    }
}
