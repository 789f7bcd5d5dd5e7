//! Rows in each format.

use super::TableFormat;
use crate::properties::reader::Property;
use crate::sheet::cell::{Style, guarded};
use express_runtime::Error;
use serde_json::Value as Cell;

const IN_MEMORY: &str = "writing to memory cannot fail";

/// About how much of a table one thread holds at a time.
const FULL: usize = 1 << 20;

pub struct Rows<'h> {
    format: TableFormat,
    is_wide: bool,
    headings: &'h [String],
    pub text: Vec<u8>,
    /// For a workbook, which only one thread can write: each row's cells, with their columns.
    pub cells: Vec<Vec<(usize, Cell)>>,
    pub left_out: Vec<Error>,
}

impl<'h> Rows<'h> {
    pub fn new(format: TableFormat, is_wide: bool, headings: &'h [String]) -> Self {
        Self {
            format,
            is_wide,
            headings,
            text: Vec::new(),
            cells: Vec::new(),
            left_out: Vec::new(),
        }
    }

    pub fn is_full(&self) -> bool {
        self.text.len() + 256 * self.cells.len() > FULL
    }

    /// The cells come in the order of their columns.
    pub fn add<'c>(&mut self, cells: impl Iterator<Item = (usize, &'c Cell)>) {
        match self.format {
            TableFormat::Csv => {
                let mut commas = 0;
                for (column, cell) in cells {
                    self.text.resize(self.text.len() + column - commas, b',');
                    commas = column;
                    self.add_field(cell);
                }
                self.text.resize(self.text.len() + self.headings.len() - 1 - commas, b',');
                self.text.extend(b"\r\n");
            }
            TableFormat::Json => {
                for (column, cell) in cells {
                    self.text.push(if column == 0 { b'{' } else { b',' });
                    serde_json::to_writer(&mut self.text, &self.headings[column]).expect(IN_MEMORY);
                    self.text.push(b':');
                    serde_json::to_writer(&mut self.text, cell).expect(IN_MEMORY);
                }
                self.text.extend(b"}\n");
            }
            #[cfg(feature = "xlsx")]
            TableFormat::Xlsx => {
                self.cells.push(cells.map(|(column, cell)| (column, cell.clone())).collect())
            }
        }
    }

    /// A row of a table that has one for each value.
    pub fn add_value(&mut self, facts: &[Cell], property: &Property<'_>) {
        let value = match property.value.one() {
            Some(one) if self.format != TableFormat::Json => Style::Exact.plain(one),
            _ => Style::Exact.cell(&property.value),
        };
        let rest = [
            property.set.into(),
            (*property.name).into(),
            value,
            property.measure.into(),
            property.unit.map(|unit| unit.to_string()).into(),
            property.is_inherited.into(),
            property.set_instance.number().into(),
        ];
        self.add(facts.iter().chain(&rest).enumerate());
    }

    fn add_field(&mut self, cell: &Cell) {
        let text = match cell {
            Cell::Null => return,
            Cell::String(text) => guarded(text),
            // A spreadsheet saves a number that came with an exponent to only three digits.
            Cell::Number(number)
                if self.is_wide
                    && let Some(small) =
                        number.as_f64().filter(|real| (1e-15..1e-4).contains(&real.abs())) =>
            {
                small.to_string().into()
            }
            Cell::Array(_) | Cell::Object(_) => cell.to_string().into(),
            _ => return serde_json::to_writer(&mut self.text, cell).expect(IN_MEMORY),
        };
        // Spreadsheets also split at semicolons and tabs.
        let needs_quotes = |byte| matches!(byte, b',' | b';' | b'\t' | b'"' | b'\r' | b'\n');
        if text.bytes().fold(false, |found, byte| found | needs_quotes(byte)) {
            self.text.extend([b"\"", text.replace('"', "\"\"").as_bytes(), b"\""].concat());
        } else {
            self.text.extend(text.as_bytes());
        }
    }
}
