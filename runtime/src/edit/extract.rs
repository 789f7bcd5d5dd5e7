//! Cuts a closure out of a model, as a model of its own.

use crate::diagnostic::Result;
use crate::store::{AnyModel, KeptSort};
use crate::value::Id;

impl AnyModel {
    /// A new model of some instances and all that they refer to.
    ///
    /// Unlike a [copy](Self::copy_from), it keeps the header, the numbers and each record's text,
    /// faults and all, so that it shows what this model does. Its ids are its own.
    ///
    /// # Errors
    /// If an id is stale or of another model, or if the model is incomplete and what was not read
    /// could be a part of the extract.
    pub fn extract<T>(&self, ids: impl IntoIterator<Item = Id<T>>) -> Result<AnyModel> {
        let rows = self.closure_of(self.rows_of(ids)?);
        self.require_complete_closure(&rows)?;
        self.model_of(rows, &|row| self.patched(row, &[]))
    }

    /// A model with this one's header, and the text that `record` gives for each row.
    pub(super) fn model_of(
        &self,
        mut rows: Vec<u32>,
        record: &dyn Fn(u32) -> Result<Vec<u8>>,
    ) -> Result<AnyModel> {
        rows.sort_unstable();
        let origin = &self.origin;
        let line_end = origin.line_end();

        let mut text = origin.text[..origin.header_end].to_vec();
        text.extend([b"ENDSEC;", line_end].concat());
        // It defines the numbers that lie in other files.
        for section in origin.kept(KeptSort::Reference) {
            text.extend([section, line_end].concat());
        }
        let parameters =
            origin.data_sections.first().map(|data| &origin.text[data.parameters.clone()]);
        text.extend([b"DATA", parameters.unwrap_or_default(), b";", line_end].concat());
        for row in rows {
            text.extend(record(row)?);
            text.extend(line_end);
        }
        text.extend([b"ENDSEC;", line_end, b"END-ISO-10303-21;", line_end].concat());

        let mut extract = self.read_alike(text)?;
        extract.header = self.header.clone();
        Ok(extract)
    }
}
