//! A table as an Excel workbook. Text is written as text, so nothing in it can be a formula.

use express_runtime::{Error, ErrorKind, Result};
use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};
use serde_json::Value as Cell;
use std::io::Write;

const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: usize = 1 << 14;

/// A spreadsheet keeps 15 digits.
const MAX_INTEGER: u64 = 999_999_999_999_999;

/// Excel's "Text", in which what is typed is not taken for a number or a date.
const AS_TEXT: u8 = 49;

pub struct Book {
    sheet: Worksheet,
    as_text: Format,
    columns: u16,
    last_row: u32,
}

impl Book {
    pub fn new(headings: &[String]) -> Result<Self> {
        if headings.len() > MAX_COLUMNS {
            return Err(too_many("columns", MAX_COLUMNS));
        }
        let mut sheet = Worksheet::new();
        let bold = Format::new().set_bold();
        for (column, heading) in (0..).zip(headings) {
            sheet.write_string_with_format(0, column, heading, &bold).map_err(failure)?;
            let width = (heading.chars().count() as f64 + 4.0).clamp(24.0, 60.0);
            sheet
                .set_column_width(column, if column == 0 { 11.0 } else { width })
                .map_err(failure)?;
        }
        sheet
            .set_name("Properties")
            .and_then(|named| named.set_freeze_panes(1, 0))
            .map_err(failure)?;
        let as_text = Format::new().set_num_format_index(AS_TEXT);
        Ok(Self { sheet, as_text, columns: headings.len() as u16, last_row: 0 })
    }

    /// A text that is too long for a cell is added to `left_out`.
    pub fn add(&mut self, cells: Vec<(usize, Cell)>, left_out: &mut Vec<Error>) -> Result<()> {
        self.last_row += 1;
        let row = self.last_row;
        if row >= MAX_ROWS {
            return Err(too_many("rows", MAX_ROWS as usize));
        }
        for (column, cell) in &cells {
            let column = *column as u16;
            let is_too_long =
                cell.as_i64().is_some_and(|integer| integer.unsigned_abs() > MAX_INTEGER);
            let written = match cell {
                Cell::Null => continue,
                Cell::Bool(truth) => self.sheet.write_boolean(row, column, *truth),
                Cell::Number(number) if !is_too_long => {
                    self.sheet.write_number(row, column, number.as_f64().unwrap_or_default())
                }
                // Excel shows a long text in that format as `###`.
                Cell::String(text) if text.len() > 255 => {
                    self.sheet.write_string(row, column, text)
                }
                Cell::String(text) => {
                    self.sheet.write_string_with_format(row, column, text, &self.as_text)
                }
                other => self.sheet.write_string(row, column, other.to_string()),
            };
            if let Err(why) = written {
                let message = format!(
                    "the value of #{} in column {} is left out: {why}",
                    cells[0].1,
                    column + 1
                );
                left_out.push(Error::new(ErrorKind::Limit, message));
            }
        }
        Ok(())
    }

    pub fn finish(mut self, out: &mut dyn Write) -> Result<()> {
        self.sheet.autofilter(0, 0, self.last_row, self.columns - 1).map_err(failure)?;
        let mut workbook = Workbook::new();
        workbook.push_worksheet(self.sheet);
        Ok(out.write_all(&workbook.save_to_buffer().map_err(failure)?)?)
    }
}

fn too_many(what: &str, most: usize) -> Error {
    Error::new(
        ErrorKind::Limit,
        format!("a worksheet has at most {most} {what}; choose fewer entities, or CSV"),
    )
}

fn failure(error: XlsxError) -> Error {
    Error::new(ErrorKind::Format, format!("the workbook cannot be made: {error}"))
}
