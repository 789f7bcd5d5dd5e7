//! `express validate`.

use crate::console::Outcome;
use crate::files::wildcards;
use crate::model::open::{Opener, Reading};
use crate::model::reporting::{Reporter, Reporting};
use clap::Args;
use express_catalogue::Catalogue;
use express_checks::validator;
use express_runtime::__command::Validation;
use std::path::PathBuf;

#[derive(Args)]
pub struct Arguments {
    /// A folder of the specification's prose, in either of buildingSMART's layouts
    #[arg(long, value_name = "DIR")]
    docs: Option<PathBuf>,

    /// Part 21 or XML files, perhaps zipped
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reporting: Reporting,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let files = wildcards::expand(&arguments.files);
    let inputs = arguments.reading.inputs().with("model", &files);
    let mut reporter = Reporter::new(&arguments.reporting, inputs)?;
    let catalogue = arguments.docs.iter().fold(arguments.reading.catalogue(), Catalogue::docs);
    let opener = Opener::of(&arguments.reading, &catalogue)?;
    let check_names = |validation: &Validation| {
        validation.check_names(&catalogue.at_hand().into_iter().map(validator).collect::<Vec<_>>())
    };
    // A schema that is loaded for a file may have a rule that none has yet.
    if arguments.reading.schema_place().is_none() {
        check_names(&reporter.validation)?;
    }
    for file in &files {
        let mut checked = opener.with_model(file, "validating", |model| {
            reporter.validation.validate(validator(model.schema()), model)
        });
        if let Ok((model, report)) = &mut checked {
            catalogue.explain(model.schema(), report)?;
        }
        reporter.add(file, checked.map(|(_, report)| report))?;
    }
    let status = reporter.finish()?;
    check_names(&reporter.validation)?;
    Ok(status)
}
