//! A schema's XSD, by a configuration or by its own.

use super::load::{OneSchema, load};
use crate::console::{Failure, Outcome, Status, log, print};
use express_catalogue::__command::xml_configuration;
use express_checks::SCHEMAS;
use express_codegen::{Config, Rules, Schema};
use express_runtime::Xsd;
use std::io::Read;
use std::path::Path;

const MAX_CONFIGURATION_BYTES: u64 = 16 << 20;

/// All of it, or the declarations of one name.
pub fn print_xsd(schema: &OneSchema, name: Option<&str>, configuration: Option<&Path>) -> Outcome {
    let xsd = configured(load(schema)?, configuration)?;
    if xsd.is_only_read() {
        log("note: this is the default layout, which is read; models are saved in the old one");
    }
    print(name.map_or_else(|| Ok(xsd.whole()), |name| xsd.fragment(name))?)?;
    Ok(Status::Fine)
}

/// Also tells what the configuration says that is not followed.
pub fn configured(schema: Schema, path: Option<&Path>) -> Result<Xsd, Failure> {
    let tables = Config::new().rules(Rules::Off).interpret(schema)?;
    let Some(path) = path else {
        return Ok(Xsd::new(tables, Some(xml_configuration(&SCHEMAS, tables.name())))?);
    };
    let file = path.display();
    let xsd = Xsd::new(tables, Some(&read_configuration(path)?))
        .map_err(|error| format!("{file}: {error}"))?;
    for (line, warning) in xsd.warnings() {
        log(format_args!("warning: {file}:{line}: {warning}"));
    }
    Ok(xsd)
}

pub fn read_configuration(path: &Path) -> Result<String, String> {
    let mut text = String::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(MAX_CONFIGURATION_BYTES + 1).read_to_string(&mut text))
        .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    match text.len() as u64 {
        1..=MAX_CONFIGURATION_BYTES => Ok(text),
        _ => Err(format!("{}: it is empty, or larger than the limit of 16 MiB", path.display())),
    }
}
