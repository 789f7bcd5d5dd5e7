//! Properties as a table.

mod jobs;
mod rows;
#[cfg(feature = "xlsx")]
mod workbook;

use super::cell::Style;
use super::columns::{Placement, Surveys, keys, set_label};
use super::facts::{self, fact};
use crate::properties::reader::{Properties, Property};
use express_runtime::{AnyModel, Error, ErrorKind, Instance, Result};
use foldhash::HashMap;
use jobs::in_order;
use rows::Rows;
use serde_json::Value as Cell;
use std::io::Write;

const MAX_COLUMNS: usize = 100_000;

const AFTER_THE_FACTS: [&str; 7] =
    ["set", "property", "value", "measure", "unit", "inherited", "set_instance"];

/// How a [`Table`] is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableFormat {
    /// In UTF-8, with the byte order mark that a spreadsheet needs.
    Csv,
    /// One object to a line.
    Json,
    /// An Excel workbook, with the `xlsx` feature.
    #[cfg(feature = "xlsx")]
    Xlsx,
}

/// The properties of a model's objects, with a row for each value or for each object.
pub struct Table<'m> {
    model: &'m AnyModel,
    pub(super) reader: Properties<'m>,
    pub(super) objects: Vec<Instance<'m>>,
    is_wide: bool,
    threads: usize,
}

/// By key: the place of its first column, and its columns.
type Layout<'m> = HashMap<String, (usize, Placement<'m>)>;

impl<'m> Table<'m> {
    /// A row for each value of each object and type.
    ///
    /// # Errors
    /// If the model is not IFC, or the project's units cannot be read.
    pub fn new(model: &'m AnyModel) -> Result<Self> {
        let objects = model.instances_of("IfcObjectDefinition")?.collect();
        Ok(Self { model, reader: Properties::new(model)?, objects, is_wide: false, threads: 0 })
    }

    /// Only these entities and their subtypes, which may be materials and profiles too.
    ///
    /// # Errors
    /// If the schema lacks one.
    pub fn entities(mut self, entities: &[impl AsRef<str>]) -> Result<Self> {
        self.objects.clear();
        for (place, entity) in entities.iter().enumerate() {
            let is_new = |object: &Instance<'_>| {
                !entities[..place].iter().any(|earlier| object.is_a(earlier.as_ref()))
            };
            self.objects.extend(self.model.instances_of(entity.as_ref())?.filter(is_new));
        }
        self.objects.sort_by_key(|object| object.number());
        Ok(self)
    }

    /// A row for each object and a column for each property, which a [`Sheet`](crate::Sheet) takes back.
    #[must_use]
    pub fn wide(self, is_wide: bool) -> Self {
        Self { is_wide, ..self }
    }

    /// Zero, the default, is one for each core.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Writes all that can be read, and returns an error for each value that is left out.
    ///
    /// # Errors
    /// If the writer fails, or the table is too large for the format.
    pub fn write(&self, format: TableFormat, mut out: impl Write) -> Result<Vec<Error>> {
        self.write_to(format, &mut out)
    }

    fn write_to(&self, format: TableFormat, out: &mut dyn Write) -> Result<Vec<Error>> {
        let (headings, layout) = match self.is_wide {
            true => self.lay_out()?,
            false => (
                facts::OF_A_VALUE
                    .iter()
                    .chain(&AFTER_THE_FACTS)
                    .map(|heading| heading.to_string())
                    .collect(),
                Layout::default(),
            ),
        };
        if format == TableFormat::Csv {
            let mut first = Rows::new(format, self.is_wide, &headings);
            let cells: Vec<Cell> = headings.iter().map(|heading| heading.as_str().into()).collect();
            first.add(cells.iter().enumerate());
            out.write_all(&["\u{feff}".as_bytes(), &first.text].concat())?;
        }
        #[cfg(feature = "xlsx")]
        let mut book =
            (format == TableFormat::Xlsx).then(|| workbook::Book::new(&headings)).transpose()?;

        let work = |objects: &mut &[Instance<'m>]| {
            let mut rows = Rows::new(format, self.is_wide, &headings);
            while !rows.is_full()
                && let Some(object) = objects.split_off_first()
            {
                self.add_object(*object, &layout, &mut rows);
            }
            rows
        };
        let mut left_out = Vec::new();
        in_order(&self.objects, self.threads, &work, &mut |rows| {
            left_out.extend(rows.left_out);
            #[cfg(feature = "xlsx")]
            if let Some(book) = &mut book {
                return rows.cells.into_iter().try_for_each(|cells| book.add(cells, &mut left_out));
            }
            Ok(out.write_all(&rows.text)?)
        })?;
        #[cfg(feature = "xlsx")]
        book.map_or(Ok(()), |book| book.finish(out))?;
        out.flush()?;
        Ok(left_out)
    }

    pub(super) fn survey(&self) -> Result<Surveys<'m>> {
        let work = |objects: &mut &[Instance<'m>]| {
            let mut some = Surveys::default();
            while some.0.len() <= MAX_COLUMNS
                && let Some(object) = objects.split_off_first()
            {
                some.add_all(self.reader.read(*object).found);
            }
            some
        };
        let mut all = Surveys::default();
        in_order(&self.objects, self.threads, &work, &mut |some| {
            some.0.into_iter().for_each(|(key, survey)| all.add(key, survey));
            let message = format!(
                "the objects have more different properties than the limit of {MAX_COLUMNS}"
            );
            if all.0.len() > MAX_COLUMNS {
                Err(Error::new(ErrorKind::Limit, message))
            } else {
                Ok(())
            }
        })?;
        Ok(all)
    }

    fn lay_out(&self) -> Result<(Vec<String>, Layout<'m>)> {
        let surveys = self.survey()?.0;
        let mut keys: Vec<_> = surveys.keys().collect();
        keys.sort_by_cached_key(|key| {
            let example = &surveys[*key].example;
            (set_label(example), key.len() - example.name.len(), *key)
        });
        let mut headings = facts::OF_AN_OBJECT.map(str::to_owned).to_vec();
        let mut layout = Layout::default();
        for key in keys {
            let placement = Placement::new(key, &surveys[key], self.reader.main_units());
            let first = headings.len();
            headings.extend(placement.columns.iter().map(|column| column.heading.clone()));
            layout.insert(key.clone(), (first, placement));
        }
        Ok((headings, layout))
    }

    fn add_object(&self, object: Instance<'m>, layout: &Layout<'m>, rows: &mut Rows<'_>) {
        let values = self.reader.read(object);
        let mut leave_out = |what: &str, error: Error| {
            rows.left_out.push(Error::new(
                error.kind(),
                format!("{what} of {object:?} is left out: {error}"),
            ));
        };
        for fault in values.faults {
            let known = Vec::from_iter(fault.set.into_iter().chain(fault.name.as_deref()));
            leave_out(
                &if known.is_empty() {
                    "a set".to_owned()
                } else {
                    known.join(".").escape_debug().to_string()
                },
                fault.error,
            );
        }
        let columns = match self.is_wide {
            true => &facts::OF_AN_OBJECT[..],
            false if values.found.is_empty() => return,
            false => &facts::OF_A_VALUE,
        };
        let known = |column: &&str| {
            fact(object, column).map_err(|error| leave_out(&format!("the {column}"), error))
        };
        let facts: Vec<Cell> = columns.iter().map(known).map(Result::unwrap_or_default).collect();

        if self.is_wide {
            let placed = |(key, property): (String, &Property<'m>)| {
                let (first, placement) = &layout[&key];
                let (place, conversion) = placement.of(property);
                (first + place, Style::ForPeople(conversion).cell(&property.value))
            };
            let mut cells: Vec<_> =
                keys(&values.found).into_iter().zip(&values.found).map(placed).collect();
            cells.sort_unstable_by_key(|(column, _)| *column);
            return rows.add(
                facts.iter().enumerate().chain(cells.iter().map(|(column, cell)| (*column, cell))),
            );
        }
        for property in &values.found {
            rows.add_value(&facts, property);
        }
    }
}
