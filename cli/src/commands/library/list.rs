//! `express library list`.

use crate::console::{Outcome, Status, log, print};
use crate::files::wildcards;
use crate::model::open::{Opener, Reading, reading_status};
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub struct Arguments {
    /// An IFC file
    #[arg(value_parser = wildcards::one_input())]
    file: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(Arguments { file, reading }: &Arguments) -> Outcome {
    reading.inputs().with("library", [file]).check()?;
    let model = Opener::new(reading, true)?.ifc(file)?;
    let (text, left_out) = express_ifc::tree(&model);
    print(text)?;
    for error in &left_out {
        log(format_args!("error: {}: left out: {error}", file.display()));
    }
    Ok(reading_status(file, &model).max(Status::faulty_if(!left_out.is_empty())))
}
