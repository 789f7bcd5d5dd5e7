//! Copies instances, within a model or between two. Records are copied as text, and renumbered.

use super::batch::Batch;
use super::copy_map::CopyMap;
use super::copy_plan::CopyPlan;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::store::AnyModel;
use crate::value::Id;

impl AnyModel {
    /// Copies instances of another model, with all that they refer to, and returns the copies of
    /// those that were named. `map` gains every copy that is made.
    ///
    /// Values keep their text. So UNIQUE keys are copied too, and validation reports any repeat.
    ///
    /// # Errors
    /// If the models are of different schemas, a reference to be copied leads nowhere, `map` names
    /// an unknown inverse, or an instance in `map` is gone, of the wrong model, or not of the type
    /// that is needed. Also if `source` is incomplete in a way that could bear on the copy.
    /// Neither this model nor `map` is then changed.
    pub fn copy_from<T>(
        &mut self,
        source: &AnyModel,
        ids: impl IntoIterator<Item = Id<T>>,
        map: &mut CopyMap,
    ) -> Result<Vec<Id<T>>> {
        if !std::ptr::eq(source.schema, self.schema) {
            let message = format!(
                "cannot copy from a model of {} into one of {}",
                source.schema.name(),
                self.schema.name()
            );
            return Err(Error::new(ErrorKind::Schema, message));
        }
        let ids: Vec<Id<T>> = ids.into_iter().collect();
        let plan = CopyPlan::new(source, self, &source.rows_of(ids.iter().copied())?, map)?;
        let (originals, batch) = plan.finish()?;
        self.commit_copies(originals, batch, &ids, map)
    }

    /// As [`copy_from`](Self::copy_from), within this model.
    ///
    /// # Errors
    /// As for `copy_from`, but that a dangling reference is copied as it is.
    pub fn copy<T>(
        &mut self,
        ids: impl IntoIterator<Item = Id<T>>,
        map: &mut CopyMap,
    ) -> Result<Vec<Id<T>>> {
        let ids: Vec<Id<T>> = ids.into_iter().collect();
        let plan = CopyPlan::new(self, self, &self.rows_of(ids.iter().copied())?, map)?;
        let (originals, batch) = plan.finish()?;
        self.commit_copies(originals, batch, &ids, map)
    }

    /// Copies one record, of whatever entity it is. The copy refers to the same instances.
    ///
    /// # Errors
    /// If there is no such instance.
    pub fn duplicate<T>(&mut self, id: Id<T>) -> Result<Id<T>> {
        let record = self.patched(self.instance(id)?.row, &[])?;
        let added = vec![renumbered(&record, self.new_number()?)];
        Ok(self.commit(Batch { added, ..Batch::default() })?[0].cast())
    }

    fn commit_copies<T>(
        &mut self,
        originals: Vec<Id>,
        batch: Batch,
        named: &[Id<T>],
        map: &mut CopyMap,
    ) -> Result<Vec<Id<T>>> {
        let copies = self.commit(batch)?;
        map.copies.extend(originals.into_iter().zip(copies));
        Ok(named.iter().filter_map(|&id| map.get(id)).collect())
    }
}

pub(super) fn renumbered(record: &[u8], number: u64) -> Vec<u8> {
    let is_in_number = |byte: &&u8| matches!(byte, b'#' | b'0'..=b'9' | b'\r' | b'\n');
    let old_length = record.iter().take_while(is_in_number).count();
    [format!("#{number}").as_bytes(), &record[old_length..]].concat()
}
