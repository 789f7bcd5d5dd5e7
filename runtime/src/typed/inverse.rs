use super::View;
use crate::schema::{AggregateKind, Attribute, EntityType, Type};
use crate::store::Referrers;
use crate::{ErrorKind, Instance, Result};
use std::marker::PhantomData;

/// The instances in an INVERSE attribute, in file order.
#[derive(Clone)]
pub struct Inverse<'m, V> {
    target: Instance<'m>,
    referrers: Referrers<'m>,
    entity: Option<&'static EntityType>,
    /// The forward attribute, if this is a BAG: that has a referrer once for each reference.
    counted: Option<&'static Attribute>,
    repeat: (u32, usize),
    view: PhantomData<V>,
}

#[inline]
#[doc(hidden)]
pub fn inverse<'m, V>(instance: &Instance<'m>, attribute: &'static Attribute) -> Inverse<'m, V> {
    let forward = attribute.inverse_of().unwrap_or(attribute);
    let (element, is_bag) = match attribute.ty() {
        Type::Aggregate(aggregate) => (&aggregate.element, aggregate.kind == AggregateKind::Bag),
        single => (single, false),
    };
    Inverse {
        target: *instance,
        referrers: instance.model.referrers_by(instance.row, forward.key()),
        entity: if let Type::Entity(entity) = element { Some(entity) } else { None },
        counted: is_bag.then_some(forward),
        repeat: (0, 0),
        view: PhantomData,
    }
}

/// An inverse that is not an aggregate.
pub fn inverse_one<'m, V: View<'m>>(
    instance: &Instance<'m>,
    attribute: &'static Attribute,
) -> Result<V> {
    let mut found = inverse(instance, attribute);
    match (found.next(), found.count()) {
        (Some(only), 0) => Ok(only),
        (first, more) => {
            let message = format!(
                "expected exactly one {}, found {}",
                attribute.ty(),
                usize::from(first.is_some()) + more
            );
            Err(instance.error(ErrorKind::Value, attribute, message))
        }
    }
}

impl<V> Inverse<'_, V> {
    #[inline]
    fn next_row(&mut self) -> Option<u32> {
        let model = self.target.model;
        while self.repeat.1 == 0 {
            let entity = self.entity?;
            let row = self.referrers.find(|&row| model.shape(row).is_a(entity))?;
            self.repeat =
                (row, self.counted.map_or(1, |forward| self.references_from(row, forward)));
        }
        self.repeat.1 -= 1;
        Some(self.repeat.0)
    }

    fn references_from(&self, row: u32, forward: &Attribute) -> usize {
        let (record, target) = (self.target.model.record(row), self.target.number());
        let slot = record.shape.member(forward).and_then(|member| member.slot);
        let mut count = 0;
        if let Some(&value) = slot.and_then(|slot| record.values.get(slot as usize)) {
            record
                .segment
                .each_reference(value, &mut |number| count += usize::from(number == target));
        }
        count
    }
}

impl<'m, V: View<'m>> Iterator for Inverse<'m, V> {
    type Item = V;

    #[inline]
    fn next(&mut self) -> Option<V> {
        self.next_row().map(|row| V::wrap(self.target.model.at(row)))
    }
}

impl<'m, V: View<'m> + std::fmt::Debug> std::fmt::Debug for Inverse<'m, V> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
