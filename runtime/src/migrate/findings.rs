//! Tells the faults that a migration brought from those that the file had.

use crate::diagnostic::{Finding, Identity, Severity};
use crate::schema::{Action, Mapping};
use crate::store::AnyModel;
use crate::validate::Validator;
use foldhash::{HashMap, HashSet};

const CARRIED: &str = "the file had this fault before";

/// All that validation finds in `new`, placed in the file of `old`. Errors that `old` has too are
/// waived.
pub(super) fn compared(old: &AnyModel, new: &AnyModel, mappings: &[&Mapping]) -> Vec<Finding> {
    let mut findings = new.validate().findings().to_vec();
    let is_error = |finding: &&mut Finding| finding.severity == Severity::Error;
    let errors: Vec<&mut Finding> = findings.iter_mut().filter(is_error).collect();
    let mut earlier: HashMap<Option<u64>, Vec<Finding>> = HashMap::default();
    for finding in old_errors(old, &errors) {
        earlier.entry(finding.instance).or_default().push(finding);
    }
    let rules = Rules::new(old, new);

    for error in errors {
        let candidates = earlier.entry(error.instance).or_default();
        let same_name = candidates.iter().position(|before| is_the_same(before, error));
        let renamed = || candidates.iter().position(|before| rules.is_renamed(before, error));
        let moved = || candidates.iter().position(|before| is_moved(before, error, mappings));
        if let Some(place) = same_name.or_else(renamed).or_else(moved) {
            candidates.swap_remove(place);
            error.severity = Severity::Warning;
            error.waiver = Some(CARRIED.into());
        } else {
            error.explanation = reason(new, error, mappings).map(Into::into);
        }
    }
    for finding in &mut findings {
        place_in(old, finding);
    }
    findings
}

/// Only what may be among `errors` is looked for.
fn old_errors(old: &AnyModel, errors: &[&mut Finding]) -> Vec<Finding> {
    let instances = errors.iter().map(|error| error.instance);
    let report = match instances.collect::<Option<Vec<u64>>>() {
        Some(numbers) if numbers.is_empty() => return Vec::new(),
        Some(numbers) if !old.numbers.has_duplicates() => {
            let mut rows: Vec<u32> =
                numbers.iter().filter_map(|&number| old.numbers.row(number)).collect();
            rows.sort_unstable();
            rows.dedup();
            Validator::new(old.schema).validate_rows(old, &rows)
        }
        _ => old.validate(),
    };
    report.errors().cloned().collect()
}

fn is_the_same(before: &Finding, now: &Finding) -> bool {
    let are_alike = |a: Option<&str>, b: Option<&str>| {
        a.unwrap_or_default().eq_ignore_ascii_case(b.unwrap_or_default())
    };
    // A rule of the whole model may now be broken in more places.
    let was_related =
        |related: &Identity| before.related.iter().any(|earlier| earlier.number == related.number);
    before.code == now.code
        && are_alike(before.rule(), now.rule())
        && are_alike(before.attribute, now.attribute)
        && (now.instance.is_some() || now.related.iter().all(was_related))
}

/// Whether it is the same fault of a value that the mappings moved to an attribute of another name.
fn is_moved(before: &Finding, now: &Finding, mappings: &[&Mapping]) -> bool {
    let (Some(old), Some(new), None) = (before.attribute, now.attribute, now.rule()) else {
        return false;
    };
    let unqualified = |name: &'static str| name.rsplit('.').next().unwrap_or(name);
    let mut names = vec![old];
    for mapping in mappings.iter().filter(|_| before.code == now.code) {
        let actions = mapping.blocks.iter().flat_map(|block| block.actions);
        let targets = actions.filter_map(|action| match action {
            Action::Move(target, source) if names.contains(&unqualified(source)) => {
                Some(unqualified(target))
            }
            _ => None,
        });
        names.extend(targets.collect::<Vec<_>>());
    }
    names[1..].contains(&new)
}

/// The names of each schema's rules, in lower case.
struct Rules([HashSet<String>; 2]);

impl Rules {
    fn new(old: &AnyModel, new: &AnyModel) -> Self {
        let names = |model: &AnyModel| model.schema.rule_names().into_iter();
        Self([old, new].map(|model| names(model).map(|name| name.to_lowercase()).collect()))
    }

    /// Whether only the name of the rule or the attribute differs: it was decided by the same values.
    fn is_renamed(&self, before: &Finding, now: &Finding) -> bool {
        let [old, new] = &self.0;
        let has_another_name = match (before.rule(), now.rule()) {
            (Some(was), Some(is)) => {
                was.eq_ignore_ascii_case(is)
                    || !new.contains(&was.to_lowercase()) && !old.contains(&is.to_lowercase())
            }
            (was, is) => was == is,
        };
        has_another_name && before.code == now.code && before.message == now.message
    }
}

fn reason(new: &AnyModel, error: &Finding, mappings: &[&Mapping]) -> Option<&'static str> {
    let of_mapping = |mapping: &&Mapping| match error.rule() {
        Some(rule) => mapping.reason_of_rule(rule),
        None => {
            let mut entities = new.find(error.instance?)?.entities().iter().rev();
            entities.find_map(|entity| mapping.reason(entity.name(), error.attribute))
        }
    };
    mappings.iter().rev().find_map(of_mapping)
}

/// Numbers stay, so they lead from any later model to the lines that the user has.
pub(super) fn place_in(old: &AnyModel, finding: &mut Finding) {
    let row = finding.instance.and_then(|number| old.numbers.row(number));
    finding.row = row;
    let in_the_header = finding.offset.filter(|offset| *offset <= old.origin.header_end);
    finding.offset = row.map_or(in_the_header, |row| old.offset(row));
    for related in &mut finding.related {
        let offset = old.numbers.row(related.number).and_then(|row| old.offset(row));
        related.position = offset.map(|offset| old.origin.position(offset));
    }
}
