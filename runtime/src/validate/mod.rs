//! The validator. Work is cut into jobs that do not depend on the number of threads, and so
//! neither do the findings nor their order.

mod command;
mod global;
mod header;
mod instance;
mod plan;
mod report;
mod rule;
mod structure;
mod unique;

pub use command::validate_main;
pub use report::Report;
pub use rule::Subject;

use crate::schema::Schema;
use crate::{AnyModel, Error, ErrorKind, Finding, Instance, Logical, Result};
use instance::Checker;
use plan::Plan;
use std::ops::Range;
use std::sync::Arc;

const ROWS_PER_JOB: usize = 4096;

type HandWritten = Arc<dyn Fn(Subject<'_>) -> Result<Logical> + Send + Sync>;

/// Validation with some rules skipped, or replaced by hand-written ones.
#[derive(Clone)]
#[must_use]
pub struct Validator {
    schema: &'static Schema,
    skipped: Vec<String>,
    hand_written: Vec<(String, HandWritten)>,
}

enum Job {
    Global(usize),
    Unique(usize),
    Rows(Range<u32>),
}

impl Validator {
    /// Checks everything, as [`AnyModel::validate`] does.
    pub fn new(schema: &'static Schema) -> Self {
        Self { schema, skipped: Vec::new(), hand_written: Vec::new() }
    }

    /// Skips the rule `Owner.Label`, or all the rules of an entity, type or RULE. Case is ignored.
    ///
    /// # Errors
    /// If no rule has that name.
    pub fn skip(mut self, name: &str) -> Result<Self> {
        if !self.schema.rule_names().iter().any(|rule| names_rule(name, rule)) {
            return Err(self.unknown(name));
        }
        self.skipped.push(name.to_owned());
        Ok(self)
    }

    /// Runs `rule` in place of the WHERE rule or global clause `Owner.Label`, whether that is
    /// compiled, a stub or off. Only `False` is a violation; an error is "not evaluated".
    ///
    /// # Errors
    /// If no such rule has that name.
    pub fn rule(
        mut self,
        name: &str,
        rule: impl Fn(Subject<'_>) -> Result<Logical> + Send + Sync + 'static,
    ) -> Result<Self> {
        if !self.schema.rules_with_bodies().any(|(own, _)| own.eq_ignore_ascii_case(name)) {
            return Err(self.unknown(name));
        }
        self.hand_written.push((name.to_owned(), Arc::new(rule)));
        Ok(self)
    }

    fn unknown(&self, name: &str) -> Error {
        Error::new(ErrorKind::Name, format!("{} has no rule `{name}`", self.schema.name()))
    }

    /// Checks a whole model, on the threads that it was opened with.
    pub fn validate(&self, model: &AnyModel) -> Report {
        let plan = Plan::new(self, model, model.shapes.in_use());
        let rows = model.rows.len() as u32;
        let mut jobs: Vec<Job> = (0..plan.global.len()).map(Job::Global).collect();
        jobs.extend((0..plan.unique.len()).map(Job::Unique));
        jobs.extend(
            (0..rows)
                .step_by(ROWS_PER_JOB)
                .map(|start| Job::Rows(start..rows.min(start + ROWS_PER_JOB as u32))),
        );
        model.inverse_index();
        let found = model.workers.map_deep(jobs.len(), |index| match &jobs[index] {
            Job::Global(index) => global::check(model, &plan, &plan.global[*index]),
            Job::Unique(index) => unique::check(model, &plan, &plan.unique[*index], None),
            Job::Rows(rows) => Checker::new(model, &plan).check(model.live_rows(rows.clone())),
        });
        let mut findings = unedited_diagnostics(model);
        findings.extend(header::check(model));
        findings.extend(found.into_iter().flatten());
        Report::new(model, findings)
    }

    /// Checks one instance: everything but the header and the global rules.
    pub fn validate_instance(&self, instance: Instance<'_>) -> Report {
        let (model, row) = (instance.model, instance.row);
        // One that a derived attribute constructed is not in the model, and has nothing to check.
        let Some(stored) = model.rows.get(row as usize) else {
            return Report::new(model, Vec::new());
        };
        let plan = Plan::new(self, model, [(stored.shape as usize, instance.shape())]);
        let found = model.workers.quiet().map_deep(1, |_| {
            let mut findings = unedited_diagnostics(model);
            findings.retain(|finding| finding.instance == Some(instance.number()));
            findings.extend(Checker::new(model, &plan).check([row]));
            findings.extend(
                plan.unique
                    .iter()
                    .flat_map(|clause| unique::check(model, &plan, clause, Some(row))),
            );
            findings
        });
        Report::new(model, found.concat())
    }
}

impl AnyModel {
    /// Checks the whole model against its schema. [`Validator`] has the options.
    pub fn validate(&self) -> Report {
        Validator::new(self.schema).validate(self)
    }
}

impl Instance<'_> {
    /// Checks this instance: everything but the header and the global rules.
    pub fn validate(self) -> Report {
        Validator::new(self.model.schema).validate_instance(self)
    }
}

fn names_rule(name: &str, rule: &str) -> bool {
    rule.eq_ignore_ascii_case(name)
        || rule.split_once('.').is_some_and(|(owner, _)| owner.eq_ignore_ascii_case(name))
}

/// What the reader said of the records that are still as it read them.
fn unedited_diagnostics(model: &AnyModel) -> Vec<Finding> {
    let replaced: Vec<&Range<usize>> = model.replaced.values().collect();
    let is_replaced = |offset: usize| {
        replaced
            .get(replaced.partition_point(|range| range.end <= offset))
            .is_some_and(|range| range.contains(&offset))
    };
    model
        .diagnostics()
        .iter()
        .filter(|finding| !finding.offset.is_some_and(is_replaced))
        .cloned()
        .collect()
}

/// Names the instance and its place in a finding.
fn about(instance: Instance<'_>, finding: Finding) -> Finding {
    let (entity, offset) =
        (Some(instance.shape().name.clone()), instance.model.offset(instance.row));
    Finding { instance: Some(instance.number()), entity, offset, ..finding }
}
