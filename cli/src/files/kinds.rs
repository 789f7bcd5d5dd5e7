//! The kinds of file that users keep, so that an output of one kind never replaces another.

use std::fmt;
use std::path::Path;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Model,
    Sheet,
    Schema,
    Mapping,
    Requirements,
    Waivers,
    /// Anything else that the command writes, such as a report or a drawing.
    Document,
}

impl Kind {
    /// What a file holds, if its extension says so.
    pub fn of(path: &Path) -> Option<Self> {
        Some(match &*path.extension()?.to_str()?.to_ascii_lowercase() {
            "ifc" | "ifcxml" | "ifczip" | "stp" | "step" | "stpz" | "stepz" | "p21" => Self::Model,
            "csv" | "tsv" | "xlsx" | "xls" | "ods" => Self::Sheet,
            "exp" | "express" => Self::Schema,
            "map" => Self::Mapping,
            "ids" => Self::Requirements,
            "waivers" => Self::Waivers,
            _ => return None,
        })
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Model => "a model",
            Self::Sheet => "a sheet",
            Self::Schema => "a schema",
            Self::Mapping => "a mapping",
            Self::Requirements => "an IDS",
            Self::Waivers => "a file of waivers",
            Self::Document => "a generated document",
        })
    }
}
