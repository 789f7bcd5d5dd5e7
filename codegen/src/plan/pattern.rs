//! The patterns that hooks choose types and fields by.

use crate::base::error::Error;
use crate::base::suggest;

/// The sorts of generated type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Record,
    View,
    Enumeration,
    Select,
    Newtype,
}

const SORTS: [(&str, Sort); 5] = [
    ("record", Sort::Record),
    ("view", Sort::View),
    ("enumeration", Sort::Enumeration),
    ("select", Sort::Select),
    ("newtype", Sort::Newtype),
];

/// `[sort:]Name`, where `*` is any text.
pub struct Pattern<'a> {
    sort: Option<Sort>,
    pub name: &'a str,
}

impl<'a> Pattern<'a> {
    pub fn new(text: &'a str) -> Result<Self, Error> {
        let Some((sort, name)) = text.split_once(':') else {
            // prost's users know `.` as everything.
            return Ok(Self { sort: None, name: if text == "." { "*" } else { text.trim() } });
        };
        let names = SORTS.map(|(name, _)| name);
        let (_, sort) = SORTS.iter().find(|(name, _)| *name == sort).ok_or_else(|| {
            let help = suggest::did_you_mean(sort, names);
            let help = help.unwrap_or_else(|| format!("the sorts are {}", names.join(", ")));
            Error::options(format!("`{sort}` in `{text}` is no sort of type"), help)
        })?;
        Ok(Self { sort: Some(*sort), name: name.trim() })
    }

    /// A view is chosen only by its sort, since few attributes suit both it and its record.
    pub fn admits(&self, sort: Sort) -> bool {
        self.sort.map_or(sort != Sort::View, |wanted| wanted == sort)
    }
}

/// Ignores case.
pub fn matches(pattern: &str, name: &str) -> bool {
    let pattern = pattern.to_ascii_lowercase();
    let name = name.to_ascii_lowercase();
    let mut pieces = pattern.split('*');
    let Some(rest) = name.strip_prefix(pieces.next().unwrap_or_default()) else { return false };
    let Some(last) = pieces.next_back() else { return rest.is_empty() };
    let after = pieces.try_fold(rest, |rest, piece| Some(rest.split_once(piece)?.1));
    after.is_some_and(|rest| rest.ends_with(last))
}
