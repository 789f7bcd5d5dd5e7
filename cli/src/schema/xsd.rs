//! A schema's XSD, by a configuration or by its own.

use super::load::{OneSchema, load};
use crate::console::{Failure, log};
use crate::files::inputs;
use express_catalogue::__command::xml_configuration;
use express_checks::SCHEMAS;
use express_codegen::{Config, Rules, Schema, Source};
use express_runtime::Xsd;
use std::path::Path;

const MAX_CONFIGURATION_BYTES: u64 = 16 << 20;

/// The file of an XML configuration, in any encoding that a schema may have.
pub struct Configuration(Source);

impl Configuration {
    pub fn read(path: &Path) -> Result<Self, String> {
        let bytes = inputs::read(path, MAX_CONFIGURATION_BYTES)?;
        let name = path.display().to_string();
        match bytes.len() as u64 {
            1..=MAX_CONFIGURATION_BYTES => Ok(Self(Source::decode(name, &bytes))),
            _ => Err(format!("{name}: it is empty, or larger than the limit of 16 MiB")),
        }
    }

    pub fn text(&self) -> &str {
        self.0.text()
    }
}

/// All of it, or the declarations of one name.
pub fn xsd_text(
    schema: &OneSchema,
    name: Option<&str>,
    configuration: Option<&Path>,
) -> Result<String, Failure> {
    let schema = load(schema)?;
    let xsd = configured(schema, configuration.map(Configuration::read).transpose()?.as_ref())?;
    if xsd.is_only_read() {
        log("note: this is the default layout, which is read; models are saved in the old one");
    }
    Ok(name.map_or_else(|| Ok(xsd.whole()), |name| xsd.fragment(name))?)
}

/// Also tells what the configuration says that is not followed.
pub fn configured(schema: Schema, configuration: Option<&Configuration>) -> Result<Xsd, Failure> {
    let tables = Config::new().rules(Rules::Off).interpret(schema)?;
    let Some(Configuration(source)) = configuration else {
        return Ok(Xsd::new(tables, Some(xml_configuration(&SCHEMAS, tables.name())))?);
    };
    let file = source.name();
    let xsd = Xsd::new(tables, Some(source.text())).map_err(|error| format!("{file}: {error}"))?;
    for (line, warning) in xsd.warnings() {
        log(format_args!("warning: {file}:{line}: {warning}"));
    }
    Ok(xsd)
}
