//! Removes instances, alone or with the references to them.

use super::batch::Batch;
use super::relink::relink;
use crate::diagnostic::{Error, ErrorKind, Result, brief_list};
use crate::part21::Patch;
use crate::store::{AnyModel, Instance, ValueRef};
use crate::value::Id;
use foldhash::HashSet;

type Rows = HashSet<u32>;

impl AnyModel {
    /// Removes an instance that nothing else refers to.
    ///
    /// # Errors
    /// [`ErrorKind::InUse`], with the [referrers](Error::referrers), if anything does.
    pub fn remove<T>(&mut self, id: Id<T>) -> Result<()> {
        self.remove_all([id])
    }

    /// Removes instances that are referred to only by each other, if at all.
    ///
    /// # Errors
    /// As for [`remove`](Self::remove). None is then removed.
    pub fn remove_all<T>(&mut self, ids: impl IntoIterator<Item = Id<T>>) -> Result<()> {
        let rows = self.rows_of(ids)?;
        self.remove_unused(rows)
    }

    /// Removes an instance and every reference to it, and returns the instances that had one.
    ///
    /// A reference in a LIST, SET or BAG is dropped; any other becomes `$`. So does an optional
    /// aggregate that is left empty and may not be. A referrer can be left without a required
    /// value, which validation reports.
    ///
    /// # Errors
    /// If there is no such instance, or an ANCHOR section refers to it.
    pub fn detach_and_remove<T>(&mut self, id: Id<T>) -> Result<Vec<Id>> {
        self.detach_and_remove_all([id])
    }

    /// As [`detach_and_remove`](Self::detach_and_remove), but each referrer is rewritten only once,
    /// however many of the instances it lists.
    ///
    /// # Errors
    /// As for `detach_and_remove`. Nothing is then changed.
    pub fn detach_and_remove_all<T>(
        &mut self,
        ids: impl IntoIterator<Item = Id<T>>,
    ) -> Result<Vec<Id>> {
        let rows = self.rows_of(ids)?;
        self.detach_and_remove_rows(rows)
    }

    /// The rows of some instances, each once and in file order.
    pub(crate) fn rows_of<T>(&self, ids: impl IntoIterator<Item = Id<T>>) -> Result<Vec<u32>> {
        let rows = ids.into_iter().map(|id| Ok(self.instance(id)?.row));
        let mut rows = rows.collect::<Result<Vec<u32>>>()?;
        rows.sort_unstable();
        rows.dedup();
        Ok(rows)
    }

    pub(super) fn remove_unused(&mut self, removed: Vec<u32>) -> Result<()> {
        let leaving: Rows = removed.iter().copied().collect();
        let referrers = self.staying_referrers(&removed, &leaving)?;
        if referrers.is_empty() {
            return self.commit(Batch { removed, ..Batch::default() }).map(drop);
        }
        let is_used = |&&row: &&u32| self.all_referrers(row).any(|user| !leaving.contains(&user));
        let used = removed.iter().find(is_used).map(|&row| self.number(row));
        Err(in_use("cannot remove it while others refer to it", &referrers).at(None, used))
    }

    pub(super) fn detach_and_remove_rows(&mut self, removed: Vec<u32>) -> Result<Vec<Id>> {
        let leaving: Rows = removed.iter().copied().collect();
        let referrers = self.staying_referrers(&removed, &leaving)?;
        let mut rewritten = Vec::new();
        for referrer in &referrers {
            let patches = relink(*referrer, |leaf, _| match leaf.value {
                ValueRef::Instance(target) if leaving.contains(&target.row) => Ok(None),
                _ => Ok(Some(Patch::Keep)),
            })?;
            rewritten.push((referrer.row, self.patched(referrer.row, &patches)?));
        }
        let detached = referrers.into_iter().map(Instance::to_id).collect();
        self.commit(Batch { rewritten, removed, ..Batch::default() })?;
        Ok(detached)
    }

    /// The instances outside `leaving` that refer to any of `rows`, in file order.
    fn staying_referrers(&self, rows: &[u32], leaving: &Rows) -> Result<Vec<Instance<'_>>> {
        let mut referrers = Vec::new();
        for &row in rows {
            self.refuse_if_anchored(row)?;
            referrers.extend(self.all_referrers(row).filter(|user| !leaving.contains(user)));
        }
        referrers.sort_unstable();
        referrers.dedup();
        Ok(referrers.into_iter().map(|row| self.at(row)).collect())
    }

    pub(super) fn is_anchored(&self, row: u32) -> bool {
        let number = self.number(row);
        self.origin.anchored.contains(&number) || self.origin.scoped.contains(&number)
    }

    pub(super) fn refuse_if_anchored(&self, row: u32) -> Result<()> {
        if self.is_anchored(row) {
            let error =
                Error::new(ErrorKind::InUse, "an ANCHOR section or a `&SCOPE` refers to it");
            return Err(error.about(self.number(row)));
        }
        Ok(())
    }
}

/// The error for an edit that `referrers` stand in the way of.
pub(super) fn in_use(what: &str, referrers: &[Instance<'_>]) -> Error {
    let names = brief_list(referrers.len(), referrers.iter().map(|one| format!("{one:?}")));
    let ids = referrers.iter().map(|referrer| referrer.to_id()).collect();
    Error::new(ErrorKind::InUse, format!("{what}: {names}")).with_referrers(ids)
}
