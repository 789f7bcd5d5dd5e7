//! CSV and its like. It is strict about quotes, since a lenient reader takes the rest of a file
//! for one cell, and says nothing.

use super::{Form, Given, MAX_TITLE_ROWS, Row, Sheet, no_header, unreadable};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use express_runtime::{Error, ErrorKind, Result};
use std::borrow::Cow;

pub fn read(bytes: &[u8]) -> Result<Sheet> {
    let (text, is_windows_1252) = decode(bytes)?;
    let records =
        |delimiter| Records { rest: &text, delimiter, row: 0, width: 0, is_spaced: false };
    let header_width = |delimiter: u8| {
        let near_the_top = records(delimiter).take(MAX_TITLE_ROWS);
        near_the_top
            .filter_map(Result::ok)
            .find(Row::is_the_header)
            .map(|header| header.cells.len())
    };
    // With one column there is no delimiter to see, and the last of these is taken.
    let widths = [b'\t', b';', b',']
        .into_iter()
        .filter_map(|delimiter| Some((header_width(delimiter)?, delimiter)));
    let (_, delimiter) = widths.max_by_key(|(width, _)| *width).ok_or_else(no_header)?;

    let mut records = records(delimiter);
    // A title need not be CSV.
    let header =
        records.by_ref().filter_map(Result::ok).find(Row::is_the_header).ok_or_else(no_header)?;
    let width = records.width;
    records.is_spaced = header.cells.len() > 1
        && header.cells[1..].iter().all(|(_, heading)| heading.text().starts_with(' '));
    let mut rows = vec![header];
    while let Some(row) = records.next().transpose()? {
        let is_cut_short =
            records.rest.is_empty() && !text.ends_with(['\n', '\r']) && records.width < width;
        let fault = match row.cells.last() {
            None => continue,
            Some((last, _)) if *last >= width => {
                "has more cells than the header; a cell with the delimiter in it needs quotes"
            }
            Some(_) if is_cut_short => "ends in the middle, so the file was cut short",
            Some(_) => {
                rows.push(row);
                continue;
            }
        };
        return Err(Error::new(ErrorKind::Syntax, format!("row {} {fault}", row.number)));
    }
    Sheet::of_rows(rows, Form::Delimited { delimiter, is_windows_1252 }).ok_or_else(no_header)
}

/// The text, and whether it is in Windows-1252 for want of a sign of any other encoding.
fn decode(bytes: &[u8]) -> Result<(Cow<'_, str>, bool)> {
    let zeros = |first: usize| {
        bytes.iter().take(512).skip(first).step_by(2).filter(|byte| **byte == 0).count()
    };
    let (encoding, mark) = match Encoding::for_bom(bytes) {
        Some(marked) => marked,
        None if zeros(1) > zeros(0) + 8 => (UTF_16LE, 0),
        None if zeros(0) > zeros(1) + 8 => (UTF_16BE, 0),
        None if str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        None => (WINDOWS_1252, 0),
    };
    let (text, is_malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let fault = text.find('\0').or_else(|| text.find('\u{fffd}').filter(|_| is_malformed));
    match fault.map(|place| text[..place].matches('\n').count() + 1) {
        Some(line) => Err(unreadable(format!(
            "line {line} is not text in {}, as the rest is",
            encoding.name()
        ))),
        None => Ok((text, encoding == WINDOWS_1252)),
    }
}

struct Records<'t> {
    rest: &'t str,
    delimiter: u8,
    row: usize,
    /// How many cells the last row had, empty or not.
    width: usize,
    /// Whether a space follows each delimiter.
    is_spaced: bool,
}

impl Records<'_> {
    fn field(&mut self) -> Option<String> {
        let Some(mut inside) = self.rest.strip_prefix('"') else {
            let ends = |byte| byte == self.delimiter || byte == b'\n' || byte == b'\r';
            let (field, rest) =
                self.rest.split_at(self.rest.bytes().position(ends).unwrap_or(self.rest.len()));
            self.rest = rest;
            return Some(field.to_owned());
        };
        let mut field = String::new();
        loop {
            let (piece, after) = inside.split_once('"')?;
            field += piece;
            match after.bytes().next() {
                Some(b'"') => field.push('"'),
                Some(byte) if ![self.delimiter, b'\n', b'\r'].contains(&byte) => return None,
                _ => {
                    self.rest = after;
                    return Some(field);
                }
            }
            inside = &after[1..];
        }
    }

    fn end_row(&mut self) {
        let end = &self.rest[self.rest.find(['\r', '\n']).unwrap_or(self.rest.len())..];
        self.rest = end.strip_prefix("\r\n").or(end.get(1..)).unwrap_or_default();
    }
}

impl Iterator for Records<'_> {
    type Item = Result<Row>;

    fn next(&mut self) -> Option<Result<Row>> {
        (!self.rest.is_empty()).then_some(())?;
        self.row += 1;
        let mut cells = Vec::new();
        for column in 0.. {
            let Some(field) = self.field() else {
                self.end_row();
                let message = format!(
                    "row {}, cell {}: its quotes are not closed where it ends",
                    self.row,
                    column + 1
                );
                return Some(Err(Error::new(ErrorKind::Syntax, message)));
            };
            cells.extend((!field.is_empty()).then_some((column, Given::Text(field))));
            self.width = column + 1;
            let Some(rest) = self.rest.strip_prefix(char::from(self.delimiter)) else { break };
            self.rest = rest.strip_prefix(' ').filter(|_| self.is_spaced).unwrap_or(rest);
        }
        self.end_row();
        Some(Ok(Row { number: self.row, cells }))
    }
}
