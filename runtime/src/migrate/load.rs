//! Takes a value out of the old model, and applies what the mapping says of its type.

use super::carrier::Carrier;
use super::datum::Datum;
use crate::eval::{Context, Val};
use crate::schema::{Action, NamedType, Type};
use crate::store::cell::Cell;
use crate::store::{Segment, ValueRef};

/// A value, and where it is stored.
#[derive(Clone, Copy)]
pub(super) struct Stored<'m>(pub &'m Segment, pub Cell);

impl<'m> Carrier<'_, 'm> {
    pub fn decode(&self, Stored(segment, cell): Stored<'m>) -> ValueRef<'m> {
        ValueRef::decode(self.plan.model, segment, cell)
    }

    pub fn load(&mut self, stored: Stored<'m>, ty: &'static Type) -> Datum<'m> {
        use ValueRef as V;
        let schema = self.plan.model.schema;
        let value = self.decode(stored);
        match (value, ty) {
            (V::Unset, _) => Datum::Unset,
            (V::Instance(target), _) if schema.admits(ty, target.shape()) => {
                Datum::Instance(target.row)
            }
            (V::Typed(typed), _)
                if let Some(named) = typed.named_type()
                    && ty.names_its_values()
                    && ty
                        .select()
                        .is_none_or(|select| schema.selectable(select).admits_type(named)) =>
            {
                self.load_named(inside(stored), named, Datum::Named)
            }
            (_, Type::Named(named)) if !named.is_select() => {
                self.load_named(stored, named, Datum::Declared)
            }
            (V::List(values), Type::Aggregate(aggregate)) => {
                let element = |&cell| self.load(Stored(stored.0, cell), &aggregate.element);
                Datum::List(values.cells.iter().map(element).collect())
            }
            (V::Enumeration(item @ ("T" | "F")), Type::Boolean)
            | (V::Enumeration(item @ ("T" | "F" | "U")), Type::Logical) => Datum::Logical(item),
            (V::Enumeration(item), Type::Enumeration(items)) if items.contains(&item) => {
                Datum::Item(item)
            }
            (V::Integer(integer), Type::Real) => Datum::WholeReal(integer),
            (V::Integer(_), Type::Integer | Type::Number)
            | (V::Real(_), Type::Real | Type::Number)
            | (V::String(_), Type::String(_))
            | (V::Binary(_), Type::Binary(_))
            | (_, Type::Generic) => self.as_written(stored),
            _ => Datum::Faulty(self.as_written(stored).into()),
        }
    }

    pub fn as_written(&self, stored: Stored<'m>) -> Datum<'m> {
        let Stored(segment, cell) = stored;
        match self.decode(stored) {
            ValueRef::Unset => Datum::Unset,
            ValueRef::Derived => Datum::Derived,
            ValueRef::Integer(integer) => Datum::Integer(integer),
            ValueRef::Real(real) => Datum::Real(real),
            ValueRef::String(text) => match segment.undecoded(cell) {
                Some(written) => Datum::Undecoded(text, written),
                None => Datum::Text(text.into()),
            },
            ValueRef::Binary(bits) => Datum::Binary(bits.into()),
            ValueRef::Enumeration(item) => Datum::Item(item),
            ValueRef::Instance(instance) => Datum::Instance(instance.row),
            ValueRef::Dangling(id) => Datum::Dangling(id.number()),
            ValueRef::Invalid(text) => Datum::Invalid(text),
            ValueRef::List(values) => {
                let element = |&cell| self.as_written(Stored(segment, cell));
                Datum::List(values.cells.iter().map(element).collect())
            }
            ValueRef::Typed(typed) => {
                Datum::Typed(typed.name(), self.as_written(inside(stored)).into())
            }
        }
    }

    fn load_named(
        &mut self,
        stored: Stored<'m>,
        named: &'static NamedType,
        wrap: fn(&'static NamedType, Box<Datum<'m>>) -> Datum<'m>,
    ) -> Datum<'m> {
        let plain = match named.root().underlying() {
            Type::Select(_) => self.load(stored, named.underlying()),
            underlying => self.load(stored, underlying),
        };
        if matches!(plain, Datum::Faulty(_)) {
            return wrap(named, plain.into());
        }
        let value = self.decode(stored);
        let subject = |context: &Context<'m>, owner: Val| context.load_named(value, named, owner);
        let mut chosen = None;
        let mut last = None;
        for block in &self.plan.types[usize::from(named.index)].1 {
            if block.guard.as_ref().is_some_and(|guard| !self.holds_of(guard, subject)) {
                continue;
            }
            for action in block.actions {
                match action {
                    // With no condition, the plan has renamed the type.
                    Action::Become(name) if block.guard.is_some() => chosen = Some(name),
                    Action::Item(item, _) | Action::Leave(item, _)
                        if value.as_item() == Some(item) =>
                    {
                        last = Some(action);
                    }
                    Action::Replace(_) | Action::LeaveSelf(_) => last = Some(action),
                    _ => {}
                }
            }
        }

        let plain = match last {
            Some(Action::Item(_, item)) => Datum::Item(item),
            Some(Action::Replace(body)) => self.compute_of(body, subject).unwrap_or(plain),
            Some(Action::Leave(_, reason) | Action::LeaveSelf(reason)) => {
                if reason.is_some() {
                    self.lose(format!("{value} is dropped"), *reason);
                }
                return Datum::Gone;
            }
            _ => plain,
        };
        match (chosen.and_then(|name| self.plan.to.named_type(name)), plain) {
            (_, whole @ (Datum::Chosen(..) | Datum::New(..) | Datum::Instance(_))) => whole,
            (_, Datum::Unset) => Datum::Gone,
            (Some(new), plain) => Datum::Chosen(new, plain.into()),
            (None, plain) => wrap(named, plain.into()),
        }
    }
}

/// The value in `NAME(value)`.
fn inside(Stored(segment, cell): Stored<'_>) -> Stored<'_> {
    Stored(segment, segment.cells[cell.unpair().0])
}
