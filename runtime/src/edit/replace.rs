//! Points every reference to one instance at another.

use super::batch::Batch;
use super::relink::{Leaf, Verdict, relink};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::part21::Patch;
use crate::schema::AggregateKind;
use crate::store::{AnyModel, Instance};
use crate::value::Id;
use foldhash::HashSet;

impl AnyModel {
    /// Makes everything that refers to `old` refer to `new`, and returns the instances that changed.
    /// A SET that has both is left with `new` alone. `old` stays in the model.
    ///
    /// `new` may wrap `old`: it keeps its own references, and so does whatever it leads to that
    /// would otherwise close a new cycle.
    ///
    /// # Errors
    /// If `new` is not of the type that a reference needs, or would be twice in a UNIQUE aggregate.
    /// Also if some references are out of reach: in an ANCHOR section, or in an incomplete model.
    pub fn replace_references<T, U>(&mut self, old: Id<T>, new: Id<U>) -> Result<Vec<Id>> {
        let old = self.instance(old)?;
        let new = self.instance(new)?;
        self.check_reference(new.to_id())?;
        if old == new {
            return Ok(Vec::new());
        }
        self.require_complete()?;
        self.refuse_if_anchored(old.row)?;

        let mut referrers = old.referrers();
        spare_the_wrapper(&mut referrers, old, new);
        let mut rewritten = Vec::new();
        for referrer in &referrers {
            let patches = relink(*referrer, |leaf, _| replaced(leaf, old, new))?;
            rewritten.push((referrer.row, self.patched(referrer.row, &patches)?));
        }
        let changed = referrers.into_iter().map(Instance::to_id).collect();
        self.commit(Batch { rewritten, ..Batch::default() })?;
        Ok(changed)
    }
}

fn spare_the_wrapper<'m>(referrers: &mut Vec<Instance<'m>>, old: Instance<'m>, new: Instance<'m>) {
    referrers.retain(|referrer| *referrer != new);
    let rows_within =
        |root: Instance<'_>| HashSet::from_iter(root.model.closure_of(vec![root.row]));
    let within_new = rows_within(new);
    if referrers.iter().any(|referrer| within_new.contains(&referrer.row)) {
        // These were in a cycle with `old` already.
        let within_old = rows_within(old);
        referrers.retain(|referrer| {
            !within_new.contains(&referrer.row) || within_old.contains(&referrer.row)
        });
    }
}

fn replaced(leaf: Leaf<'_>, old: Instance<'_>, new: Instance<'_>) -> Verdict {
    if leaf.value.as_instance() != Some(old) {
        return Ok(Some(Patch::Keep));
    }
    leaf.check_substitute(old, new)?;
    if let Some((aggregate, siblings)) = leaf.within
        && aggregate.unique
        && siblings.iter().any(|sibling| sibling.untyped().as_instance() == Some(new))
    {
        if aggregate.kind == AggregateKind::Set {
            return Ok(None);
        }
        let message = format!("{new:?} would be in a UNIQUE aggregate twice");
        return Err(Error::new(ErrorKind::Value, message));
    }
    Ok(Some(Patch::reference(new.number())))
}
