//! Notices when a name that the schema misspells could bear on a result.
//!
//! Generated code hands the value that such a name is tested on through here. `meant` is what the
//! nearest name stands for, or GENERIC if none is near.

use super::{Context, Data, Val};
use crate::schema::Type;

impl Context<'_> {
    /// For the operand of TYPEOF.
    pub fn doubt_type(&self, value: Val, meant: Type, reason: &'static str) -> Val {
        let would_match = match meant {
            Type::Entity(entity) => self.is_of(value, entity),
            Type::Named(named) => self.is_type(value, named).is_true(),
            _ => !value.is_unset(),
        };
        if would_match {
            self.doubt.set(Some(reason));
        }
        value
    }

    /// For the first operand of USEDIN.
    pub fn doubt_role(&self, value: Val, meant: Type, reason: &'static str) -> Val {
        let would_match = |user: u32| match meant {
            Type::Entity(entity) => self.model.shape(user).is_a(entity),
            _ => true,
        };
        if let Data::Instance(row) = value.data()
            && self.model.all_referrers(row).take_while(|_| self.tick()).any(would_match)
        {
            self.doubt.set(Some(reason));
        }
        value
    }
}
