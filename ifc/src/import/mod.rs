//! Brings types, templates, materials and profiles from a library into a model.
//!
//! Each is brought in its turn, what it needs first, and held against all that the model has by
//! then. So several at once give what one after the other would.

mod assumed;
mod choose;
mod compare;
mod contexts;
mod faults;
mod importer;
mod links;
mod memberships;
mod reuse;
mod source;
mod stock;

pub use choose::{definitions, find_definition, find_definitions};

use crate::read::refusal;
use crate::units::assignment::{Stated, Units};
use express_runtime::{AnyModel, Error, ErrorKind, Finding, Id, Result};
use importer::Importer;

/// A definition, as the model has it after [`import`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Imported {
    /// Its id in the model.
    pub id: Id,
    /// False if the model had it already. It is then left as it was.
    pub is_new: bool,
}

/// Something of the model's that was used in place of the library's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reused {
    /// The library's.
    pub original: Id,
    /// The model's.
    pub existing: Id,
    /// Whether only a GlobalId or another key made them one, and their content is not the same.
    pub differs: bool,
}

/// What [`import_with`] did.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use]
pub struct ImportReport {
    /// The definitions that were asked for, in their order.
    pub imported: Vec<Imported>,
    /// What the model had before the import, and now shares with them.
    pub reused: Vec<Reused>,
    /// The SI units that the project now states, where it stated none and a value needed one.
    pub declared_units: Vec<Id>,
    /// The errors that the new instances have, by the schema and by their templates.
    pub faults: Vec<Finding>,
}

/// What a caller knows that a library does not say.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ImportOptions {
    library_units: Units,
}

impl ImportOptions {
    /// Nothing is known.
    pub fn new() -> Self {
        Self::default()
    }

    /// The unit that the library's values of its kind are in, wherever it states none: `mm`, `cm`,
    /// `m`, `inch`, `foot`, `degree`, an SI unit such as `KILOWATT`, or a currency such as `EUR`.
    ///
    /// # Errors
    /// If the name is unknown, or another unit of that kind has been given.
    pub fn library_unit(mut self, name: &str) -> Result<Self> {
        let (kind, unit) = Stated::named(name).ok_or_else(|| {
            let known = "mm, cm, m, inch, foot, degree, an SI unit such as KILOWATT, or a currency such as EUR";
            Error::new(ErrorKind::Name, format!("{name:?} is no unit; give {known}"))
        })?;
        if let Ok(Some(earlier)) = self.library_units.find(kind)
            && !earlier.is_same_as(&unit)
        {
            return Err(refusal(format!(
                "both {} and {name} are given as the {kind}",
                earlier.name
            )));
        }
        self.library_units.insert(kind, unit);
        Ok(self)
    }
}

/// Brings types, templates, materials or profiles of `library` into `model`, with their geometry,
/// materials, styles, property sets and parts, and has the project declare the types and templates.
/// The result is in their order. [`import_with`] also says what was reused, and what is faulty.
///
/// Measures are converted to the model's units. The model's representation contexts are used, and
/// so are its types of the same GlobalId, and its materials and their like of the same content.
///
/// # Errors
/// If the two are of different schemas, either is incomplete, the model has no project, a measure
/// cannot be converted, or something that is needed cannot be read.
pub fn import<T>(
    model: &mut AnyModel,
    library: &AnyModel,
    definitions: impl IntoIterator<Item = Id<T>>,
) -> Result<Vec<Imported>> {
    Ok(import_with(model, library, definitions, &ImportOptions::new())?.imported)
}

/// As [`import`], with a full report.
///
/// # Errors
/// As for `import`.
pub fn import_with<T>(
    model: &mut AnyModel,
    library: &AnyModel,
    definitions: impl IntoIterator<Item = Id<T>>,
    options: &ImportOptions,
) -> Result<ImportReport> {
    if !std::ptr::eq(model.schema(), library.schema()) {
        let message = format!(
            "cannot import from a library of {:?} into a model of {:?}",
            library.schema(),
            model.schema()
        );
        return Err(Error::new(ErrorKind::Schema, message));
    }
    if !model.is_complete() || !library.is_complete() {
        return Err(refusal("a file that could not be read whole takes no part in an import"));
    }
    let definitions: Vec<_> =
        definitions.into_iter().map(|id| library.instance(id)).collect::<Result<_>>()?;
    model.transaction(|model| {
        Importer::new(model, library, &options.library_units)?.run(&definitions)
    })
}
