//! Holds an aggregate against its bounds, and its elements against their type and each other.

use super::checker::Checker;
use crate::schema::{Aggregate, AggregateKind, Type};
use crate::store::cell::Tag;
use crate::store::{ValueRef, Values};
use crate::value::Logical;
use foldhash::HashMap;

impl<'m> Checker<'m> {
    pub fn check_aggregate(
        &mut self,
        values: Values<'m>,
        aggregate: &'static Aggregate,
        is_narrowed: bool,
    ) {
        self.check_bounds(values.len() as i64, aggregate);

        let holds_plain_reals = self.instance.model.schema.has_glances
            && matches!(aggregate.element.base(), Type::Real)
            && !has_rules(&aggregate.element);
        if !(holds_plain_reals && values.cells.iter().all(|cell| cell.tag() == Tag::Real)) {
            for value in values.iter() {
                self.check_element(value, aggregate, is_narrowed);
            }
        }

        if aggregate.unique
            && let Some(repeated) = self.repeated(values, aggregate)
        {
            let what =
                if aggregate.kind == AggregateKind::Set { "a SET" } else { "a UNIQUE aggregate" };
            self.fault("repeated-element", format!("{repeated} is in {what} more than once"));
        }
    }

    #[inline]
    fn check_bounds(&mut self, count: i64, aggregate: &'static Aggregate) {
        let low = self.bound(aggregate.low);
        let high = self.bound(aggregate.high);
        let fits = match aggregate.kind {
            AggregateKind::Array => {
                low.zip(high).is_none_or(|(low, high)| high.checked_sub(low) == Some(count - 1))
            }
            _ => low.is_none_or(|low| count >= low) && high.is_none_or(|high| count <= high),
        };
        if !fits {
            let kind = aggregate.kind.keyword();
            let [low, high] =
                [low, high].map(|bound| bound.map_or("?".to_owned(), |bound| bound.to_string()));
            self.fault("bounds", format!("expected {kind} [{low}:{high}], found {count} elements"));
        }
    }

    #[inline]
    fn check_element(
        &mut self,
        value: ValueRef<'m>,
        aggregate: &'static Aggregate,
        is_narrowed: bool,
    ) {
        let ty = &aggregate.element;
        match value {
            ValueRef::Unset if aggregate.optional || self.is_derived() => {}
            ValueRef::Unset => {
                let message = format!("an element is `$`, but a value of {ty} is required");
                self.fault("missing-value", message);
            }
            _ => self.check_value(value, ty, is_narrowed),
        }
    }

    #[inline]
    fn repeated(&self, values: Values<'m>, aggregate: &'static Aggregate) -> Option<ValueRef<'m>> {
        let cells = values.cells;
        if cells.len() <= 24 && cells.iter().all(|cell| cell.tag() == Tag::Reference) {
            return values
                .get((1..cells.len()).find(|&index| cells[..index].contains(&cells[index]))?);
        }
        self.repeated_by_hashing(values, aggregate)
    }

    fn repeated_by_hashing(
        &self,
        values: Values<'m>,
        aggregate: &'static Aggregate,
    ) -> Option<ValueRef<'m>> {
        let context = &self.context;
        let steps = self.plan.steps;
        let load = |value| context.load(value, &aggregate.element, self.this());
        let type_name = |value| if let ValueRef::Typed(typed) = value { typed.name() } else { "" };
        let mut seen: HashMap<u64, Vec<usize>> = HashMap::default();

        // An element that cannot be read has been reported, and repeats nothing.
        let repeats = |&(index, value): &(usize, ValueRef<'m>)| {
            let Ok(hash) = context.evaluate(steps, || context.hash(load(value))) else {
                return false;
            };
            let earlier = seen.entry(hash).or_default();
            let is_same = |other| {
                type_name(other) == type_name(value)
                    && context.identical(load(other), load(value)) == Logical::True
            };
            let found = context.evaluate(steps, || {
                earlier.iter().filter_map(|&index| values.get(index)).any(is_same)
            });
            earlier.push(index);
            found.unwrap_or(false)
        };

        values
            .iter()
            .enumerate()
            .filter(|(_, value)| !matches!(value, ValueRef::Unset))
            .find(repeats)
            .map(|(_, value)| value)
    }
}

#[inline]
fn has_rules(ty: &Type) -> bool {
    matches!(ty, Type::Named(named) if named.chain().any(|named| !named.rules.is_empty()))
}
