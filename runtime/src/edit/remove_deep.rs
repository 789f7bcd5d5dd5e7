//! Removes instances together with all that only they use.

use crate::diagnostic::Result;
use crate::store::AnyModel;
use crate::value::Id;
use foldhash::HashSet;

/// What [`AnyModel::detach_and_remove_deep`] did. Both lists are in file order.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Removal {
    /// The instances that are gone.
    pub removed: Vec<Id>,
    /// The instances that lost a reference.
    pub detached: Vec<Id>,
}

impl AnyModel {
    /// Removes instances and all in their [closure](crate::Instance::closure) that nothing else
    /// leads to. Returns what was removed, in file order.
    ///
    /// # Errors
    /// As for [`remove_all`](Self::remove_all), and if the model is incomplete: the text that was
    /// not read may use anything.
    pub fn remove_deep<T>(&mut self, ids: impl IntoIterator<Item = Id<T>>) -> Result<Vec<Id>> {
        let rows = self.with_dependants(self.rows_of(ids)?)?;
        let removed = self.ids_of(&rows);
        self.remove_unused(rows)?;
        Ok(removed)
    }

    /// As [`remove_deep`](Self::remove_deep), but first drops the references to the instances that
    /// are named, as [`detach_and_remove`](Self::detach_and_remove) does.
    ///
    /// # Errors
    /// As for `detach_and_remove`, and if the model is incomplete.
    pub fn detach_and_remove_deep<T>(
        &mut self,
        ids: impl IntoIterator<Item = Id<T>>,
    ) -> Result<Removal> {
        let rows = self.with_dependants(self.rows_of(ids)?)?;
        let removed = self.ids_of(&rows);
        Ok(Removal { removed, detached: self.detach_and_remove_rows(rows)? })
    }

    fn ids_of(&self, rows: &[u32]) -> Vec<Id> {
        rows.iter().map(|&row| self.at(row).to_id()).collect()
    }

    /// `roots`, which are sorted, and what can be reached only through them.
    fn with_dependants(&self, roots: Vec<u32>) -> Result<Vec<u32>> {
        self.require_complete()?;
        let is_root = |row: &u32| roots.binary_search(row).is_ok();
        let mut rows = self.closure_of(roots.clone());
        let mut leaving: HashSet<u32> = rows.iter().copied().collect();

        let is_used_elsewhere = |&row: &u32| {
            self.is_anchored(row) || self.all_referrers(row).any(|user| !leaving.contains(&user))
        };
        let mut staying: Vec<u32> =
            rows[roots.len()..].iter().copied().filter(is_used_elsewhere).collect();
        while let Some(row) = staying.pop() {
            if !is_root(&row) && leaving.remove(&row) {
                self.at(row).each_target(&mut |target| staying.push(target.row));
            }
        }

        rows.retain(|row| leaving.contains(row));
        rows.sort_unstable();
        Ok(rows)
    }
}
