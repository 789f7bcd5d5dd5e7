//! Projects and libraries, and what each declares.

use crate::read::{Read, all};
use express_runtime::{AnyModel, Instance, Result, View};

/// Deeper than any real library nests.
pub const MAX_DEPTH: usize = 32;

/// The projects and libraries, in file order.
pub fn contexts(model: &AnyModel) -> Vec<Instance<'_>> {
    let has_libraries = model.schema().entity("IfcContext").is_some();
    all(model, if has_libraries { "IfcContext" } else { "IfcProject" }).collect()
}

/// The libraries, types, templates and other definitions that a project or library declares.
///
/// # Errors
/// If a declaration cannot be read.
pub fn declared<'m>(context: impl View<'m>) -> Result<Vec<Instance<'m>>> {
    let mut found = Vec::new();
    for relation in context.as_instance().inverse("Declares") {
        found.extend(relation.links("RelatedDefinitions")?);
    }
    Ok(found)
}

/// The libraries that are nested in one.
///
/// # Errors
/// If a nesting cannot be read.
pub fn nested_libraries<'m>(library: impl View<'m>) -> Result<Vec<Instance<'m>>> {
    let mut found = Vec::new();
    for relation in library.as_instance().inverse("IsNestedBy") {
        found.extend(relation.links("RelatedObjects")?);
    }
    found.retain(|related| related.is_a("IfcProjectLibrary"));
    Ok(found)
}

/// The project or, in a file that has none, its only outermost library.
pub(crate) fn main_context(model: &AnyModel) -> Option<Instance<'_>> {
    all(model, "IfcProject").next().or_else(|| {
        let mut outermost = contexts(model)
            .into_iter()
            .filter(|context| parents(*context).is_ok_and(|found| found.is_empty()));
        outermost.next().filter(|_| outermost.next().is_none())
    })
}

/// What an object, library or template is a part of, or is declared by.
pub fn parents(inner: Instance<'_>) -> Result<Vec<Instance<'_>>> {
    const WAYS_UP: [(&str, &str); 4] = [
        ("Nests", "RelatingObject"),
        ("Decomposes", "RelatingObject"),
        ("VoidsElements", "RelatingBuildingElement"),
        ("HasContext", "RelatingContext"),
    ];
    let mut found = Vec::new();
    for (inverse, side) in WAYS_UP {
        // What is nested in a library is in that, whichever project declares it too.
        if found.is_empty() {
            found = inner
                .inverse(inverse)
                .map(|relation| relation.required_link(side))
                .collect::<Result<_>>()?;
        }
    }
    if found.is_empty() {
        found.extend(
            inner.inverse("PartOfPsetTemplate").chain(inner.inverse("PartOfComplexTemplate")),
        );
    }
    Ok(found)
}
