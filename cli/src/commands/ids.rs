//! `express ids`.

use crate::console::{Failure, Outcome};
use crate::files::inputs::{self, STANDARD_STREAM};
use crate::files::wildcards;
use crate::model::open::{Opener, Reading};
use crate::model::reporting::{Reporter, Reporting};
use clap::Args;
use express_checks::{SCHEMAS, require_ifc};
use express_ifc::Requirements;
use std::path::{Path, PathBuf};

/// The library refuses more than this, and words the error.
const MAX_BYTES: u64 = 64 << 20;

#[derive(Args)]
pub struct Arguments {
    /// An IDS file
    #[arg(value_parser = wildcards::one_input())]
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
    let models = wildcards::expand(&arguments.models);
    let inputs = arguments.reading.inputs().with("IDS", [&arguments.requirements]);
    let mut reporter = Reporter::new(&arguments.reporting, inputs.with("model", &models))?;
    let requirements = open_requirements(&arguments.requirements)?;
    let opener = Opener::new(&arguments.reading, true)?;
    reporter.validation.check_names(&Vec::from_iter(
        SCHEMAS.iter().map(|schema| requirements.validator(schema)),
    ))?;
    for file in &models {
        let checked = opener.with_model(file, "checking", |model| {
            require_ifc(file, model)?;
            Ok(reporter.validation.validate(requirements.validator(model.schema()), model))
        });
        reporter.add(file, checked.and_then(|(_, report)| report))?;
    }
    reporter.finish()
}

fn open_requirements(path: &Path) -> Result<Requirements, Failure> {
    Ok(match path == STANDARD_STREAM {
        true => Requirements::from_bytes(STANDARD_STREAM, &inputs::read(path, MAX_BYTES)?)?,
        false => Requirements::open(path)?,
    })
}
