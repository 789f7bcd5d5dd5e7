//! Notices records with too few or too many values, as a file of another version has.

use crate::diagnostic::{Finding, FindingKind};
use crate::schema::{Form, Schema, Shape};
use crate::store::{AnyModel, Instance};

pub(crate) const OTHER_VERSION: &str = "other-version";

/// One warning, at the first such record, that counts them all.
pub(super) fn miscounted(model: &AnyModel) -> Option<Finding> {
    let mut has_miscounted_part = vec![false; model.shapes.count()];
    for (index, shape) in model.shapes.in_use() {
        has_miscounted_part[index] = miscounted_part(model.schema, shape).is_some();
    }
    let mut rows = model.all_rows().filter(|&row| {
        let record = model.record(row);
        match record.shape.form {
            Form::Simple(_) => record.values.len() != record.shape.slots.len(),
            _ => has_miscounted_part[model.rows[row as usize].shape as usize],
        }
    });
    let first = rows.next()?;
    let others = match rows.count() {
        0 => String::new(),
        1 => ", and one more record is miscounted".to_owned(),
        more => format!(", and {more} more records are miscounted"),
    };
    let message = format!(
        "{}{others}. If the file is of another version of the schema, values will be taken for \
         the wrong attributes: `express migrate` converts it",
        model.at(first).miscount()?
    );
    let finding = Finding::warning(FindingKind::Structure, OTHER_VERSION, message);
    Some(model.at(first).attach_to(finding))
}

impl Instance<'_> {
    /// How its record has too few or too many values, if it does.
    pub(crate) fn miscount(self) -> Option<String> {
        let record = self.model.record(self.row);
        let (name, wanted, found) = match record.shape.form {
            Form::Simple(entity) => (entity.name(), record.shape.slots.len(), record.values.len()),
            _ => miscounted_part(self.model.schema, record.shape)?,
        };
        (wanted != found)
            .then(|| format!("{name} has {wanted} attributes, and the record has {found} values"))
    }
}

/// Its entity, and how many values it should have and has.
fn miscounted_part(schema: &Schema, shape: &Shape) -> Option<(&'static str, usize, usize)> {
    let Form::Complex(parts) = &shape.form else { return None };
    let mut counts = parts.iter().filter_map(|part| {
        let entity = schema.entity(&part.keyword)?;
        Some((entity.name(), entity.own_slots().count(), part.values as usize))
    });
    counts.find(|(_, wanted, found)| wanted != found)
}
