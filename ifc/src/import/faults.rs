//! Checks what an import made. What cannot be read is refused, and other faults are told.

use super::source::cannot_import;
use crate::check::Templates;
use crate::global_id::validator;
use express_runtime::{AnyModel, Finding, FindingKind, Id, Instance, Result, ValueRef, View};
use foldhash::{HashMap, HashSet};

const UNREADABLE: [&str; 5] = [
    "attribute-count",
    "dangling-reference",
    "illegal-combination",
    "unknown-entity",
    "wrong-type",
];

/// The least is tried first. Each is far below the precision of any model.
const NUDGES: [f64; 4] = [-1e-13, 1e-13, -1e-11, 1e-11];

/// `originals` has each copy's.
pub fn of_copies(
    model: &mut AnyModel,
    library: &AnyModel,
    originals: &HashMap<Id, Instance<'_>>,
) -> Result<Vec<Finding>> {
    let by_number: HashMap<u64, (Id, Instance<'_>)> =
        originals.iter().map(|(copy, original)| (copy.number(), (*copy, *original))).collect();
    let pair_of = |fault: &Finding| by_number.get(&fault.instance()?).copied();
    let copies = || originals.keys().copied();

    let mut faults = errors(model, copies())?;
    for fault in &faults {
        if let Some((_, original)) = pair_of(fault)
            && (fault.kind() == FindingKind::Syntax || UNREADABLE.contains(&fault.code()))
        {
            let attribute = fault.attribute().map(|name| format!("{name}: ")).unwrap_or_default();
            return Err(cannot_import(original, &format!("{attribute}{}", fault.message())));
        }
    }

    let broken = faults.iter().filter(|fault| fault.kind() == FindingKind::Where);
    let broken: Vec<_> =
        broken.filter_map(|fault| Some((fault.rule()?, pair_of(fault)?))).collect();
    let before = errors(library, broken.iter().map(|(_, (_, original))| original.instance_id()))?;
    let before: HashSet<_> =
        before.iter().filter_map(|fault| fault.rule().zip(fault.instance())).collect();
    let newly_broken: Vec<_> = broken
        .iter()
        .filter(|(rule, (_, original))| !before.contains(&(*rule, original.number())))
        .collect();
    for &&(rule, (copy, original)) in &newly_broken {
        if !mend_rounding(model, copy, original, rule)? {
            return Err(cannot_import(
                original,
                &format!("in the model it would break the rule {rule}"),
            ));
        }
    }
    if !newly_broken.is_empty() {
        faults = errors(model, copies())?;
    }

    let against_templates =
        Templates::new(library).validator(model.schema()).validate_instances(model, copies())?;
    faults.extend(against_templates.errors().cloned());
    Ok(faults)
}

fn errors(model: &AnyModel, ids: impl IntoIterator<Item = Id>) -> Result<Vec<Finding>> {
    Ok(validator(model.schema()).validate_instances(model, ids)?.errors().cloned().collect())
}

/// A radius that is just half a width may be a hair more, once both are converted and rounded.
fn mend_rounding(
    model: &mut AnyModel,
    copy: Id,
    original: Instance<'_>,
    rule: &str,
) -> Result<bool> {
    let broken_rules = |model: &AnyModel| -> Result<Vec<String>> {
        Ok(errors(model, [copy])?.iter().filter_map(Finding::rule).map(str::to_owned).collect())
    };
    let mut tolerated = broken_rules(model)?;
    if !tolerated.iter().any(|broken| broken == rule) {
        return Ok(true);
    }
    tolerated.retain(|broken| broken != rule);

    let values = model.instance(copy)?.attributes().zip(original.raw_values());
    let converted = values.filter_map(|((attribute, new), old)| match new {
        ValueRef::Real(new) if old.as_real() != Some(new) => Some((attribute.name(), new)),
        _ => None,
    });
    let converted: Vec<_> = converted.collect();
    // Radii come last in a profile, and least depends on them.
    for (nudge, &(attribute, value)) in
        NUDGES.into_iter().flat_map(|nudge| converted.iter().rev().map(move |value| (nudge, value)))
    {
        let attempt = model.transaction(|model| {
            model.set(copy, attribute, value * (1.0 + nudge)).map_err(drop)?;
            let is_mended =
                broken_rules(model).map_err(drop)?.iter().all(|broken| tolerated.contains(broken));
            is_mended.then_some(()).ok_or(())
        });
        if attempt.is_ok() {
            return Ok(true);
        }
    }
    Ok(false)
}
