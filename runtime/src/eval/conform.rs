//! Gives a value the type of the variable, parameter or result that it becomes.

use super::heap::{Bounds, Object};
use super::{Context, Data, Val, real};
use crate::schema::{AggregateKind, NamedType, Type};

impl Context<'_> {
    pub fn as_list(&self, value: Val) -> Val {
        self.as_kind(value, AggregateKind::List)
    }

    pub fn as_set(&self, value: Val) -> Val {
        self.as_kind(value, AggregateKind::Set)
    }

    pub fn as_bag(&self, value: Val) -> Val {
        self.as_kind(value, AggregateKind::Bag)
    }

    pub fn as_array(&self, value: Val) -> Val {
        self.as_kind(value, AggregateKind::Array)
    }

    fn as_kind(&self, value: Val, kind: AggregateKind) -> Val {
        if !value.is_aggregate() || value.kind() == Some(kind) {
            return value;
        }
        if kind == AggregateKind::Set && !self.is_plainly_a_set(value) {
            let empty = self.new_aggregate(Vec::new()).of_kind(Some(kind));
            return self
                .to_vec(value)
                .into_iter()
                .fold(empty, |set, element| self.with_element(set, element));
        }
        value.of_kind(Some(kind)).with_bounds(None)
    }

    pub fn bounded(&self, value: Val, low: Val, high: Val) -> Val {
        self.with_declared(value, Bounds::Known(low, high))
    }

    fn with_declared(&self, value: Val, bounds: Bounds) -> Val {
        if value.is_aggregate() {
            value.with_bounds(Some(self.allocate(Object::Bounds(bounds), 0)))
        } else {
            value
        }
    }

    /// For an aggregate of aggregates.
    pub fn map(&self, value: Val, conform: &dyn Fn(Val) -> Val) -> Val {
        if !value.is_aggregate() {
            return value;
        }
        match self.new_aggregate(self.to_vec(value).into_iter().map(conform).collect()).data() {
            Data::Aggregate(place) => value.with_elements(place),
            _ => value,
        }
    }

    pub fn as_type(&self, value: Val, named: &'static NamedType) -> Val {
        self.conform(value, &Type::Named(named), super::UNSET)
    }

    pub(super) fn conform(&self, value: Val, ty: &Type, owner: Val) -> Val {
        match (ty, value.data()) {
            (Type::Named(named), _)
                if value.type_index() == Some(named.index.into()) && !value.is_aggregate() =>
            {
                value
            }
            (_, Data::Unset | Data::Instance(_) | Data::Constructed(_)) => value,
            (Type::Real, Data::Integer(integer)) => real(integer as f64),
            (Type::Named(named), _) if !named.is_select() => {
                let value_type = value.type_index().map(|index| self.model.schema.types()[index]);
                // A more specific type stays, as TYPEOF must still find it.
                let named = value_type
                    .filter(|found| found.chain().any(|parent| parent == *named))
                    .unwrap_or(named);
                self.conform(value, named.root().underlying(), owner).of_type(named)
            }
            (Type::Aggregate(aggregate), Data::Aggregate(_))
                if self.declared_as(value) != Some(std::ptr::from_ref(*aggregate)) =>
            {
                let mut value = self.as_kind(value, aggregate.kind);
                if !matches!(aggregate.element, Type::Entity(_) | Type::Generic) {
                    let each = |element| {
                        self.deeper(|| self.conform(element, &aggregate.element, owner))
                            .unwrap_or(element)
                    };
                    value = self.map(value, &each);
                }
                self.with_declared(value, Bounds::Declared(aggregate, owner))
            }
            _ => value,
        }
    }

    /// The type of an aggregate that is still as the model holds it.
    pub(super) fn declared_as(&self, value: Val) -> Option<*const crate::schema::Aggregate> {
        let Data::Aggregate(place) = value.data() else { return None };
        match self.heap.borrow().get(place) {
            Object::Stored { ty, .. } => ty.map(std::ptr::from_ref),
            _ => None,
        }
    }
}
