//! What is said of a sheet's cells.

use std::fmt;

/// A change, a warning or a fault, and where in the sheet it is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remark {
    /// Counted from 1, as a spreadsheet shows it.
    pub row: usize,
    /// Counted from 1, and with its heading. There is none for a remark on a whole row.
    pub column: Option<(usize, String)>,
    /// What there is to say.
    pub message: String,
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "row {}", self.row)?;
        if let Some((number, heading)) = &self.column {
            write!(f, ", column {} ({})", letters(*number), on_one_line(heading))?;
        }
        write!(f, ": {}", on_one_line(&self.message))
    }
}

fn on_one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn letters(number: usize) -> String {
    let Some(before) = number.checked_sub(1) else { return String::new() };
    format!("{}{}", letters(before / 26), char::from(b'A' + (before % 26) as u8))
}

/// Why a sheet was not applied: each fault, in the order of the sheet. It displays one to a line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SheetError {
    /// There is at least one.
    pub faults: Vec<Remark>,
}

impl fmt::Display for SheetError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.faults.iter().map(Remark::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for SheetError {}
