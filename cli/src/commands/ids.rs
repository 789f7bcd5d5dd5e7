//! `express ids`.

use crate::console::{Outcome, log, print};
use crate::model::open::{Opener, Reading};
use crate::model::reporting::{Reporting, status_of, validation};
use clap::Args;
use express_checks::{SCHEMAS, require_ifc};
use express_ifc::Requirements;
use std::path::PathBuf;

#[derive(Args)]
pub struct Arguments {
    /// An IDS file
    requirements: PathBuf,
    /// IFC files, perhaps XML or zipped
    #[arg(required = true, value_name = "MODEL")]
    models: Vec<PathBuf>,
    #[command(flatten)]
    reporting: Reporting,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let requirements = Requirements::open(&arguments.requirements)?;
    let opener = Opener::new(&arguments.reading, true)?;
    let mut validation = validation(&arguments.reporting)?;
    validation.check_names(&Vec::from_iter(
        SCHEMAS.iter().map(|schema| requirements.validator(schema)),
    ))?;
    for file in &arguments.models {
        let checked = opener.with_model(file, "checking", |model| {
            require_ifc(file, model)
                .map(|()| validation.validate(requirements.validator(model.schema()), model))
        });
        let report = checked
            .and_then(|(_, report)| report)
            .inspect_err(|error| log(format_args!("error: {error}")));
        print(validation.add(file, report))?;
    }
    print(validation.ending())?;
    Ok(status_of(&validation))
}
