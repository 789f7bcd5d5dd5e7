//! Projects and libraries, and what each declares.

use crate::global_id::written_id;
use crate::read::{Read, all};
use express_runtime::{AnyModel, Error, ErrorKind, Instance, Result};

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
pub fn declared(context: Instance<'_>) -> Result<Vec<Instance<'_>>> {
    let mut found = Vec::new();
    for relation in context.inverse("Declares") {
        found.extend(relation.links("RelatedDefinitions")?);
    }
    Ok(found)
}

/// The libraries that are nested in one.
///
/// # Errors
/// If a nesting cannot be read.
pub fn nested_libraries(library: Instance<'_>) -> Result<Vec<Instance<'_>>> {
    let mut found = Vec::new();
    for relation in library.inverse("IsNestedBy") {
        found.extend(relation.links("RelatedObjects")?);
    }
    found.retain(|own| own.is_a("IfcProjectLibrary"));
    Ok(found)
}

/// The one type or template that has this GlobalId or Name. The template of a single property is
/// found by name only if nothing else is.
///
/// # Errors
/// If there is none, or if there are several: the message then has their GlobalIds.
pub fn find_definition<'m>(library: &'m AnyModel, name: &str) -> Result<Instance<'m>> {
    let is_it = |own: &Instance<'_>| {
        written_id(*own) == Some(name) || own.text("Name").is_ok_and(|own| own == Some(name))
    };
    let named = |entity| all(library, entity).filter(is_it);
    let mut found: Vec<_> = named("IfcTypeObject").chain(named("IfcPropertySetTemplate")).collect();
    if found.is_empty() {
        found.extend(named("IfcPropertyTemplate"));
    }
    let message = match found[..] {
        [only] => return Ok(only),
        [] => format!("no type or template has the name or GlobalId {name:?}"),
        _ => {
            let each =
                |own: &Instance<'_>| format!("{} ({own:?})", written_id(*own).unwrap_or("$"));
            let some: Vec<String> = found.iter().take(10).map(each).collect();
            format!("{} have the name {name:?}; give a GlobalId: {}", found.len(), some.join(", "))
        }
    };
    Err(Error::new(ErrorKind::Name, message))
}

/// The project or, in a file that has none, its only outermost library.
pub(crate) fn main_context(model: &AnyModel) -> Option<Instance<'_>> {
    all(model, "IfcProject").next().or_else(|| {
        let mut outermost = contexts(model).into_iter().filter(|own| parent(*own).is_none());
        outermost.next().filter(|_| outermost.next().is_none())
    })
}

/// The contexts that a definition is in, the innermost first.
pub(crate) fn contexts_around(definition: Instance<'_>) -> Vec<Instance<'_>> {
    let around = std::iter::successors(parent(definition), |own| parent(*own));
    around.take(MAX_DEPTH).chain(main_context(definition.model())).collect()
}

fn parent(inner: Instance<'_>) -> Option<Instance<'_>> {
    let through = |inverse, side| inner.inverse(inverse).find_map(|own| own.link(side).ok()?);
    through("Nests", "RelatingObject")
        .or_else(|| through("Decomposes", "RelatingObject"))
        .or_else(|| through("HasContext", "RelatingContext"))
}
