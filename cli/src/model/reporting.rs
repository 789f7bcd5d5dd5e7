//! How findings are reported, skipped and waived.

use crate::console::Status;
use clap::{Args, ValueEnum};
use express_catalogue::__command::LISTS;
use express_runtime::__command::{ReportFormat, Validation};
use std::path::PathBuf;

#[derive(Args)]
pub struct Reporting {
    #[arg(long, value_enum, default_value_t)]
    format: Format,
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
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Sarif,
    Html,
}

pub fn status_of(validation: &Validation) -> Status {
    [Status::Fine, Status::Faulty, Status::Failed][usize::from(validation.status())]
}

pub fn validation(arguments: &Reporting) -> Result<Validation, String> {
    let is_chosen = |name: &str| arguments.waive.iter().any(|path| path == name && !path.is_file());
    let mut validation = express_checks::validation(is_chosen)?;
    validation.lists_all = arguments.all;
    validation.denies_warnings = arguments.deny_warnings;
    validation.skipped.clone_from(&arguments.skip);
    validation.format = match arguments.format {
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
