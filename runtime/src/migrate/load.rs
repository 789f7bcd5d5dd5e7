//! Takes a value out of the old model, and applies what the mapping says of its type.

use super::carrier::Carrier;
use super::datum::Datum;
use crate::eval::{Context, Val};
use crate::schema::{Action, Body, Conversion, NamedType, Schema, Type};
use crate::store::cell::Cell;
use crate::store::{Segment, ValueRef};

/// A value, and where it is stored.
#[derive(Clone, Copy)]
pub(super) struct Stored<'m>(pub &'m Segment, pub Cell);

/// `Datum::Named` or `Datum::Declared`.
pub(super) type Wrap<'m> = fn(&'static NamedType, Box<Datum<'m>>) -> Datum<'m>;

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
            (V::Enumeration(item), Type::Enumeration(items))
                if schema.item(items, item).is_some() =>
            {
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
        wrap: Wrap<'m>,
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
        let plan = self.plan;
        let conversion =
            plan.conversions.of(named, value.as_item(), |_, guard| self.holds_of(guard, subject));
        let plain = match conversion.action {
            Some(Action::Replace(body)) => self.replaced(value, body, subject).unwrap_or(plain),
            Some(Action::Leave(_, reason @ Some(_)) | Action::LeaveSelf(reason @ Some(_))) => {
                self.lose(format!("{value} is dropped"), *reason);
                Datum::Unset
            }
            _ => plain,
        };
        converted(plain, named, wrap, &conversion, plan.to)
    }

    /// Runs a TYPE block's `SELF := ...`, and notes what of `value` is not in its result.
    fn replaced(
        &mut self,
        value: ValueRef<'m>,
        body: &'static Body,
        subject: impl Fn(&Context<'m>, Val) -> Val,
    ) -> Option<Datum<'m>> {
        let (datum, flow) = self.follow(body, &subject)?;
        self.account_for_subject(value, body, &flow, matches!(datum, Datum::Unset), subject);
        Some(datum)
    }
}

/// A value of an old type, with its item and its type as the TYPE blocks have them.
pub(super) fn converted<'m>(
    plain: Datum<'m>,
    named: &'static NamedType,
    wrap: Wrap<'m>,
    conversion: &Conversion,
    to: &Schema,
) -> Datum<'m> {
    let plain = match conversion.action {
        Some(Action::Item(_, item)) => Datum::Item(item),
        Some(Action::Leave(..) | Action::LeaveSelf(_)) => Datum::Unset,
        _ => plain,
    };
    match (conversion.new_type.and_then(|name| to.named_type(name)), plain) {
        (_, whole @ (Datum::Chosen(..) | Datum::New(..) | Datum::Instance(_))) => whole,
        (_, Datum::Unset) => Datum::Gone,
        (Some(new), plain) => Datum::Chosen(new, plain.into()),
        (None, plain) => wrap(named, plain.into()),
    }
}

/// The value in `NAME(value)`.
fn inside(Stored(segment, cell): Stored<'_>) -> Stored<'_> {
    Stored(segment, segment.cells[cell.unpair().0])
}
