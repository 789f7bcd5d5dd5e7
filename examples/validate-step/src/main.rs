//! `validate-step SCHEMAS FILE REPORT`: what `express validate --waive … --format html` does.

use express_catalogue::{Catalogue, shipped_waivers, with_protocol_checks};
use express_runtime::{ReadOptions, Validator};
use std::error::Error;
use std::process::ExitCode;

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [schemas, file, page] = &arguments[..] else {
        return Err("usage: validate-step SCHEMAS FILE REPORT".into());
    };
    let model = Catalogue::new(&[]).path(schemas).open(file, ReadOptions::new())?;

    let mut validator = with_protocol_checks(Validator::new(model.schema()), model.schema());
    for list in ["ap203", "ap214", "ap242", "practice"] {
        validator = validator.waive_all(&shipped_waivers(list)?)?;
    }
    let report = validator.validate(&model);
    std::fs::write(page, report.html(file).to_string())?;
    Ok(if report.is_valid() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
