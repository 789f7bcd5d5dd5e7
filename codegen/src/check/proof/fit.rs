//! Whether all that a value may be is of a type, with its rules, bounds and width.

use super::Prover;
use super::known::{Known, Plain};
use crate::ir::*;

impl Prover<'_> {
    pub(super) fn fits(&self, known: &Known, wanted: &Type) -> bool {
        let plain_fits = |plain: &Plain| match *plain {
            Plain::Held(attribute, depth) => {
                let held = self.held_type(attribute, depth);
                self.is_defined_over(&held, wanted) || self.is_within(&held, wanted)
            }
            Plain::Integer => self.is_within(&Type::Integer, wanted),
            Plain::Number => self.is_within(&Type::Number, wanted),
            Plain::Boolean => self.is_within(&Type::Boolean, wanted),
            Plain::Logical => self.is_within(&Type::Logical, wanted),
            Plain::String => self.is_within(&Type::String(None), wanted),
            Plain::Item(id) => self.is_within(&Type::Named(id), wanted),
            Plain::Instance(entity) => self.is_within(&Type::Entity(entity), wanted),
        };
        let aggregate_fits = known.aggregate.as_ref().is_none_or(|elements| {
            let Type::Aggregate(aggregate) = wanted else { return false };
            let most =
                if elements.most == i64::MAX { Bound::Open } else { Bound::At(elements.most) };
            holds_sizes(aggregate, (Bound::At(elements.least), most))
                && self.fits(&elements.each, &aggregate.element)
        });
        !known.is_anything
            && aggregate_fits
            && known.plain.iter().all(plain_fits)
            && known.made.keys().all(|&entity| self.is_within(&Type::Entity(entity), wanted))
    }

    /// Whether every good value of `found` is one of `wanted`.
    fn is_within(&self, found: &Type, wanted: &Type) -> bool {
        use Type::*;
        let schema = self.schema;
        match (schema.base(found), wanted) {
            (_, Generic) | (Entity(_), GenericEntity) => true,
            (Entity(found), Named(id)) if schema.is_select(wanted) => {
                let lists_it = |choice: &Type| matches!(choice, Entity(listed) if schema.is_a(*found, *listed));
                let is_ruled = |choice: &Type| schema.is_select(choice) && self.has_rules(choice);
                schema[*id].rules.is_empty()
                    && schema.mentions(*id).iter().any(lists_it)
                    && !schema.mentions(*id).iter().any(is_ruled)
            }
            (base, Named(id)) if schema[*id].rules.is_empty() => match &schema[*id].definition {
                Definition::Defined(underlying) => {
                    !matches!(underlying, Aggregate(_)) && self.is_within(found, underlying)
                }
                Definition::Enumeration(_) => matches!(base, Named(named) if named == id),
                Definition::Select(_) => false,
            },
            (Entity(found), Entity(wanted)) => schema.is_a(*found, *wanted),
            (Aggregate(found), Aggregate(wanted)) => {
                found.kind != AggregateKind::Array
                    && holds_sizes(wanted, found.bounds_or_default())
                    && (self.is_defined_over(&found.element, &wanted.element)
                        || self.is_within(&found.element, &wanted.element))
            }
            (Integer, Integer)
            | (Integer | Real | Number, Real | Number)
            | (Boolean, Boolean)
            | (Boolean | Logical, Logical)
            | (String(_), String(None))
            | (Binary(_), Binary(None)) => true,
            _ => false,
        }
    }

    /// Whether a select has rules, or may have in the selects that it lists.
    fn has_rules(&self, select: &Type) -> bool {
        let Type::Named(id) = select else { return false };
        let schema = self.schema;
        !schema[*id].rules.is_empty()
            || schema.mentions(*id).iter().any(|choice| schema.is_select(choice))
    }

    pub(super) fn is_defined_over(&self, found: &Type, wanted: &Type) -> bool {
        let (Type::Named(found), Type::Named(id)) = (found, wanted) else { return false };
        found == id
            || matches!(&self.schema[*found].definition,
                Definition::Defined(underlying) if self.is_defined_over(underlying, wanted))
    }
}

/// A value loses its repeats when it is made a SET, and the size of an ARRAY follows from both its bounds.
fn holds_sizes(aggregate: &Aggregate, (least, most): (Bound, Bound)) -> bool {
    let (low, high) = aggregate.bounds_or_default();
    let most_kept = if aggregate.kind == AggregateKind::Set { 1 } else { i64::MAX };
    let is_enough =
        matches!((low, least), (Bound::At(low), Bound::At(least)) if low <= least.min(most_kept));
    let is_few_enough = match (high, most) {
        (Bound::At(high), Bound::At(most)) => most <= high,
        (high, _) => matches!(high, Bound::Open),
    };
    aggregate.kind != AggregateKind::Array && !aggregate.unique && is_enough && is_few_enough
}
