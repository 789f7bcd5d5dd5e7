//! Runs all the checks. Work is cut into jobs that do not depend on the number of threads, and so
//! neither do the findings nor their order.

use super::added::Added;
use super::checker::Checker;
use super::plan::Plan;
use super::{Report, Validator, global, header, unique};
use crate::diagnostic::{Finding, Result, Severity};
use crate::part21::OTHER_VERSION;
use crate::store::{AnyModel, Instance};
use crate::value::Id;
use foldhash::HashSet;
use std::ops::Range;

const ROWS_PER_JOB: usize = 4096;

enum Job<'j> {
    Global(usize),
    Unique(usize),
    Rows(Range<u32>),
    Added(&'j Added, &'j [Instance<'j>]),
}

impl Validator {
    /// Checks a whole model, on the threads that it was opened with.
    pub fn validate(&self, model: &AnyModel) -> Report {
        let plan = Plan::new(self, model, model.shapes.in_use());
        let mut jobs = Vec::new();
        let mut findings = diagnostics(model);
        if self.checks_the_schema {
            let rows = model.rows.len() as u32;
            let starts = (0..rows).step_by(ROWS_PER_JOB);
            jobs.extend((0..plan.global.len()).map(Job::Global));
            jobs.extend((0..plan.unique.len()).map(Job::Unique));
            jobs.extend(
                starts.map(|start| Job::Rows(start..rows.min(start + ROWS_PER_JOB as u32))),
            );
            findings.extend(header::check(model));
        } else {
            findings.retain(|finding| finding.severity == Severity::Error);
        }
        // A specification says itself where a fault of the text bears on it.
        for finding in findings.iter_mut().filter(|_| self.assessor.is_some()) {
            finding.severity = Severity::Warning;
        }
        let subjects = |added: &Added| {
            added.entity.into_iter().flat_map(|entity| model.population(entity)).collect()
        };
        let subjects: Vec<Vec<Instance<'_>>> = self.added.iter().map(subjects).collect();
        for (added, subjects) in self.added.iter().zip(&subjects) {
            jobs.extend(subjects.chunks(ROWS_PER_JOB).map(|some| Job::Added(added, some)));
        }

        findings.extend(self.foreign_checks(model));

        model.inverse_index();
        let found = model.workers.map_deep(jobs.len(), |index| match &jobs[index] {
            Job::Global(index) => global::check(model, &plan, &plan.global[*index]),
            Job::Unique(index) => unique::check(model, &plan, &plan.unique[*index], None),
            Job::Rows(rows) => Checker::new(model, &plan).check(model.live_rows(rows.clone())),
            Job::Added(added, subjects) => self.run_added(added, subjects.iter().copied()),
        });
        findings.extend(found.into_iter().flatten());
        let assessment = self.assessment(model);
        findings.extend(assessment.findings);
        Report::new(self, model, findings).with(assessment.specifications)
    }

    /// Checks one instance: everything but the header and the global rules.
    pub fn validate_instance(&self, instance: Instance<'_>) -> Report {
        // One that a derived attribute constructed is not in the model, and has nothing to check.
        let is_stored = (instance.row as usize) < instance.model.rows.len();
        self.validate_rows(instance.model, is_stored.then_some(instance.row).as_slice())
    }

    /// As [`validate_instance`](Self::validate_instance), for many at once.
    ///
    /// # Errors
    /// If an id is stale or of another model.
    pub fn validate_instances<T>(
        &self,
        model: &AnyModel,
        ids: impl IntoIterator<Item = Id<T>>,
    ) -> Result<Report> {
        Ok(self.validate_rows(model, &model.rows_of(ids)?))
    }

    /// `rows` are sorted.
    pub(crate) fn validate_rows(&self, model: &AnyModel, rows: &[u32]) -> Report {
        let shapes: HashSet<u32> = rows.iter().map(|&row| model.rows[row as usize].shape).collect();
        let shapes = shapes.into_iter().map(|index| (index as usize, model.shapes.get(index)));
        let plan = Plan::new(self, model, shapes);
        let numbers: HashSet<u64> = rows.iter().map(|&row| model.number(row)).collect();
        let found = model.workers.quiet().map_deep(1, |_| {
            let mut findings = diagnostics(model);
            findings
                .retain(|finding| finding.instance.is_some_and(|number| numbers.contains(&number)));
            if self.checks_the_schema {
                findings.extend(Checker::new(model, &plan).check(rows.iter().copied()));
                for clause in &plan.unique {
                    findings.extend(unique::check(model, &plan, clause, Some(rows)));
                }
            }
            for added in &self.added {
                let is_subject = |instance: &Instance<'_>| {
                    added.entity.is_some_and(|entity| {
                        model.schema.owns(entity) && instance.shape().is_a(entity)
                    })
                };
                let subjects = rows.iter().map(|&row| model.at(row)).filter(is_subject);
                findings.extend(self.run_added(added, subjects));
            }
            findings.extend(self.foreign_checks(model));
            let assessed = self.assessment(model).findings.into_iter();
            findings.extend(
                assessed.filter(|finding| {
                    finding.row.is_none_or(|row| rows.binary_search(&row).is_ok())
                }),
            );
            findings
        });
        Report::new(self, model, found.concat())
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

/// What the reader said of the text as it is now.
fn diagnostics(model: &AnyModel) -> Vec<Finding> {
    let replaced: Vec<&Range<usize>> = model.replaced.values().collect();
    let is_replaced = |offset: usize| {
        replaced
            .get(replaced.partition_point(|range| range.end <= offset))
            .is_some_and(|range| range.contains(&offset))
    };
    let is_current =
        |finding: &&Finding| finding.count > 1 || !finding.offset.is_some_and(is_replaced);
    // Each miscounted record gets an error of its own.
    let told = model.diagnostics().iter().filter(|finding| finding.code != OTHER_VERSION);
    let mut findings: Vec<Finding> = told.filter(is_current).cloned().collect();
    for (&row, of_row) in &model.edited_diagnostics {
        findings.extend(
            of_row.iter().map(|finding| Finding { offset: model.offset(row), ..finding.clone() }),
        );
    }
    findings
}
