//! The public way to load and check schemas.

use crate::base::error::Error;
use crate::base::parallel;
use crate::check::{self, Extent};
use crate::ir;
use crate::ir::Shortcuts;
use crate::load::{self, Input, Library};
use express_parser::{Diagnostic, Severity, Source};
use std::path::Path;

/// A schema with no errors, and all that it imports.
pub struct Schema {
    pub(crate) ir: ir::Schema,
    warnings: Vec<Diagnostic>,
    /// What it was checked from, since a mapping is checked with it again.
    pub(super) inputs: Vec<Input>,
    #[cfg(feature = "docs")]
    pub(crate) docs_findings: Vec<Diagnostic>,
}

impl Schema {
    /// Reads and checks a schema. Each path is a file, or a folder whose `.exp` files are searched
    /// for what the root imports. `root` is needed only if several schemas could be it.
    /// The path `-` is standard input.
    ///
    /// # Errors
    /// Every error in the root and in what it takes from the others.
    pub fn load(paths: &[impl AsRef<Path>], root: Option<&str>) -> Result<Self, Error> {
        Self::from_inputs(load::read(paths)?, root, Shortcuts::On)
    }

    /// As [`load`](Self::load), from text.
    ///
    /// # Errors
    /// As for `load`.
    pub fn from_sources(
        sources: impl IntoIterator<Item = Source>,
        root: Option<&str>,
    ) -> Result<Self, Error> {
        Self::from_inputs(
            sources.into_iter().map(|source| Input { source, is_named: true }).collect(),
            root,
            Shortcuts::On,
        )
    }

    pub(crate) fn from_inputs(
        inputs: Vec<Input>,
        root: Option<&str>,
        shortcuts: Shortcuts,
    ) -> Result<Self, Error> {
        let library = Library::parse(inputs);
        let units = library.rooted(root)?;
        let inputs = library.inputs_of(&units);
        match parallel::map(&[units], |units| check::check(units, Extent::Root, shortcuts))
            .remove(0)
        {
            (Some(ir), warnings) => Ok(Self {
                ir,
                warnings,
                inputs,
                #[cfg(feature = "docs")]
                docs_findings: Vec::new(),
            }),
            (None, diagnostics) => Err(Error::schema(diagnostics)),
        }
    }

    /// The root's name.
    pub fn name(&self) -> &str {
        &self.ir.name
    }

    /// How many entities it has.
    pub fn entity_count(&self) -> usize {
        self.ir.entities.len()
    }

    /// Their names.
    pub fn entity_names(&self) -> impl Iterator<Item = &str> {
        self.ir.entities.iter().map(|entity| entity.declared.name.as_str())
    }

    /// Its defects, none of which makes its types unsound.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

impl std::fmt::Debug for Schema {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Schema").field(&self.name()).finish()
    }
}

/// What [`check`] or [`check_syntax`] found in files that have no errors.
#[derive(Debug)]
#[non_exhaustive]
pub struct Checked {
    /// How many files were read.
    pub files: usize,
    /// Their defects.
    pub warnings: Vec<Diagnostic>,
}

/// Checks every declaration of every schema in some files and folders.
///
/// # Errors
/// Every error in them.
pub fn check(paths: &[impl AsRef<Path>]) -> Result<Checked, Error> {
    let library = Library::parse(load::read(paths)?);
    let (groups, mut diagnostics) = library.groups();
    diagnostics.extend(
        parallel::map(&groups, |units| check::check(units, Extent::Everything, Shortcuts::Off).1)
            .into_iter()
            .flatten(),
    );
    if diagnostics.iter().any(|diagnostic| diagnostic.severity() == Severity::Error) {
        return Err(Error::schema(diagnostics));
    }
    Ok(Checked { files: library.file_count(), warnings: diagnostics })
}

/// Parses every file, and resolves no names.
///
/// # Errors
/// The first syntax error of each declaration that has one.
pub fn check_syntax(paths: &[impl AsRef<Path>]) -> Result<Checked, Error> {
    let library = Library::parse(load::read(paths)?);
    load::fail_on(library.syntax_errors(true))?;
    Ok(Checked { files: library.file_count(), warnings: Vec::new() })
}
