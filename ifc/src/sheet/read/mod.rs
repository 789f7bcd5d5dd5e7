//! A sheet as a spreadsheet saved it.

mod delimited;
#[cfg(feature = "xlsx")]
mod workbook;

use express_runtime::{Error, ErrorKind, Result};
use std::io::Read;
use std::path::Path;

const MAX_BYTES: u64 = 1 << 30;

/// How far down the header is looked for.
const MAX_TITLE_ROWS: usize = 100;

/// A wide [`Table`](crate::Table) that was perhaps edited, to [apply](Self::apply) to its model.
#[derive(Debug)]
pub struct Sheet {
    pub(super) header: Row,
    pub(super) rows: Vec<Row>,
    pub(super) form: Form,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    Workbook,
    Delimited { delimiter: u8, is_windows_1252: bool },
}

#[derive(Debug)]
pub(super) struct Row {
    pub number: usize,
    /// Those that are not empty, each with its column counted from 0.
    pub cells: Vec<(usize, Given)>,
}

/// What a cell holds. Only a workbook has anything but text.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(not(feature = "xlsx"), expect(dead_code))]
pub(super) enum Given {
    Text(String),
    Number(f64),
    Truth(bool),
    /// As in ISO 8601.
    Moment(String),
    /// Why it holds no value.
    Bad(String),
}

impl Given {
    pub fn text(&self) -> std::borrow::Cow<'_, str> {
        match self {
            Self::Text(text) | Self::Moment(text) | Self::Bad(text) => text.into(),
            Self::Number(number) => number.to_string().into(),
            Self::Truth(truth) => if *truth { "TRUE" } else { "FALSE" }.into(),
        }
    }
}

/// A heading as the fixed columns are compared.
pub(super) fn simplified(heading: &str) -> String {
    heading.trim().to_ascii_lowercase().replace(['_', ' '], "")
}

impl Row {
    fn is_the_header(&self) -> bool {
        self.cells.iter().any(|(_, cell)| simplified(&cell.text()) == "globalid")
    }

    pub fn cell(&self, column: usize) -> Option<&Given> {
        let place = self.cells.binary_search_by_key(&column, |(filled, _)| *filled).ok()?;
        Some(&self.cells[place].1)
    }
}

impl Sheet {
    /// Opens CSV or, with the `xlsx` feature, a workbook. The content tells which.
    ///
    /// # Errors
    /// If it cannot be read, or has no header with the column `global_id`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let mut bytes = Vec::new();
        let read = std::fs::File::open(path)
            .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes));
        let opened =
            read.map_err(|why| Error::new(ErrorKind::Io, format!("it cannot be read: {why}")));
        let sheet = opened.and_then(|_| Self::from_bytes(&bytes));
        sheet.map_err(|error| Error::new(error.kind(), format!("{}: {error}", path.display())))
    }

    /// As [`open`](Self::open), from memory.
    ///
    /// # Errors
    /// As for `open`.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        match bytes {
            _ if bytes.len() as u64 > MAX_BYTES => Err(too_large()),
            #[cfg(feature = "xlsx")]
            [b'P', b'K', 3, 4, ..] => workbook::read(bytes),
            #[cfg(not(feature = "xlsx"))]
            [b'P', b'K', 3, 4, ..] => {
                Err(unreadable("reading a workbook needs the `xlsx` feature"))
            }
            [0xD0, 0xCF, 0x11, 0xE0, ..] => {
                Err(unreadable("this is an old or an encrypted workbook; save it as xlsx or CSV"))
            }
            _ => delimited::read(bytes),
        }
    }

    /// `None` if no row near the top is a header.
    fn of_rows(mut rows: Vec<Row>, form: Form) -> Option<Self> {
        let place = rows.iter().take(MAX_TITLE_ROWS).position(Row::is_the_header)?;
        let header = rows.drain(..=place).next_back()?;
        Some(Self { header, rows, form })
    }
}

fn unreadable(why: impl Into<String>) -> Error {
    Error::new(ErrorKind::Format, why)
}

fn no_header() -> Error {
    unreadable("no row near the top has the heading `global_id`; a sheet is made with `--wide`")
}

fn too_large() -> Error {
    Error::new(ErrorKind::Limit, "the sheet is larger than the limit of 1 GiB")
}
