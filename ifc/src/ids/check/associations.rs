//! The classification and material facets.

use super::Outcome;
use crate::ids::restriction::{Restriction, all, any, brief, quoted};
use crate::read::Read;
use crate::relations::classifications::{Class, classes_of};
use crate::relations::materials::material_parts;
use express_runtime::{Instance, Result};

pub fn classification(
    object: Instance<'_>,
    system: Option<&Restriction>,
    value: Option<&Restriction>,
) -> Result<Outcome> {
    let classes = classes_of(object)?;
    if classes.is_empty() {
        return Ok(Outcome::absent("no classification"));
    }
    let is_in_the_system = |class: &Class<'_>| match (system, class.system) {
        (None, _) => Ok(true),
        (Some(wanted), Some(name)) if !name.is_empty() => wanted.names(name),
        _ => Ok(false),
    };
    let has_the_code = |class: &Class<'_>| {
        value.map_or(Ok(true), |wanted| {
            any(class.codes.iter().filter(|code| !code.is_empty()).map(|code| wanted.names(code)))
        })
    };
    let shown = |class: &Class<'_>| {
        let code = class.codes.first().map_or("no code".to_owned(), |code| quoted(code));
        format!("{code} in {}", class.system.map_or("no system".to_owned(), quoted))
    };
    let found = || brief(classes.iter().map(shown));
    // A system with no name could be the one that is meant.
    let is_of_another = |class: &Class<'_>| {
        is_in_the_system(class) == Ok(false) && class.system.is_some_and(|name| !name.is_empty())
    };
    if classes.iter().all(is_of_another) {
        return Ok(Outcome::Absent(found()));
    }
    Ok(Outcome::present(
        any(classes.iter().map(|class| all([is_in_the_system(class), has_the_code(class)]))),
        found,
    ))
}

pub fn material(object: Instance<'_>, value: Option<&Restriction>) -> Result<Outcome> {
    let parts = material_parts(object)?;
    if parts.is_empty() {
        return Ok(Outcome::absent("no material"));
    }
    let mut names = Vec::new();
    for part in parts {
        for attribute in ["LayerSetName", "Name", "Category"] {
            names.extend(part.text(attribute)?.filter(|name| !name.is_empty()));
        }
    }
    names.dedup();
    let truth = value.map_or(Ok(true), |wanted| any(names.iter().map(|name| wanted.names(name))));
    Ok(Outcome::present(truth, || {
        if names.is_empty() {
            "one with no name".to_owned()
        } else {
            brief(names.iter().map(|name| quoted(name)))
        }
    }))
}
