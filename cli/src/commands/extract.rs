//! `express extract`.

use crate::console::{Outcome, log};
use crate::files::kinds::Kind;
use crate::files::wildcards;
use crate::model::instances;
use crate::model::open::{Opener, Reading, reading_status};
use crate::model::save::save;
use clap::Args;
use express_runtime::View;
use std::path::PathBuf;

#[derive(Args)]
pub struct Arguments {
    /// A Part 21 or XML file, perhaps zipped
    #[arg(value_parser = wildcards::one_input())]
    file: PathBuf,
    /// Where to save them; `-` is standard output
    out: PathBuf,
    /// `#12`, `12`, or the value of a UNIQUE key such as a GlobalId
    #[arg(required = true, value_name = "INSTANCE")]
    instances: Vec<String>,
    /// Also what other programs need to open it: for IFC the project, spatial tree, types, properties,
    /// materials, styles and openings; for STEP a product's shape, colours and sub-assemblies
    #[arg(long)]
    standalone: bool,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(Arguments { file, out, instances: names, standalone, reading }: &Arguments) -> Outcome {
    reading.inputs().editing(file).check_output(Kind::Model, Some(out))?;
    let (model, ()) = Opener::new(reading, *standalone)?.with_model(file, "extracting", |_| ())?;
    let status = reading_status(file, &model);
    let named = instances::named(&model, names)?;
    let ids = named.iter().map(View::instance_id);
    let extract = match standalone {
        true if model.schema().entity("IfcRoot").is_some() => express_ifc::standalone(&model, ids)?,
        true => express_catalogue::standalone(&model, ids)?,
        false => model.extract(ids)?,
    };
    save(&extract, out, false)?;
    log(format_args!("extracted {} of {} instances", extract.len(), model.len()));
    Ok(status)
}
