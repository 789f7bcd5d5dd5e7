//! `express library check`.

use crate::console::{Outcome, log};
use crate::files::wildcards;
use crate::model::open::{Opener, Reading};
use crate::model::reporting::{Reporter, Reporting};
use clap::Args;
use express_checks::LibraryCheck;
use express_ifc::Templates;
use std::path::PathBuf;

#[derive(Args)]
pub struct Arguments {
    /// An IFC file with templates
    #[arg(value_parser = wildcards::one_input())]
    library: PathBuf,
    /// An IFC file of any release. The library's own faults are then warnings
    #[arg(value_parser = wildcards::one_input())]
    model: Option<PathBuf>,
    #[command(flatten)]
    reporting: Reporting,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { library: library_file, reporting, reading, .. } = arguments;
    let file = arguments.model.as_deref();
    let inputs = reading.inputs().with("library", [library_file]).with("model", &arguments.model);
    let mut reporter = Reporter::new(reporting, inputs)?;
    let opener = Opener::new(reading, true)?;
    let library = opener.ifc(library_file)?;
    let templates = Templates::new(&library);
    reporter.validation.check_names(&[templates.validator(library.schema())])?;

    let model = file.map(|file| opener.ifc(file)).transpose()?;
    let checked = LibraryCheck::run(
        &reporter.validation,
        &templates,
        (library_file, &library),
        file.zip(model.as_ref()),
    )?;
    for (file, report) in checked.reports {
        reporter.add(file, Ok(report))?;
    }
    checked.coverage.iter().for_each(log);
    reporter.finish()
}
