//! The public way to load and check a mapping.

use super::checked::Schema;
use super::{Extent, check_with};
use crate::base::error::Error;
use crate::base::parallel;
use crate::ir;
use crate::ir::mapping::Counterparts;
use crate::load::{self, Library, Unit};
use express_parser::ast::{Declaration, Name};
use express_parser::{Diagnostic, Source, parse_mapping};
use std::path::Path;

/// What becomes of the files of one schema in another, checked against both.
pub struct Mapping {
    /// The old schema, with the mapping and its algorithms in it.
    pub(crate) ir: ir::Schema,
    pub(crate) new_name: String,
}

impl Mapping {
    /// Reads a mapping's file, and checks it.
    ///
    /// # Errors
    /// Every error in it. What would be a warning in a schema is an error here, and so is each
    /// [ambiguity](Self::warnings) unless the mapping is of version 1.
    pub fn load(path: impl AsRef<Path>, old: &Schema, new: &Schema) -> Result<Self, Error> {
        Self::from_source(&read(path.as_ref())?, old, new)
    }

    /// As [`load`](Self::load), from text.
    ///
    /// # Errors
    /// As for `load`.
    pub fn from_source(source: &Source, old: &Schema, new: &Schema) -> Result<Self, Error> {
        let written = parse_mapping(source).map_err(|error| Error::schema(vec![error]))?;
        let misnamed = |(name, schema): (&Name, &Schema)| {
            let message =
                format!("the mapping names `{}`, and is given {}", name.text, schema.name());
            let error = Diagnostic::error(message).at(source, name.span, "");
            (!name.text.eq_ignore_ascii_case(schema.name())).then_some(error)
        };
        let ends = [(&written.old, old), (&written.new, new)];
        let mut errors: Vec<Diagnostic> = ends.into_iter().filter_map(misnamed).collect();
        refuse_local_types(&written.algorithms.schemas[0].declarations, source, &mut errors);
        load::fail_on(errors)?;

        let library = Library::parse(old.inputs.clone());
        let mut units = library.rooted(Some(old.name()))?;
        units.push(Unit::of_mapping(source, &written));
        let counterparts = Counterparts::new(&new.ir);
        let check = |units: &Vec<Unit<'_>>| {
            check_with(units, Extent::Root, old.ir.shortcuts, Some((&written, &counterparts)))
        };
        let (ir, mut diagnostics) = parallel::map(&[units], check).remove(0);
        let is_in_it = |diagnostic: &Diagnostic| {
            diagnostic.place().is_some_and(|(place, _)| std::ptr::eq(place.text(), source.text()))
        };
        diagnostics
            .retain(|diagnostic| is_in_it(diagnostic) || ir.is_none() && is_error(diagnostic));
        if let Some(ir) = ir.as_ref().filter(|_| written.version > 1 && diagnostics.is_empty()) {
            diagnostics.clone_from(&ir.mapping.ambiguities);
        }
        match ir {
            Some(ir) if diagnostics.is_empty() => Ok(Self { ir, new_name: new.name().to_owned() }),
            _ => Err(Error::schema(diagnostics.into_iter().map(Diagnostic::into_error).collect())),
        }
    }

    /// What a mapping of version 1 leaves open to two readings, such as two blocks that conflict.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.ir.mapping.ambiguities
    }
}

impl std::fmt::Debug for Mapping {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Mapping").field(&self.ir.name).field(&self.new_name).finish()
    }
}

fn is_error(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity() == express_parser::Severity::Error
}

#[doc(hidden)]
pub fn read(path: &Path) -> Result<Source, Error> {
    if path.is_dir() {
        return Err(Error::io("read", path, "it is a folder"));
    }
    Ok(load::read(&[path])?.remove(0).source)
}

/// The names of the old schema and the new one.
#[doc(hidden)]
pub fn ends(source: &Source) -> Result<[String; 2], Error> {
    let written = parse_mapping(source).map_err(|error| Error::schema(vec![error]))?;
    Ok([written.old.text, written.new.text])
}

/// They would become a part of the old schema.
fn refuse_local_types(declarations: &[Declaration], source: &Source, errors: &mut Vec<Diagnostic>) {
    for declaration in declarations {
        match declaration {
            Declaration::Constant(_) => {}
            Declaration::Algorithm(inner) => {
                refuse_local_types(&inner.declarations, source, errors)
            }
            _ => {
                let message = "a mapping may declare only functions, procedures and constants";
                errors.push(Diagnostic::error(message).at(source, declaration.name().span, ""));
            }
        }
    }
}
