//! How findings are reported, skipped and waived.

use crate::console::{Failure, Outcome, Status, log, print};
use crate::files::inputs::Inputs;
use crate::files::kinds::Kind;
use crate::files::output::Output;
use clap::{Args, ValueEnum};
use express_catalogue::__command::LISTS;
use express_runtime::__command::{ReportFormat, Validation};
use express_runtime::Report;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct Reporting {
    /// [default: as the name of --out says, or else text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// List every finding, and not three of each group
    #[arg(long)]
    all: bool,
    /// Exit 1 if there is any warning, waived finding or rule that was not evaluated
    #[arg(long)]
    deny_warnings: bool,
    /// Rules to skip: Owner.Label, or all those of an entity, type or RULE
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    skip: Vec<String>,
    /// Findings that become warnings: a line `version 2`, then lines `RULE: reason`. `ap203`,
    /// `ap214`, `ap242` and `practice` come with the command. It may be given several times
    #[arg(long, value_name = "FILE")]
    waive: Vec<PathBuf>,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Sarif,
    Html,
}

/// Prints each file's report as soon as it is ready, or collects them for the file of `--out`.
pub struct Reporter<'a> {
    pub validation: Validation,
    output: &'a Output,
    collected: String,
    has_a_report: bool,
}

impl<'a> Reporter<'a> {
    /// `inputs` are the command's other inputs, which the report must not replace.
    pub fn new(arguments: &'a Reporting, inputs: Inputs<'a>) -> Result<Self, Failure> {
        let output = &arguments.output;
        inputs
            .with("file of waivers", &arguments.waive)
            .check_output(Kind::Document, output.file())?;
        Ok(Self {
            validation: validation(arguments)?,
            output,
            collected: String::new(),
            has_a_report: false,
        })
    }

    /// Takes a file's report, or the reason why it has none.
    pub fn add(&mut self, file: &Path, report: Result<Report, String>) -> Result<(), Failure> {
        if let Err(error) = &report {
            log(format_args!("error: {error}"));
            // SARIF and HTML have their own place for this, and JSON has none.
            if self.output.file().is_some() && self.validation.format == ReportFormat::Text {
                self.collected += &format!("error: {error}\n");
            }
        }
        self.has_a_report |= report.is_ok();
        let text = self.validation.add(file, report);
        match self.output.file() {
            Some(_) => self.collected += &text.to_string(),
            None => print(text)?,
        }
        Ok(())
    }

    pub fn finish(&self) -> Outcome {
        if let Some(file) = self.output.file().filter(|_| !self.has_a_report) {
            return Err(
                format!("nothing was checked, so {} was not written", file.display()).into()
            );
        }
        self.output.write(format_args!("{}{}", self.collected, self.validation.ending()))?;
        let (status, verdict) = match self.validation.status() {
            0 => (Status::Fine, "the check passed"),
            1 => (Status::Faulty, "the check failed"),
            _ => (Status::Failed, "a file could not be checked"),
        };
        if let Some(file) = self.output.file() {
            log(format_args!("{verdict}; the report is in {}", file.display()));
        }
        Ok(status)
    }
}

fn validation(arguments: &Reporting) -> Result<Validation, String> {
    let is_chosen = |name: &str| arguments.waive.iter().any(|path| path == name && !path.is_file());
    let mut validation = express_checks::validation(is_chosen)?;
    validation.lists_all = arguments.all;
    validation.denies_warnings = arguments.deny_warnings;
    validation.skipped.clone_from(&arguments.skip);
    validation.format = match arguments.output.format(arguments.format) {
        Format::Text => ReportFormat::Text,
        Format::Json => ReportFormat::Json,
        Format::Sarif => ReportFormat::Sarif,
        Format::Html => ReportFormat::Html,
    };
    let is_a_file = |path: &&PathBuf| {
        path.is_file() || LISTS.iter().all(|(name, ..)| path.as_os_str() != *name)
    };
    for file in arguments.waive.iter().filter(is_a_file) {
        validation.waive(file)?;
    }
    Ok(validation)
}
