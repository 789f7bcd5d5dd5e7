//! Writes a sheet's edits into a model.

mod edit;
mod header;
mod numbers;
mod objects;
mod plan;
mod respelt;
mod target;
mod values;
mod verify;

use super::read::Sheet;
use super::remark::{Remark, SheetError};
use crate::properties::sharing::Sharing;
use crate::read::label;
use crate::units::size::Conversion;
use edit::Edit;
use express_runtime::{AnyModel, Finding, FindingKind, Id, Result};
use plan::Plan;
use std::collections::BTreeMap;
use verify::{Outcome, described, errors, read_back};

/// What [`Sheet::apply`] did. Both lists are in the order of the sheet.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Applied {
    /// One for each cell that was written, with its old and new values.
    pub changes: Vec<Remark>,
    /// Of columns that were passed over, and of cells that were emptied.
    pub warnings: Vec<Remark>,
}

impl Sheet {
    /// Writes the cells that differ from the model, each as [`set_property`](crate::set_property)
    /// would. A new property is made as its template in `library` says, if it has one there.
    ///
    /// # Errors
    /// With every fault, if there is any. The model is then as it was.
    pub fn apply(
        &self,
        model: &mut AnyModel,
        library: Option<&AnyModel>,
    ) -> Result<Applied, SheetError> {
        let in_order = |mut remarks: Vec<Remark>| {
            remarks.sort_by_key(|remark| {
                (remark.row, remark.column.as_ref().map(|(number, _)| *number))
            });
            remarks
        };
        model.transaction(|model| {
            let mut run = Run { sheet: self, changes: Vec::new(), faults: Vec::new() };
            let planned = Plan::new(self, model, library);
            let warnings =
                planned.and_then(|plan| run.carry_out(model, plan)).unwrap_or_else(|error| {
                    run.faults.push(self.remark(self.header.number, None, error.to_string()));
                    Vec::new()
                });
            match run.faults.is_empty() {
                true => {
                    Ok(Applied { changes: in_order(run.changes), warnings: in_order(warnings) })
                }
                false => Err(SheetError { faults: in_order(run.faults) }),
            }
        })
    }
}

struct Run<'s> {
    sheet: &'s Sheet,
    changes: Vec<Remark>,
    faults: Vec<Remark>,
}

impl Run<'_> {
    /// It goes on after a fault, to find the others. Returns the warnings.
    fn carry_out(&mut self, model: &mut AnyModel, plan: Plan) -> Result<Vec<Remark>> {
        self.faults = plan.faults;
        let old_errors = errors(model, plan.edits.iter().filter_map(|edit| edit.old))?;
        let expected =
            |edit: &Edit| edit.unit.as_ref()?.conversion_to(edit.expected_unit.as_ref()?).ok()?;
        // Which unit a value stands in is certain only once it is there, so some are written twice.
        let mut pending: Vec<_> = plan.edits.iter().map(|edit| (edit, expected(edit))).collect();
        let mut written = Vec::new();
        for is_last in [false, true] {
            let edits = self.write(model, std::mem::take(&mut pending))?;
            for (edit, outcome) in edits.iter().zip(read_back(model, &edits)?) {
                match outcome {
                    Outcome::Written(property, shown) => written.push((*edit, property, shown)),
                    Outcome::InAnotherUnit(conversion) if !is_last => {
                        pending.push((edit, conversion))
                    }
                    Outcome::InAnotherUnit(_) => {
                        self.fault(edit, "it would be read back as another value".to_owned())
                    }
                    Outcome::Failed(why) => self.fault(edit, why),
                }
            }
        }

        let new_errors = errors(model, written.iter().map(|(_, property, _)| *property))?;
        for (edit, property, shown) in written {
            let before = edit
                .old
                .and_then(|old| old_errors.get(&old.number()))
                .map_or(&[][..], Vec::as_slice);
            let after = new_errors.get(&property.number()).into_iter().flatten();
            if let Some(error) = after.into_iter().find(|error| is_caused_by(edit, error, before)) {
                self.fault(edit, explained(error));
            }
            let unit = edit
                .unit
                .as_ref()
                .filter(|_| edit.shown.is_number())
                .map(|unit| format!(" {}", unit.stated.name));
            let old = described(&edit.shown) + &unit.unwrap_or_default();
            self.change(model, (edit.row, edit.column), edit.object, &old, &shown)?;
        }
        self.rename(model, &plan.renames)?;
        Ok(plan.warnings)
    }

    /// Returns those that could be written.
    fn write<'e>(
        &mut self,
        model: &mut AnyModel,
        edits: Vec<(&'e Edit, Option<Conversion>)>,
    ) -> Result<Vec<&'e Edit>> {
        let mut owners: BTreeMap<Id, Vec<Id>> = BTreeMap::new();
        for (edit, _) in &edits {
            // What fails here fails again below, where it is told.
            drop(edit.with_requests(None, &mut |request| {
                for set in request.changed_sets(model)? {
                    let of_set = owners.entry(set).or_default();
                    of_set.extend((of_set.last() != Some(&edit.object)).then_some(edit.object));
                }
                Ok(())
            }));
        }
        let mut sharing = Sharing::default();
        for (set, leaving) in owners {
            sharing.part_with(model, set, &leaving)?;
        }
        let mut written = Vec::new();
        for (edit, conversion) in edits {
            match edit
                .with_requests(conversion, &mut |request| request.carry_out(model, &mut sharing))
            {
                Ok(()) => written.push(edit),
                Err(error) => self.fault(edit, error.message().to_owned()),
            }
        }
        sharing.finish(model)?;
        Ok(written)
    }

    fn rename(&mut self, model: &mut AnyModel, renames: &[plan::Rename]) -> Result<()> {
        for rename in renames {
            let new = described(&rename.name.clone().into());
            self.change(
                model,
                (rename.row, rename.column),
                rename.object,
                &described(&rename.shown),
                &new,
            )?;
            if let Err(error) = model.set(rename.object, "Name", rename.name.clone()) {
                self.faults.push(self.sheet.remark(
                    rename.row,
                    Some(rename.column),
                    error.message().to_owned(),
                ));
            }
        }
        let new_errors = errors(model, renames.iter().map(|rename| rename.object))?;
        for rename in renames {
            let is_of_the_name = |error: &&Finding| {
                error.attribute() == Some("Name")
                    || rename.name.is_none()
                        && error.rule_text().is_some_and(|text| text.contains("Name"))
            };
            let error =
                new_errors.get(&rename.object.number()).into_iter().flatten().find(is_of_the_name);
            self.faults.extend(
                error.map(|error| {
                    self.sheet.remark(rename.row, Some(rename.column), explained(error))
                }),
            );
        }
        Ok(())
    }

    fn change(
        &mut self,
        model: &AnyModel,
        (row, column): (usize, usize),
        object: Id,
        old: &str,
        new: &str,
    ) -> Result<()> {
        let message = format!("{}: {old} -> {new}", label(model.instance(object)?));
        self.changes.push(self.sheet.remark(row, Some(column), message));
        Ok(())
    }

    fn fault(&mut self, edit: &Edit, message: String) {
        self.faults.push(self.sheet.remark(edit.row, Some(edit.column), message));
    }
}

/// `before` are the errors of the property that it replaced.
fn is_caused_by(edit: &Edit, error: &Finding, before: &[Finding]) -> bool {
    let is_of_the_value = |attribute: &str| {
        attribute.ends_with("Value") || attribute.ends_with("Values") || attribute == edit.name
    };
    let is_alike = |old: &Finding| {
        (old.code(), old.rule(), old.attribute()) == (error.code(), error.rule(), error.attribute())
    };
    error.attribute().is_some_and(is_of_the_value)
        || !before.iter().any(is_alike) && error.kind() != FindingKind::Unique
}

fn explained(error: &Finding) -> String {
    match error.rule() {
        Some(rule) => format!("it breaks {rule}: {}", error.message()),
        None => error.message().to_owned(),
    }
}
