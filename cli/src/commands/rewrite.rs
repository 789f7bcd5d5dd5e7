//! `express rewrite`.

use crate::console::{Outcome, Status, log};
use crate::files::kinds::Kind;
use crate::files::wildcards;
use crate::model::open::{Opener, Reading, reading_status};
use crate::model::save::{save, save_file, tell_of_saving};
use clap::Args;
use express_runtime::{AnyModel, ErrorKind, SaveOptions};
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct Arguments {
    /// A Part 21 or XML file, perhaps zipped
    #[arg(value_parser = wildcards::one_input())]
    file: PathBuf,
    /// Where to save it; `-` is standard output
    out: PathBuf,
    /// One record to a line in order of number, with no comments
    #[arg(long)]
    normalize: bool,
    /// Write XML even if it cannot hold all of the model, and list what is lost
    #[arg(long, conflicts_with = "normalize")]
    accept_loss: bool,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { ref file, ref out, normalize, accept_loss, ref reading } = *arguments;
    reading.inputs().editing(file).check_output(Kind::Model, Some(out))?;
    // What the reader left out has its own errors, which give status 1.
    let accepts_loss = !normalize && (accept_loss || !may_be_xml(out));
    let write = |model: &AnyModel| match out == "-" {
        true => save(model, out, normalize).map(|()| Vec::new()),
        false => save_file(
            model,
            out,
            &SaveOptions::new().normalize(normalize).accept_loss(accepts_loss),
        ),
    };
    let (model, saved) = Opener::new(reading, false)?.with_model(file, "writing", write)?;
    let status = reading_status(file, &model);
    match saved {
        Err(error) if error.kind() == ErrorKind::Loss => {
            log(format_args!(
                "error: {}: {}\n`--accept-loss` writes it all the same",
                file.display(),
                error.message()
            ));
            Ok(Status::Faulty)
        }
        Err(error)
            if error.kind() == ErrorKind::Syntax
                || error.kind() != ErrorKind::Io && !model.is_complete() =>
        {
            log(format_args!("error: nothing was written: {}", error.message()));
            Ok(Status::Faulty)
        }
        Err(error) => Err(error.into()),
        Ok(findings) => {
            tell_of_saving(file, &findings);
            if normalize && model.is_signed() {
                log("warning: the SIGNATURE was kept, but is stale: it is of the text as it was");
            }
            Ok(status)
        }
    }
}

fn may_be_xml(out: &Path) -> bool {
    let extension = out.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    extension.is_empty() || ["xml", "zip", "gz"].iter().any(|ending| extension.ends_with(ending))
}
