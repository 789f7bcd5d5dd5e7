//! The earlier schemas of a crate, each with the mapping that leads on from it.

use super::config::{Config, Rules};
use crate::base::error::Error;
use crate::check::checked::Schema;
use crate::check::mapping::{self, Mapping};
use std::path::PathBuf;

#[derive(Clone, Debug)]
pub struct Earlier {
    version: String,
    pub paths: Vec<PathBuf>,
    pub mapping: PathBuf,
    /// `None` takes the options of the current schema that name nothing in it.
    config: Option<Config>,
}

pub struct Version {
    pub name: String,
    pub module: String,
    /// The module of the schema that it leads to, unless that is the current one.
    pub next: Option<String>,
    pub mapping: Mapping,
    pub config: Config,
}

impl Config {
    /// Adds an earlier version of the schema, so that `Model::open_migrated` opens its files. Give
    /// them oldest first. `mapping` leads to the next one that has the name after its `TO`, or else
    /// to the current schema. `version` is what `ReadOptions::version` calls it.
    pub fn earlier(
        &mut self,
        version: impl Into<String>,
        schema: impl Into<PathBuf>,
        mapping: impl Into<PathBuf>,
    ) -> &mut Self {
        self.earlier_with(version.into(), vec![schema.into()], mapping.into(), None)
    }

    /// For the manifest: as `earlier`, where that schema has options of its own.
    #[doc(hidden)]
    pub fn earlier_with(
        &mut self,
        version: String,
        paths: Vec<PathBuf>,
        mapping: PathBuf,
        config: Option<Config>,
    ) -> &mut Self {
        self.earlier.push(Earlier { version, paths, mapping, config });
        self
    }
}

pub fn load(config: &Config, current: &Schema) -> Result<Vec<Version>, Error> {
    let mut loaded: Vec<(String, Schema, Config)> = Vec::new();
    for earlier in &config.earlier {
        let module = module_for(&earlier.version)?;
        if loaded.iter().any(|(taken, ..)| *taken == module) {
            let message = format!("the version `{}` is given twice", earlier.version);
            return Err(Error::options(message, None));
        }
        let inherited = || Config { hides_source: config.hides_source, ..Config::new() };
        let mut options = earlier.config.clone().unwrap_or_else(inherited);
        // The mapping may read derived attributes, and old faults are told by the old rules.
        options.rules(Rules::Compiled).tables_only().only.clear();
        loaded.push((module, options.load(&earlier.paths)?, options));
    }

    let version = |(place, earlier): (usize, &Earlier)| {
        let source = mapping::read(&earlier.mapping)?;
        let [_, wanted] = mapping::ends(&source)?;
        let mut later = loaded[place + 1..].iter();
        let next = later.find(|(_, schema, _)| schema.name().eq_ignore_ascii_case(&wanted));
        let (module, old, options) = &loaded[place];
        Ok(Version {
            name: earlier.version.clone(),
            module: module.clone(),
            next: next.map(|(module, ..)| module.clone()),
            mapping: Mapping::from_source(&source, old, next.map_or(current, |(_, new, _)| new))?,
            config: options.clone(),
        })
    };
    config.earlier.iter().enumerate().map(version).collect()
}

fn module_for(version: &str) -> Result<String, Error> {
    let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || "._-".contains(letter);
    let words: Vec<&str> = version.split(['.', '_', '-']).filter(|word| !word.is_empty()).collect();
    if words.is_empty()
        || !version.chars().all(is_allowed)
        || version.eq_ignore_ascii_case("current")
    {
        let help = "use letters, digits, `.`, `-` and `_`; `current` is today's schema".to_owned();
        return Err(Error::options(format!("`{version}` cannot be the name of a version"), help));
    }
    Ok(format!("version_{}", words.join("_").to_ascii_lowercase()))
}
