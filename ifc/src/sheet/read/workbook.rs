//! An Excel workbook. A formula counts as the value that was saved with it.

use super::{Form, Given, MAX_BYTES, Row, Sheet, no_header, too_large, unreadable};
use calamine::{DataRef, ExcelDateTime, Reader, Xlsx, XlsxError};
use express_runtime::{Error, Result};
use std::io::{self, Cursor, Read};

pub fn read(bytes: &[u8]) -> Result<Sheet> {
    require_bounded(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(no_workbook)?;
    let mut found: Option<(String, Sheet)> = None;
    for name in workbook.sheet_names() {
        let Some(sheet) = Sheet::of_rows(rows(&mut workbook, &name)?, Form::Workbook) else {
            continue;
        };
        if let Some((first, _)) = found.replace((name.clone(), sheet)) {
            return Err(unreadable(format!(
                "the worksheets {first:?} and {name:?} both have a `global_id`; keep one"
            )));
        }
    }
    found.map(|(_, sheet)| sheet).ok_or_else(no_header)
}

/// The library unpacks whatever it is given, and checks no sum of what it does not read to the end.
fn require_bounded(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(no_workbook)?;
    let mut room = MAX_BYTES;
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(no_workbook)?;
        let size = io::copy(&mut member.take(room + 1), &mut io::sink()).map_err(no_workbook)?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

fn rows(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<Vec<Row>> {
    let mut reader = match workbook.worksheet_cells_reader(name) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(Vec::new()),
        reader => reader.map_err(no_workbook)?,
    };
    let mut rows: Vec<Row> = Vec::new();
    let mut previous = None;
    // Cells may share one long text.
    let mut room = MAX_BYTES;
    while let Some(cell) = reader.next_cell_with_formula().map_err(no_workbook)? {
        let number = cell.pos.0 as usize + 1;
        if previous.replace(cell.pos) >= Some(cell.pos) {
            return Err(no_workbook(format!("the cells of row {number} are out of order")));
        }
        let Some(given) = given(cell.value, cell.formula.is_some()) else { continue };
        room = room.checked_sub(given.text().len() as u64).ok_or_else(too_large)?;
        let filled = (cell.pos.1 as usize, given);
        match rows.last_mut().filter(|row| row.number == number) {
            Some(row) => row.cells.push(filled),
            None => rows.push(Row { number, cells: vec![filled] }),
        }
    }
    Ok(rows)
}

fn given(value: DataRef<'_>, is_a_formula: bool) -> Option<Given> {
    let given = match value {
        DataRef::Int(integer) => Given::Number(integer as f64),
        DataRef::Float(real) => Given::Number(real),
        DataRef::String(text) => Given::Text(text),
        DataRef::SharedString(text) => Given::Text(text.to_owned()),
        DataRef::Bool(truth) => Given::Truth(truth),
        DataRef::DateTime(moment) => Given::Moment(in_iso(moment)),
        DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Given::Moment(text),
        DataRef::Error(error) => Given::Bad(format!("it holds the error {error}")),
        DataRef::Empty if is_a_formula => Given::Bad(
            "its formula was saved with no result; open and save it in a spreadsheet".to_owned(),
        ),
        DataRef::Empty => return None,
    };
    (given != Given::Text(String::new())).then_some(given)
}

fn in_iso(moment: ExcelDateTime) -> String {
    let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
    let date = format!("{year:04}-{month:02}-{day:02}");
    let time = format!("{hour:02}:{minute:02}:{second:02}");
    match moment.as_f64() {
        ..1.0 => time,
        days if days.fract() == 0.0 => date,
        _ => format!("{date}T{time}"),
    }
}

fn no_workbook(why: impl std::fmt::Display) -> Error {
    unreadable(format!("it cannot be read as an xlsx workbook: {why}"))
}
