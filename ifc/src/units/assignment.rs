//! The units that hold where a value names none. They borrow nothing, so they outlive edits.

use super::measures::{ANGLE, Kind, LENGTH, MONEY};
use super::si;
use super::size::{DEGREE, Size};
use super::unit::Unit;
use crate::read::Read;
use express_runtime::{Id, Instance, Result, View};
use std::collections::BTreeMap;

/// A unit, apart from its model.
#[derive(Clone, Debug)]
pub struct Stated {
    /// `None` if the caller stated it, and no file.
    pub id: Option<Id>,
    pub name: String,
    size: Result<Size, String>,
}

impl Stated {
    pub fn of(unit: Unit<'_>) -> Self {
        let size = unit.size().map_err(|error| error.to_string());
        Self { id: Some(unit.0.instance_id()), name: unit.to_string(), size }
    }

    /// From a name such as `mm`, `foot`, `degree`, `KILOWATT` or `EUR`.
    pub fn named(name: &str) -> Option<(Kind, Self)> {
        let upper = name.trim().to_ascii_uppercase().replace("METER", "METRE").replace(' ', "_");
        let plain = |factor| Size::Si { factor, offset: 0.0, dimensions: None };
        let (kind, size) = match upper.as_str() {
            "MM" => (LENGTH, plain(0.001)),
            "CM" => (LENGTH, plain(0.01)),
            "M" => (LENGTH, plain(1.0)),
            "IN" | "INCH" => (LENGTH, plain(0.0254)),
            "FT" | "FOOT" => (LENGTH, plain(0.3048)),
            "DEG" | "DEGREE" => (ANGLE, plain(DEGREE)),
            "RAD" => (ANGLE, plain(1.0)),
            _ if let Some(found) = si_unit_named(&upper) => found,
            _ if name.len() == 3 && name.bytes().all(|byte| byte.is_ascii_uppercase()) => {
                (MONEY, Size::Opaque(upper))
            }
            _ => return None,
        };
        Some((kind, Self { id: None, name: name.to_owned(), size: Ok(size) }))
    }

    /// What a value is in where no file says.
    #[cfg(feature = "sheets")]
    pub fn unstated(size: Size) -> Self {
        Self { id: None, name: name_of(None).to_owned(), size: Ok(size) }
    }

    pub fn size(&self) -> Result<&Size, String> {
        self.size.as_ref().map_err(String::clone)
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        match (&self.size, &other.size) {
            (Ok(ours), Ok(theirs)) => ours.is_same_as(theirs),
            _ => self.id == other.id,
        }
    }
}

/// As a unit displays: the prefix of `SQUARE_MILLIMETRE` is in the middle.
fn si_unit_named(name: &str) -> Option<(Kind, Size)> {
    let mut prefixes = si::PREFIXES.iter().map(|(prefix, _)| Some(*prefix)).chain([None]);
    prefixes.find_map(|prefix| {
        let bare = name.replacen(prefix.unwrap_or_default(), "", 1);
        let &(_, kind, _) = si::UNITS.iter().find(|(known, ..)| *known == bare)?;
        (prefix.is_none() || bare != name).then_some((kind, si::size(prefix, &bare)?))
    })
}

/// By kind. An error says why a kind has no one unit.
#[derive(Clone, Debug, Default)]
pub struct Units(BTreeMap<String, Result<Stated, String>>);

impl Units {
    /// Those that a project or library states itself.
    pub fn stated_by(context: Instance<'_>) -> Result<Self> {
        let mut units = Self::default();
        let Some(assignment) = context.link("UnitsInContext")? else { return Ok(units) };
        for unit in assignment.links("Units")?.into_iter().map(Unit) {
            let stated = Stated::of(unit);
            let known =
                units.0.entry(unit.kind()?.to_owned()).or_insert_with(|| Ok(stated.clone()));
            if let Ok(first) = known
                && !first.is_same_as(&stated)
            {
                *known = Err(format!("{context:?} states both {} and {}", first.name, stated.name));
            }
        }
        Ok(units)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn insert(&mut self, kind: &str, unit: Stated) {
        self.0.insert(kind.to_owned(), Ok(unit));
    }

    /// These, and those of `outer` for the kinds that these lack.
    pub fn over(mut self, outer: &Self) -> Self {
        for (kind, unit) in &outer.0 {
            self.0.entry(kind.clone()).or_insert_with(|| unit.clone());
        }
        self
    }

    /// For what stands in two contexts: a kind has a unit only if they agree.
    pub fn shared_with(&self, other: &Self) -> Self {
        let agreed = |kind: &str| match (self.find(kind)?, other.find(kind)?) {
            (Some(ours), Some(theirs)) if ours.is_same_as(theirs) => Ok(ours.clone()),
            (Some(only), None) | (None, Some(only))
                if size_in(kind, None)?.is_same_as(only.size()?) =>
            {
                Ok(only.clone())
            }
            (ours, theirs) => Err(format!(
                "it is used where the {kind} is {}, and also where it is {}",
                name_of(ours),
                name_of(theirs)
            )),
        };
        Self(self.kinds_with(other).map(|kind| (kind.to_owned(), agreed(kind))).collect())
    }

    /// Each kind that either has, perhaps twice.
    pub fn kinds_with<'u>(&'u self, other: &'u Self) -> impl Iterator<Item = &'u str> {
        self.0.keys().chain(other.0.keys()).map(String::as_str)
    }

    pub fn find(&self, kind: &str) -> Result<Option<&Stated>, String> {
        self.0.get(kind).map(|unit| unit.as_ref().map_err(String::clone)).transpose()
    }
}

/// A measure is in SI units unless a file says otherwise. A length is too often not.
pub fn size_in(kind: &str, unit: Option<&Stated>) -> Result<Size, String> {
    match unit {
        Some(unit) => unit.size().cloned(),
        None if kind == LENGTH || kind == MONEY => Ok(Size::Opaque(String::new())),
        None => Ok(Size::ASSUMED),
    }
}

pub fn name_of(unit: Option<&Stated>) -> &str {
    unit.map_or("unstated unit", |unit| &unit.name)
}
