//! Turns the result of an evaluation into a value that outlives it.

use super::carrier::Carrier;
use super::datum::Datum;
use super::layout::{namesakes, new_entities};
use super::plan::Plan;
use super::recipe::renames;
use crate::eval::{Context, Unpacked, Val};
use crate::schema::{Member, Shape, Slot};
use crate::value::MAX_NESTING;

pub(super) struct Exporter<'a, 'm> {
    plan: &'a Plan<'m>,
    context: &'a Context<'m>,
    /// Whether TYPE blocks apply to the attributes of an entity value, as for a derived one.
    converts: bool,
}

impl<'m> Carrier<'_, 'm> {
    pub fn exporter(&self, converts: bool) -> Exporter<'_, 'm> {
        Exporter { plan: self.plan, context: &self.context, converts }
    }
}

impl<'m> Exporter<'_, 'm> {
    pub fn export(&self, value: Val, depth: usize) -> Datum<'m> {
        let context = self.context;
        if depth >= MAX_NESTING / 2 {
            context.fail(format!("it nests deeper than the limit of {} levels", MAX_NESTING / 2));
        }
        if !context.tick() {
            return Datum::Unset;
        }
        if depth > 0 {
            context.follow_result(value);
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
            Some(member) => {
                let part = self.context.attr(value, member.effective);
                self.export(
                    if self.converts { self.context.converted(part) } else { part },
                    depth + 1,
                )
            }
            None => Datum::Unset,
        };
        Datum::New(shape, shape.slots.iter().flatten().zip(matched).map(of_slot).collect())
    }

    fn lacking(&self, name: &str) -> Datum<'m> {
        self.context.fail(format!("it makes {name}, which {:?} lacks", self.plan.to));
        Datum::Unset
    }
}
