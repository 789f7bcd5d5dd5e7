//! A QUERY over many instances, of which only a few can have anything to do with the question.

use super::{Context, Data, UNSET, Val, int};
use crate::schema::{AggregateKind, Attribute};

/// Stands for every instance that the question does not meet. It reaches only `count_common`.
pub(super) const STRANGER: Val = Val::new(Data::Item(u16::MAX, u32::MAX));

/// So few are quicker to try than to choose among.
const MOST_TO_TRY: usize = 2;

impl Context<'_> {
    /// `SIZEOF(some * owner.inverse)`
    pub fn count_common(&self, some: Val, owner: Val, inverse: &'static Attribute) -> Val {
        if owner != STRANGER {
            return self.sizeof(self.mul(some, self.attr(owner, inverse)));
        }
        let forward = inverse.inverse_of().unwrap_or(inverse);
        for element in self.to_vec(some) {
            if let Data::Instance(row) = element.data()
                && let Some(value) = self.model.at(row).stored(forward)
            {
                value.each_target(&mut |target| self.met.borrow_mut().push(target.row));
            }
        }
        if some.is_aggregate() { int(0) } else { UNSET }
    }

    /// `condition` is TRUE only where `join` is, and that meets its argument only in `count_common`.
    pub fn query_among(
        &self,
        source: Val,
        condition: &dyn Fn(Val) -> Val,
        join: &dyn Fn(Val) -> Val,
    ) -> Val {
        let is_worth_it =
            self.count(source) > Some(MOST_TO_TRY) && source.kind() == Some(AggregateKind::Set);
        let Some(met) = is_worth_it.then(|| self.met_by(join)).flatten() else {
            return self.query(source, condition);
        };
        let source = self.in_heap(source);
        let place = |row| self.find(source, Val::new(Data::Instance(row)), |_| true);
        let mut places: Vec<usize> = met.into_iter().filter_map(place).collect();
        places.sort_unstable();
        places.dedup();
        let chosen = places.into_iter().map(|place| self.element(source, place)).collect();
        self.query(self.new_aggregate(chosen).of_kind(source.kind()), condition)
    }

    /// The rows on which `join` could be TRUE, or `None` if it could on any.
    fn met_by(&self, join: &dyn Fn(Val) -> Val) -> Option<Vec<u32>> {
        let outer = self.met.take();
        let holds = self.tentatively(|| join(STRANGER).is_true());
        let met = self.met.replace(outer);
        (!holds?).then_some(met)
    }
}
