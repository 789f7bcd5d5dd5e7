//! The result of validation, and the forms that it is written in.

pub(super) mod html;
mod json;
#[doc(hidden)]
pub(super) mod sarif;
pub(super) mod text;

use super::Validator;
use super::identify::identify;
use super::specification::{Specification, Verdict, judge};
use crate::diagnostic::{Finding, Severity, excerpt};
use crate::order::Order;
use crate::schema::Schema;
use crate::store::AnyModel;
use std::fmt::{self, Display};
use std::sync::Arc;

/// What validation found. It displays as [`text`](Self::text) does, with no file name.
#[derive(Clone, Debug)]
#[must_use]
pub struct Report {
    pub(crate) schema: &'static Schema,
    pub(crate) instances: usize,
    pub(crate) complete: bool,
    pub(crate) findings: Vec<Finding>,
    specifications: Vec<Specification>,
    /// What a command adds to the summary.
    pub(super) advice: Option<String>,
}

impl Report {
    pub(crate) fn new(validator: &Validator, model: &AnyModel, mut findings: Vec<Finding>) -> Self {
        findings.order_by_key(|finding| {
            (
                finding.offset.map_or(usize::MAX, |offset| model.origin.order(offset)),
                finding.instance.unwrap_or(u64::MAX),
            )
        });
        if !findings.is_empty() {
            model.origin.count_lines(&model.workers);
        }
        for finding in findings.iter_mut().filter(|finding| finding.file.is_none()) {
            model.origin.locate(finding);
            if finding.instance.is_none() && finding.position.is_none() {
                finding.position = finding.related.iter().find_map(|related| related.position);
            }
        }
        identify(model, &mut findings);
        validator.apply_waivers(model, &mut findings);
        Self {
            schema: model.schema,
            instances: model.len(),
            complete: model.is_complete(),
            findings,
            specifications: Vec::new(),
            advice: None,
        }
    }

    pub(super) fn with(self, mut specifications: Vec<Specification>) -> Self {
        judge(&mut specifications, &self.findings);
        Self { specifications, ..self }
    }

    /// How the model fared against each specification, such as those of an IDS, in their order.
    pub fn specifications(&self) -> &[Specification] {
        &self.specifications
    }

    /// For the command: gives each finding of a rule what the specification says of that.
    #[doc(hidden)]
    pub fn explain(&mut self, sentence: impl Fn(&str) -> Option<Arc<str>>) {
        for finding in &mut self.findings {
            finding.explanation = finding.rule().and_then(&sentence);
        }
    }

    /// Everything found: in file order, then for inserted instances, then for global rules.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The findings that make the model invalid.
    pub fn errors(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.severity == Severity::Error)
    }

    /// Whether there are no errors, and no specification that could not be judged. Rules that were
    /// not evaluated are warnings, so look for those too.
    pub fn is_valid(&self) -> bool {
        self.errors().next().is_none()
            && self
                .specifications
                .iter()
                .all(|specification| specification.verdict != Verdict::NotEvaluated)
    }

    /// For people: one entry for each fault, with a count and a few examples, and then a summary.
    pub fn text<'a>(&'a self, file: &'a str) -> impl Display + 'a {
        fmt::from_fn(move |f| text::write(self, file, text::Extent::Examples, f))
    }

    /// For programs: one JSON object on one line, with every finding.
    pub fn json<'a>(&'a self, file: &'a str) -> impl Display + 'a {
        fmt::from_fn(move |f| json::write(self, file, f))
    }

    /// For people: one page that needs no other file.
    pub fn html(&self, file: &str) -> impl Display + use<> {
        let checked = [(file.to_owned(), Ok(self.clone()))];
        fmt::from_fn(move |f| html::write(&checked, f))
    }

    /// For code review tools: a log in SARIF 2.1.0.
    pub fn sarif(&self, file: &str) -> impl Display + use<> {
        let checked = [(file.to_owned(), Ok(self.clone()))];
        fmt::from_fn(move |f| sarif::write(&checked, f))
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text("").fmt(f)
    }
}

/// A file's name, and its report or why it has none.
pub(super) type Checked = (String, Result<Report, String>);

/// What findings of one fault have in common.
fn title(finding: &Finding) -> String {
    let place: Vec<String> =
        finding.entity().into_iter().chain(finding.attribute).map(excerpt).collect();
    match finding.rule() {
        Some(rule) => rule.to_owned(),
        None if place.is_empty() => finding.code.to_owned(),
        None => format!("{} in {}", finding.code, place.join(".")),
    }
}

/// `#4 Entity.Attribute`
fn whereabouts(finding: &Finding) -> Option<String> {
    let number = finding.instance?;
    let entity = finding.entity().map(|entity| format!(" {}", excerpt(entity))).unwrap_or_default();
    let attribute = finding.attribute.map(|attribute| format!(".{attribute}")).unwrap_or_default();
    Some(format!("#{number}{entity}{attribute}"))
}
