//! From values in the model to values in rules.

use super::heap::{Bounds, Object, Text};
use super::{Context, Data, UNSET, Val, int, real};
use crate::schema::{Aggregate, AggregateKind, BodyKind, Bound, Form, NamedType, Type};
use crate::store::cell::{Cell, Tag};
use crate::store::{Segment, ValueRef, Values};
use crate::value::Logical;

impl<'m> Context<'m> {
    /// As `load`, with a short way for what geometry is made of.
    #[inline(always)]
    pub(super) fn load_cell(
        &self,
        segment: &'m Segment,
        cell: Cell,
        ty: &'static Type,
        owner: Val,
    ) -> Val {
        match (cell.tag(), ty) {
            (Tag::Unset, _) => UNSET,
            (Tag::Real, Type::Real) => Val::new(Data::Real(f64::from_bits(cell.0))),
            (Tag::Reference, _)
                if self.model.shapes.are_all_simple()
                    && let Some(row) = self.model.numbers.row(cell.payload()) =>
            {
                Val::new(Data::Instance(row))
            }
            (Tag::List, Type::Aggregate(aggregate)) => {
                let values = Values { model: self.model, segment, cells: segment.elements(cell) };
                self.load_aggregate(values, aggregate, owner)
            }
            _ => self.decode_and_load(segment, cell, ty, owner),
        }
    }

    #[inline(never)]
    fn decode_and_load(
        &self,
        segment: &'m Segment,
        cell: Cell,
        ty: &'static Type,
        owner: Val,
    ) -> Val {
        self.load(ValueRef::decode(self.model, segment, cell), ty, owner)
    }

    #[inline(always)]
    fn load_aggregate(&self, values: Values<'m>, ty: &'static Aggregate, owner: Val) -> Val {
        let place = self.allocate(Object::Stored { values, ty: Some(ty), owner }, 0);
        Val::new(Data::Aggregate(place)).of_kind(Some(ty.kind)).with_bounds(Some(place))
    }

    /// `owner` is the instance that has the value, which bounds may be computed from.
    #[inline(always)]
    pub(crate) fn load(&self, value: ValueRef<'m>, ty: &'static Type, owner: Val) -> Val {
        match value {
            ValueRef::Unset => UNSET,
            ValueRef::Instance(instance) if !matches!(instance.shape().form, Form::Unknown(_)) => {
                Val::new(Data::Instance(instance.row))
            }
            ValueRef::List(values) if let Type::Aggregate(aggregate) = ty => {
                self.load_aggregate(values, aggregate, owner)
            }
            _ => match ty {
                Type::Named(named) => self.load_named(value, named, owner),
                _ => self.load_base(value, ty, owner),
            },
        }
    }

    pub(crate) fn load_named(
        &self,
        value: ValueRef<'m>,
        named: &'static NamedType,
        owner: Val,
    ) -> Val {
        let root = named.root();
        let loaded = match (value, root.underlying()) {
            (ValueRef::Typed(_), _) | (_, Type::Select(_)) => {
                return self.load(value, &Type::Generic, owner);
            }
            (ValueRef::Enumeration(item), Type::Enumeration(items)) => {
                match items.iter().position(|listed| *listed == item) {
                    Some(place) => Val::new(Data::Item(root.index, place as u32)),
                    None => self.reads_invalid(value),
                }
            }
            (_, base) => self.load(value, base, owner),
        };
        if loaded.is_unset() { loaded } else { loaded.of_type(named) }
    }

    fn load_base(&self, value: ValueRef<'m>, ty: &'static Type, owner: Val) -> Val {
        use Type::Generic;
        match (value, ty) {
            (ValueRef::Real(number), Type::Integer) => {
                real(number).integer().map_or(real(number), int)
            }
            (ValueRef::Real(number), Type::Real | Type::Number | Generic) => real(number),
            (ValueRef::Integer(number), Type::Real) => real(number as f64),
            (ValueRef::Integer(number), Type::Integer | Type::Number | Generic) => int(number),
            (ValueRef::String(text), Type::String(_) | Generic) => {
                self.new_text(Text::Borrowed(text))
            }
            (ValueRef::Binary(bits), Type::Binary(_) | Generic) => self.new_binary(
                &bits.iter().map(|bit| if bit { '1' } else { '0' }).collect::<String>(),
            ),
            (ValueRef::Enumeration(item), Type::Boolean | Type::Logical | Generic) => {
                Logical::from_item(item).map_or_else(|| self.reads_invalid(value), Val::from)
            }
            (ValueRef::List(values), Generic) => Val::new(Data::Aggregate(
                self.allocate(Object::Stored { values, ty: None, owner }, 0),
            )),
            (ValueRef::Typed(typed), _) => match typed.named_type() {
                Some(named) => self.load_named(typed.value(), named, owner),
                None => self.reads_invalid(value),
            },
            _ => self.reads_invalid(value),
        }
    }

    /// A rule has no meaning over a value that is not of its type. That value is reported by itself.
    #[cold]
    fn reads_invalid(&self, value: ValueRef<'_>) -> Val {
        self.fail_on_a_fault(match value {
            ValueRef::Dangling(id) => format!("it reads {id}, which is not in the model"),
            ValueRef::Instance(instance) => {
                format!("it reads {instance:?}, whose entity is unknown")
            }
            _ => format!("it reads {value}, which is not of its attribute's type"),
        })
    }

    pub(crate) fn bound(&self, bound: Bound, owner: Val) -> Val {
        match bound {
            Bound::Open => UNSET,
            Bound::At(number) => int(number),
            Bound::Computed(name) => match self.model.schema.body(BodyKind::Bound, name) {
                Some(body) => self.run(body.run, owner),
                None => self.stub(),
            },
        }
    }

    fn declared_bound(&self, aggregate: Val, is_high: bool) -> Option<Val> {
        let bounds = match *self.heap.borrow().get(aggregate.bounds_place()?) {
            Object::Stored { ty, owner, .. } => Bounds::Declared(ty?, owner),
            Object::Bounds(bounds) => bounds,
            _ => return None,
        };
        Some(match bounds {
            Bounds::Known(_, high) if is_high => high,
            Bounds::Known(low, _) => low,
            Bounds::Declared(ty, owner) if is_high => self.bound(ty.high, owner),
            Bounds::Declared(ty, owner) => self.bound(ty.low, owner),
        })
    }

    #[inline]
    pub(super) fn first_index(&self, aggregate: Val) -> i64 {
        match aggregate.kind() {
            Some(AggregateKind::Array) => {
                self.declared_bound(aggregate, false).and_then(Val::integer).unwrap_or(1)
            }
            _ => 1,
        }
    }

    pub fn lobound(&self, value: Val) -> Val {
        match value.kind() {
            _ if !value.is_aggregate() => UNSET,
            Some(AggregateKind::Array) => self.loindex(value),
            _ => self.declared_bound(value, false).unwrap_or(int(0)),
        }
    }

    pub fn hibound(&self, value: Val) -> Val {
        match value.kind() {
            _ if !value.is_aggregate() => UNSET,
            Some(AggregateKind::Array) => self.hiindex(value),
            _ => self.declared_bound(value, true).unwrap_or(UNSET),
        }
    }
}
