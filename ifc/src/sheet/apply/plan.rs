//! Holds a sheet against the model as it is, and finds the cells that differ.

use super::edit::{Edit, Placed};
use super::header::{Headings, Meaning};
use super::numbers::Marks;
use super::objects::Objects;
use super::respelt::Spelling;
use super::target::{Targets, catalogue};
use super::values::CLEAR;
use crate::properties::reader::Property;
use crate::sheet::cell::{Style, has_a_number, unguarded};
use crate::sheet::columns::{ColumnUnit, keys};
use crate::sheet::facts::fact;
use crate::sheet::read::{Given, Row, Sheet, simplified};
use crate::sheet::remark::Remark;
use crate::sheet::write::Table;
use express_runtime::{AnyModel, Id, Instance, Result, View};
use foldhash::{HashMap, HashSet};
use serde_json::Value as Cell;

/// A new name for an object.
pub struct Rename {
    pub row: usize,
    pub column: usize,
    pub object: Id,
    pub shown: Cell,
    pub name: Option<String>,
}

#[derive(Default)]
pub struct Plan {
    pub edits: Vec<Edit>,
    pub renames: Vec<Rename>,
    pub faults: Vec<Remark>,
    pub warnings: Vec<Remark>,
}

impl Sheet {
    pub(super) fn remark(&self, row: usize, column: Option<usize>, message: String) -> Remark {
        let heading = |place| {
            self.header.cell(place).map(|cell| cell.text().into_owned()).unwrap_or_default()
        };
        Remark { row, column: column.map(|place| (place + 1, heading(place))), message }
    }
}

struct Planner<'p, 'm> {
    sheet: &'p Sheet,
    meanings: HashMap<usize, Meaning>,
    targets: Targets<'p, 'm>,
    spelling: Spelling,
    plan: Plan,
    /// The first cell that is empty where the model has a value, and how many are.
    emptied: Option<(usize, usize, usize)>,
    /// The columns of each key.
    columns: HashMap<String, Vec<usize>>,
}

impl Plan {
    pub fn new(sheet: &Sheet, model: &AnyModel, library: Option<&AnyModel>) -> Result<Self> {
        let mut plan = Self::default();
        let objects = Objects::new(model, sheet.form);
        let column_of = |name: &str| {
            let is_it = |(_, cell): &&(usize, Given)| simplified(&cell.text()) == name;
            sheet.header.cells.iter().find(is_it).map(|(column, _)| *column)
        };
        let [ids, numbers] = ["globalid", "instance"].map(column_of);
        let mut rows = Vec::new();
        let mut first_rows = HashMap::default();
        for row in sheet
            .rows
            .iter()
            .filter(|row| row.cells.iter().any(|(_, cell)| !cell.text().trim().is_empty()))
        {
            let [id, number] = [ids, numbers].map(|column| row.cell(column?));
            let found = objects.find(id, number).and_then(|object| {
                match first_rows.insert(object, row.number) {
                    Some(earlier) => Err(format!("row {earlier} is of {object:?} too")),
                    None => Ok(object),
                }
            });
            match found {
                Ok(object) => rows.push((row, object)),
                Err(why) => plan.faults.push(sheet.remark(row.number, ids, why)),
            }
        }

        let mut table = Table::new(model)?;
        table.objects.extend(
            rows.iter()
                .map(|(_, object)| *object)
                .filter(|object| !object.is_a("IfcObjectDefinition")),
        );
        let surveys = table.survey()?;
        let meanings = plan
            .read_header(sheet, &Headings::new(model, &surveys, table.reader.main_units(), sheet));
        let mut columns: HashMap<String, Vec<usize>> = HashMap::default();
        let mut numeric = HashSet::default();
        for (column, meaning) in &meanings {
            if let Meaning::Property { key, unit } = meaning {
                columns.entry(key.clone()).or_default().push(*column);
                let has_numbers = surveys.0.get(key).is_none_or(|survey| !survey.units.is_empty());
                numeric.extend((has_numbers || unit.is_some()).then_some(*column));
            }
        }
        let cells = sheet
            .rows
            .iter()
            .flat_map(|row| &row.cells)
            .filter(|(column, _)| numeric.contains(column));
        let spelling = Spelling {
            form: sheet.form,
            marks: Marks::seen_in(sheet.form, cells.map(|(_, cell)| cell)),
        };

        let catalogues: Vec<_> = [model].into_iter().chain(library).map(catalogue).collect();
        let targets = Targets { reader: &table.reader, surveys: &surveys, catalogues: &catalogues };
        let mut planner =
            Planner { sheet, meanings, targets, spelling, plan, emptied: None, columns };
        for (row, object) in rows {
            planner.row(row, object);
        }
        if let Some((row, column, count)) = planner.emptied {
            let message = format!(
                "an empty cell changes nothing, and `{CLEAR}` clears a value ({count} are empty where the model has one)"
            );
            planner.plan.warnings.push(sheet.remark(row, Some(column), message));
        }
        Ok(planner.plan)
    }

    fn read_header(
        &mut self,
        sheet: &Sheet,
        headings: &Headings<'_, '_>,
    ) -> HashMap<usize, Meaning> {
        let remark = |column, message: &str| {
            sheet.remark(sheet.header.number, Some(column), message.to_owned())
        };
        let mut meanings = HashMap::default();
        let mut seen = HashSet::default();
        for (column, heading) in &sheet.header.cells {
            let meaning = headings.meaning(heading).unwrap_or_else(|why| {
                self.faults.push(remark(*column, &why));
                Meaning::Nothing("")
            });
            match &meaning {
                Meaning::Nothing("") => {}
                Meaning::Nothing(why) => self.warnings.push(remark(*column, why)),
                _ if !seen.insert(heading.text()) => {
                    self.faults.push(remark(*column, "an earlier column has this heading too"))
                }
                _ => {}
            }
            meanings.insert(*column, meaning);
        }
        for (column, _) in sheet.rows.iter().flat_map(|row| &row.cells) {
            meanings.entry(*column).or_insert_with(|| {
                self.warnings.push(remark(*column, "it has no heading, so it is passed over"));
                Meaning::Nothing("")
            });
        }
        meanings
    }
}

impl<'m> Planner<'_, 'm> {
    fn row(&mut self, row: &Row, object: Instance<'m>) {
        let held = self.targets.reader.read(object).found;
        let keys = keys(&held);
        let by_key: HashMap<&str, &Property<'m>> =
            keys.iter().map(String::as_str).zip(&held).collect();
        let mut edited = HashSet::default();
        for (column, given) in &row.cells {
            let outcome = match &self.meanings[column] {
                Meaning::Nothing(_) | Meaning::Fact("instance" | "global_id") => Ok(()),
                Meaning::Fact(name) => self
                    .fact((row.number, *column), object, name, given)
                    .map(|rename| self.plan.renames.extend(rename)),
                Meaning::Property { key, unit } => {
                    let old = by_key.get(key.as_str()).copied();
                    let cell = Placed {
                        row: row.number,
                        column: *column,
                        given,
                        unit: unit.as_ref(),
                        shown: Cell::Null,
                    };
                    match self.edit(object, &held, key, old, cell) {
                        Ok(Some(_)) if !edited.insert(key) => {
                            Err("another column changes this value too".to_owned())
                        }
                        other => other.map(|edit| self.plan.edits.extend(edit)),
                    }
                }
            };
            self.plan
                .faults
                .extend(outcome.err().map(|why| self.sheet.remark(row.number, Some(*column), why)));
        }

        for (key, property) in keys.iter().zip(&held) {
            let Some(columns) = self
                .columns
                .get(key)
                .filter(|columns| columns.iter().all(|column| row.cell(*column).is_none()))
            else {
                continue;
            };
            let shown = Style::Exact.cell(&property.value);
            if !shown.is_null() && !shown.as_str().is_some_and(|text| text.trim().is_empty()) {
                self.emptied.get_or_insert((row.number, columns[0], 0)).2 += 1;
            }
        }
    }

    /// Of what tells the object, only its name can be changed.
    fn fact(
        &self,
        place: (usize, usize),
        object: Instance<'m>,
        column: &str,
        given: &Given,
    ) -> Result<Option<Rename>, String> {
        let shown = fact(object, column).unwrap_or_default();
        let text = given.text();
        match given {
            _ if self.spelling.is_still(&shown, given)? || text.trim().is_empty() => Ok(None),
            Given::Bad(why) => Err(why.clone()),
            _ if column == "name" => {
                let name = (text != CLEAR).then(|| unguarded(&text).to_owned());
                Ok(Some(Rename {
                    row: place.0,
                    column: place.1,
                    object: object.instance_id(),
                    shown,
                    name,
                }))
            }
            _ => Err(format!(
                "{object:?} has {shown} here, which a sheet cannot change; put that back, or delete the column"
            )),
        }
    }

    fn edit(
        &self,
        object: Instance<'m>,
        held: &[Property<'m>],
        key: &str,
        old: Option<&Property<'m>>,
        mut cell: Placed<'_>,
    ) -> Result<Option<Edit>, String> {
        if let Some(old) = old {
            let own_unit = old.unit.filter(|_| has_a_number(&old.value));
            let conversion = match (own_unit, cell.unit) {
                (Some(from), Some(to)) if to.stated.id != Some(from.instance().instance_id()) => {
                    ColumnUnit::of(from).conversion_to(to)?
                }
                _ => None,
            };
            cell.shown = Style::ForPeople(conversion).cell(&old.value);
            let is_unknown = cell.shown == "UNKNOWN"
                && old.measure == Some("IfcLogical")
                && cell.given.text().eq_ignore_ascii_case("unknown");
            if is_unknown || self.spelling.is_still(&cell.shown, cell.given)? {
                return Ok(None);
            }
        }
        let text = cell.given.text();
        if text.trim().is_empty() || text == CLEAR && cell.shown.is_null() {
            return Ok(None);
        }
        let target = self.targets.find(object, held, key, old)?;
        let edit = Edit::new(object, &target, cell, self.spelling.marks)?;
        Ok((!edit.values.is_empty()).then_some(edit))
    }
}
