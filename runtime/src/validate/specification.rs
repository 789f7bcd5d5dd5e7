//! Requirements from another file than the schema, such as a client's, and how each fared.

use super::added::Findings;
use super::validator::{Validator, names_rule};
use crate::diagnostic::{Finding, FindingKind, Severity};
use crate::store::{AnyModel, Instance};
use foldhash::HashMap;
use std::fmt;
use std::sync::Arc;

type Run = dyn Fn(&AnyModel, &mut Assessment) + Send + Sync;

/// A check of a whole model against specifications.
#[derive(Clone)]
pub(super) struct Assessor {
    pub rules: Arc<[String]>,
    run: Arc<Run>,
}

/// How a model fared against one of the specifications that a validator was given.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Specification {
    /// As its author named it.
    pub name: String,
    /// What the names of its rules begin with, by which all of it is skipped or waived.
    pub rule: String,
    /// What its findings come to, but for those that are waived.
    pub verdict: Verdict,
    /// How many instances it applies to.
    pub applicable: usize,
    /// The numbers of those that break it, in order.
    pub failed: Vec<u64>,
    /// The numbers of the other instances that could not be judged, in order.
    pub not_evaluated: Vec<u64>,
}

/// The outcome of a [`Specification`]. It displays as `pass`, `fail`, `not-evaluated` or `skipped`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// All of it was judged, and holds.
    Pass,
    /// Something breaks it.
    Fail,
    /// Nothing is known to break it, and something could not be judged.
    NotEvaluated,
    /// It was [skipped](Validator::skip).
    Skipped,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["pass", "fail", "not-evaluated", "skipped"][*self as usize])
    }
}

impl Specification {
    /// Such as `12 apply, 91% pass`. Only all is 100%.
    pub(super) fn tally(&self) -> String {
        let passing = self.applicable.saturating_sub(self.failed.len() + self.not_evaluated.len());
        match self.applicable {
            0 => "0 apply".to_owned(),
            all if self.verdict == Verdict::Skipped => format!("{all} apply"),
            1 => format!("1 applies, {}% pass", 100 * passing),
            all => format!("{all} apply, {}% pass", 100 * passing / all),
        }
    }
}

/// Takes what an assessor finds.
#[derive(Default)]
pub struct Assessment {
    pub(super) findings: Vec<Finding>,
    pub(super) specifications: Vec<Specification>,
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grade {
    Error,
    Warning,
    NotEvaluated,
}

/// What a finding is about.
#[doc(hidden)]
pub enum About<'a> {
    Instance(Instance<'a>),
    /// A line and a column of the file of specifications.
    Source(&'a Arc<str>, (u64, u64)),
}

#[doc(hidden)]
impl Assessment {
    pub fn specification(&mut self, name: &str, rule: &str, applicable: usize) {
        self.specifications.push(Specification {
            name: name.to_owned(),
            rule: rule.to_owned(),
            verdict: Verdict::Pass,
            applicable,
            failed: Vec::new(),
            not_evaluated: Vec::new(),
        });
    }

    pub fn add(
        &mut self,
        grade: Grade,
        rule: &Arc<str>,
        about: About<'_>,
        message: &str,
        explanation: Option<&Arc<str>>,
    ) {
        let finding = Finding {
            rule: Some(rule.clone()),
            explanation: explanation.cloned(),
            ..Findings::graded(grade, message)
        };
        self.findings.push(match about {
            About::Instance(instance) => instance.attach_to(finding),
            About::Source(file, position) => {
                Finding { file: Some(file.clone()), position: Some(position), ..finding }
            }
        });
    }
}

impl Validator {
    /// For `express-ifc`. `rules` are the names that it reports under.
    #[doc(hidden)]
    pub fn assess(
        mut self,
        rules: Vec<String>,
        run: impl Fn(&AnyModel, &mut Assessment) + Send + Sync + 'static,
    ) -> Self {
        self.assessor = Some(Assessor { rules: rules.into(), run: Arc::new(run) });
        self
    }

    pub(super) fn assessment(&self, model: &AnyModel) -> Assessment {
        let mut assessment = Assessment::default();
        if let Some(assessor) = &self.assessor {
            (assessor.run)(model, &mut assessment);
        }
        let is_skipped = |rule: &str| self.skipped.iter().any(|name| names_rule(name, rule));
        assessment.findings.retain(|finding| !finding.rule().is_some_and(is_skipped));
        for specification in assessment
            .specifications
            .iter_mut()
            .filter(|specification| is_skipped(&specification.rule))
        {
            specification.verdict = Verdict::Skipped;
        }
        assessment
    }
}

/// Gives each its verdict. Findings are its only source, so the two cannot disagree.
pub(super) fn judge(specifications: &mut [Specification], findings: &[Finding]) {
    let mut by_rule: HashMap<String, &mut Specification> = specifications
        .iter_mut()
        .map(|specification| (specification.rule.clone(), specification))
        .collect();
    for finding in findings.iter().filter(|finding| finding.waiver.is_none()) {
        let owner = finding.rule().and_then(|rule| rule.split('.').next());
        let Some(specification) = owner.and_then(|owner| by_rule.get_mut(owner)) else { continue };
        if finding.severity == Severity::Error {
            specification.verdict = Verdict::Fail;
            specification.failed.extend(finding.instance);
        } else if finding.kind == FindingKind::NotEvaluated {
            if specification.verdict == Verdict::Pass {
                specification.verdict = Verdict::NotEvaluated;
            }
            specification.not_evaluated.extend(finding.instance);
        }
    }
    for Specification { failed, not_evaluated, .. } in by_rule.into_values() {
        for numbers in [&mut *failed, &mut *not_evaluated] {
            numbers.sort_unstable();
            numbers.dedup();
        }
        not_evaluated.retain(|number| failed.binary_search(number).is_err());
    }
}
