//! What `express validate` and the `validate` example of every generated crate have in common.

mod example;

pub use example::validate_main;

use super::report::text::Extent;
use super::report::{Checked, html, sarif, text};
use super::{Report, Validator, Waivers};
use crate::diagnostic::{Error, Finding, Result};
use crate::file::ReadOptions;
use crate::part21::FOR_PROGRAMS;
use crate::schema::Schema;
use crate::store::AnyModel;
use std::fmt::{self, Display};
use std::path::Path;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum ReportFormat {
    #[default]
    Text,
    Json,
    Sarif,
    Html,
}

impl ReportFormat {
    /// As `--format` spells it.
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "text" => Some(Self::Text),
            "json" => Some(Self::Json),
            "sarif" => Some(Self::Sarif),
            "html" => Some(Self::Html),
            _ => None,
        }
    }
}

/// One run of the command, over any number of files.
#[derive(Default)]
pub struct Validation {
    pub format: ReportFormat,
    pub lists_all: bool,
    pub denies_warnings: bool,
    pub skipped: Vec<String>,
    waived: Vec<Waivers>,
    offered: Vec<Offered>,
    /// For the formats that make one document of all files.
    held: Vec<Checked>,
    status: u8,
}

/// Waivers that come with the command. They serve several editions, so a name may be unknown.
struct Offered {
    name: &'static str,
    /// What its findings are, as in "defects of the schema".
    sort: &'static str,
    waivers: Waivers,
    is_chosen: bool,
}

impl Validation {
    /// Reads a file of waivers, or for `-` standard input.
    pub fn waive(&mut self, file: &Path) -> Result<(), String> {
        let waivers = match file == Path::new("-") {
            true => Waivers::read(file, Ok(std::io::stdin().lock())),
            false => Waivers::open(file),
        };
        self.waived.push(waivers.map_err(|error| format!("{error:#}"))?);
        Ok(())
    }

    pub fn offer(
        &mut self,
        name: &'static str,
        sort: &'static str,
        waivers: Waivers,
        is_chosen: bool,
    ) {
        self.offered.push(Offered { name, sort, waivers, is_chosen });
    }

    /// A rule need be in only one of the validators, since the files may be of several schemas.
    pub fn check_names(&self, validators: &[Validator]) -> Result<(), String> {
        let is_unknown = |name: &&String| {
            validators.iter().all(|validator| validator.clone().skip(name).is_err())
        };
        if let Some(name) = self.skipped.iter().find(is_unknown) {
            let advice = "`express explain` lists an entity's rules";
            return Err(format!("--skip {name}: no rule has that name; {advice}"));
        }
        let checked = self.waived.iter().try_for_each(|waivers| waivers.check_names(validators));
        checked.map_err(|error| format!("{error:#}"))
    }

    pub fn validate(&self, mut validator: Validator, model: &AnyModel) -> Report {
        let chosen = self.offered.iter().filter(|list| list.is_chosen).map(|list| &list.waivers);
        validator.skipped.extend_from_slice(&self.skipped);
        let mut report = self
            .waived
            .iter()
            .chain(chosen)
            .fold(validator, Validator::waive_known)
            .validate(model);
        report.advice = self.advice(model, &report);
        report
    }

    /// What each list that was not chosen would change. An error counts for the first that has it.
    fn advice(&self, model: &AnyModel, report: &Report) -> Option<String> {
        let mut left: Vec<&Finding> = report.errors().collect();
        let mut parts = Vec::new();
        for Offered { name, sort, waivers, .. } in
            self.offered.iter().filter(|list| !list.is_chosen)
        {
            let for_it: Vec<_> =
                waivers.all.iter().filter(|waiver| waiver.is_for(model.schema())).collect();
            let is_covered =
                |error: &mut &Finding| for_it.iter().any(|waiver| waiver.covers(model, error));
            let count: usize = left.extract_if(.., is_covered).map(Finding::count).sum();
            if count > 0 {
                parts
                    .push(format!("`--waive {name}` would waive {count} of the errors, as {sort}"));
            }
        }
        if !parts.is_empty() && left.is_empty() {
            parts.push("none would be left".to_owned());
        }
        if report.errors().any(|error| error.code == "attribute-count") {
            parts.push("`express migrate` converts a file of another version".to_owned());
        }
        (!parts.is_empty()).then(|| parts.join("; "))
    }

    /// Takes a file's report, or why it has none, and returns what to print now.
    pub fn add(&mut self, file: &Path, report: Result<Report, String>) -> impl Display + use<> {
        let is_faulty = |checked: &Report| {
            !checked.is_valid() || self.denies_warnings && !checked.findings().is_empty()
        };
        self.status =
            self.status.max(report.as_ref().map_or(2, |checked| is_faulty(checked).into()));

        let name = file.to_string_lossy().into_owned();
        let format = self.format;
        let extent = if self.lists_all { Extent::All } else { Extent::ExamplesAndHint };
        let now = match format {
            ReportFormat::Text | ReportFormat::Json => report.ok(),
            ReportFormat::Sarif | ReportFormat::Html => {
                self.held.push((name.clone(), report));
                None
            }
        };
        fmt::from_fn(move |f| match (&now, format) {
            (None, _) => Ok(()),
            (Some(report), ReportFormat::Json) => report.json(&name).fmt(f),
            (Some(report), _) => text::write(report, &name, extent, f),
        })
    }

    /// What to print after the last file.
    pub fn ending(&self) -> impl Display {
        fmt::from_fn(move |f| match self.format {
            ReportFormat::Sarif => sarif::write(&self.held, f),
            ReportFormat::Html => html::write(&self.held, f),
            ReportFormat::Text | ReportFormat::Json => Ok(()),
        })
    }

    pub fn status(&self) -> u8 {
        self.status
    }
}

/// Opens a file, or for `-` standard input. An error names no Rust option.
pub fn open_argument(
    file: &Path,
    schemas: &[&'static Schema],
    options: &ReadOptions,
) -> Result<AnyModel, String> {
    let opened = match file == Path::new("-") {
        true => AnyModel::from_reader(std::io::stdin().lock(), schemas, options)
            .map_err(|error| error.in_file(file)),
        false => AnyModel::open(file, schemas, options),
    };
    opened.map_err(for_people)
}

/// As [`open_argument`], for a file that has been read.
pub fn open_contents(
    file: &Path,
    bytes: Vec<u8>,
    schemas: &[&'static Schema],
    options: &ReadOptions,
) -> Result<AnyModel, String> {
    let opened = AnyModel::from_bytes(bytes, schemas, options);
    opened.map_err(|error| for_people(error.while_being("read").in_file(file)))
}

fn for_people(error: Error) -> String {
    format!("{error:#}").replace(FOR_PROGRAMS, "")
}
