//! One thread's work on one instance: running the mapping's bodies, and noting losses.

use super::datum::Datum;
use super::layout::{namesakes, new_entities};
use super::plan::Plan;
use super::recipe::{Computed, renames};
use crate::diagnostic::{Finding, FindingKind};
use crate::eval::{Context, Data, Unpacked, Val};
use crate::schema::{Attribute, Body, Member, Shape, Slot};
use crate::store::Instance;
use crate::value::MAX_NESTING;

pub(super) const LOSS: &str = "loss";

pub(super) struct Carrier<'p, 'm> {
    pub plan: &'p Plan<'m>,
    pub instance: Instance<'m>,
    /// What a loss is put down to.
    pub attribute: Option<&'static Attribute>,
    pub losses: Vec<Finding>,
    /// Each slot that a watched body has read, and that body's order.
    pub read: Vec<(u32, usize)>,
    /// How deep replacements are nested, and how many more may be followed for this instance.
    pub following: (usize, i64),
    context: Context<'m>,
    steps: i64,
}

impl<'p, 'm> Carrier<'p, 'm> {
    pub fn new(plan: &'p Plan<'m>) -> Self {
        Self {
            plan,
            instance: plan.model.at(0),
            attribute: None,
            losses: Vec::new(),
            read: Vec::new(),
            following: (0, 0),
            context: Context::new(plan.model),
            steps: Context::step_limit(plan.model),
        }
    }

    pub fn start(&mut self, row: u32) {
        self.instance = self.plan.model.at(row);
        self.attribute = None;
        self.read.clear();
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
        let finding = Finding::error(FindingKind::Structure, LOSS, message);
        self.losses.push(self.instance.attach_to(Finding { attribute: name, ..finding }));
    }

    fn this(&self) -> Val {
        Val::new(Data::Instance(self.instance.row))
    }

    /// A failure is a loss, since the result may then lack what the mapping meant it to have.
    fn evaluate<T>(&mut self, what: &str, work: impl FnOnce(&Self) -> T) -> Option<T> {
        let failure = match self.context.evaluate(self.steps, || work(self)) {
            Ok(result) => return Some(result),
            Err(failure) => failure,
        };
        self.lose(format!("{what} was not evaluated"), Some(&failure.reason));
        None
    }

    pub fn holds(&mut self, guard: &Body) -> bool {
        self.holds_of(guard, |_, this| this)
    }

    /// `subject` is given the instance, and makes SELF.
    pub fn holds_of(&mut self, guard: &Body, subject: impl Fn(&Context<'m>, Val) -> Val) -> bool {
        let outcome = self.evaluate(guard.name, |Self { context, instance, .. }| {
            context.run(guard.run, subject(context, Val::new(Data::Instance(instance.row))))
        });
        outcome.is_some_and(Val::is_true)
    }

    pub fn compute_of(
        &mut self,
        body: &Body,
        subject: impl Fn(&Context<'m>, Val) -> Val,
    ) -> Option<Datum<'m>> {
        self.evaluate(body.name, |carrier| {
            let this = subject(&carrier.context, carrier.this());
            carrier.export(carrier.context.run(body.run, this), 0)
        })
    }

    /// A value that a watched body reads counts as carried.
    pub fn compute(&mut self, computed: Computed, is_watched: bool) -> Option<Datum<'m>> {
        let Computed { body, order } = computed;
        if !is_watched {
            return self.compute_of(body, |_, this| this);
        }
        let (value, read) = self.evaluate(body.name, |carrier| {
            let run = || carrier.context.run(body.run, carrier.this());
            let (value, read) = carrier.context.watching(carrier.instance.row, run);
            (carrier.export(value, 0), read)
        })?;
        let shape = self.instance.shape();
        let slots = read.into_iter().filter_map(|attribute| shape.member(attribute)?.slot);
        self.read.extend(slots.map(|slot| (slot, order)));
        Some(value)
    }

    pub fn derive(&mut self, attribute: &'static Attribute) -> Option<Datum<'m>> {
        self.evaluate("its derivation", |carrier| {
            carrier.export(carrier.context.attr(carrier.this(), attribute), 0)
        })
    }

    fn export(&self, value: Val, depth: usize) -> Datum<'m> {
        let context = &self.context;
        if depth >= MAX_NESTING / 2 {
            context.fail(format!("it nests deeper than the limit of {} levels", MAX_NESTING / 2));
        }
        if !context.tick() {
            return Datum::Unset;
        }
        let each = |values: Vec<Val>| values.into_iter().map(|inner| self.export(inner, depth + 1));
        let plain = match context.unpack(value) {
            Unpacked::Unset => return Datum::Unset,
            Unpacked::Instance(row) => return Datum::Instance(row),
            Unpacked::Constructed(shape) => return self.constructed(value, shape, depth),
            Unpacked::Created(name, arguments) => return self.created(name, each(arguments)),
            Unpacked::Logical(logical) => Datum::Logical(logical.item()),
            Unpacked::Integer(integer) => Datum::Integer(integer),
            Unpacked::Real(real) => Datum::Real(real),
            Unpacked::Item(item) => Datum::Item(item),
            Unpacked::Text(text) => self.text(text),
            Unpacked::Binary(binary) => Datum::Binary(binary),
            Unpacked::Elements(elements) => Datum::List(each(elements).collect()),
        };
        match value.type_index() {
            Some(index) => Datum::Declared(self.plan.model.schema.types()[index], plain.into()),
            None => plain,
        }
    }

    fn text(&self, text: String) -> Datum<'m> {
        let mut segments = self.plan.model.segments.iter();
        if text.contains(char::REPLACEMENT_CHARACTER)
            && segments.any(|segment| !segment.undecoded.is_empty())
        {
            self.context.fail("it takes a string that could not be decoded");
        }
        Datum::Text(text.into())
    }

    /// The arguments are for the attributes that are not derived. The last may be left out.
    fn created(&self, name: &str, mut arguments: impl Iterator<Item = Datum<'m>>) -> Datum<'m> {
        let to = self.plan.to;
        let Some(entity) = to.entity(name) else {
            return match (to.named_type(name), arguments.next()) {
                (_, None | Some(Datum::Unset)) => Datum::Unset,
                (Some(named), Some(value)) => Datum::Chosen(named, value.into()),
                (None, _) => self.lacking(name),
            };
        };
        let shape = to.simple_shape(entity);
        let value = |slot: &Slot| match slot.effective.is_derived() {
            true => Datum::Derived,
            false => arguments.next().unwrap_or(Datum::Unset),
        };
        Datum::New(shape, shape.slots.iter().flatten().map(value).collect())
    }

    /// An entity value of the old schema becomes an instance by the names of its attributes.
    fn constructed(&self, value: Val, old: &Shape, depth: usize) -> Datum<'m> {
        let blocks = self.plan.mapping.blocks.iter().filter(|block| block.guard.is_none());
        let renames = renames(old, &blocks.collect::<Vec<_>>());
        let (entities, lost) = new_entities(old, &renames, self.plan.to);
        if let Some(entity) = lost.first() {
            return self.lacking(entity.name());
        }
        let shape = self.plan.to.shape_of(&entities);
        let matched = namesakes(old, shape);
        for (place, slot) in old.slots.iter().flatten().enumerate() {
            let is_taken = matched.iter().flatten().any(|member| member.slot == Some(place as u32));
            if !is_taken && self.context.attr(value, slot.original).exists().is_true() {
                return self.lacking(&slot.original.qualified_name());
            }
        }
        let of_slot = |(slot, member): (&Slot, Option<Member>)| match member {
            _ if slot.effective.is_derived() => Datum::Derived,
            Some(member) => self.export(self.context.attr(value, member.effective), depth + 1),
            None => Datum::Unset,
        };
        Datum::New(shape, shape.slots.iter().flatten().zip(matched).map(of_slot).collect())
    }

    fn lacking(&self, name: &str) -> Datum<'m> {
        self.context.fail(format!("it makes {name}, which {:?} lacks", self.plan.to));
        Datum::Unset
    }
}
