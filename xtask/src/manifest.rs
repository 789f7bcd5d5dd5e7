//! `schemas/manifest.toml`.

use crate::files::sha256;
use anyhow::{Context, Result, bail, ensure};
use express_codegen::Config;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

const VERSION: i64 = 1;

/// A checkout, and where its official schemas are.
pub struct Project {
    pub root: PathBuf,
    pub official: PathBuf,
    crates: Vec<Crate>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Manifest {
    #[serde(rename = "version")]
    _version: i64,
    #[serde(default, rename = "crate")]
    crates: Vec<Crate>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Crate {
    pub name: String,
    /// Files and folders, relative to `schemas/`.
    #[serde(default)]
    pub files: Vec<PathBuf>,
    pub official: Option<Official>,
    /// Another crate, whose schema and options this one has, with no types.
    pub tables_of: Option<String>,
    #[serde(default)]
    pub earlier: Vec<Earlier>,
    schema: Option<String>,
    rules: Option<String>,
    #[serde(default)]
    only: Vec<String>,
    #[serde(default)]
    aliases: Vec<String>,
    #[serde(default)]
    identity: Vec<String>,
    doc_url: Option<String>,
    notice: Option<String>,
    license: Option<String>,
    version_marks: Option<bool>,
    /// Relative to `schemas/`.
    pub xml_configuration: Option<PathBuf>,
    /// Relative to `schemas/`.
    pub docs: Option<PathBuf>,
    #[serde(default)]
    derives: BTreeMap<String, String>,
    #[serde(default)]
    type_attributes: BTreeMap<String, String>,
    #[serde(default)]
    field_attributes: BTreeMap<String, String>,
    #[serde(default)]
    renames: BTreeMap<String, String>,
    #[serde(default)]
    dependencies: Vec<String>,
}

/// An earlier version of a crate's schema: that of another crate, or in `files`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Earlier {
    pub version: String,
    #[serde(rename = "crate")]
    pub of_crate: Option<String>,
    /// Relative to `schemas/`, as `mapping` is.
    #[serde(default)]
    pub files: Vec<PathBuf>,
    pub mapping: PathBuf,
}

/// A schema that is not ours to commit.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Official {
    pub file: String,
    pub sha256: String,
    pub urls: Vec<String>,
}

impl Project {
    /// `official` is a folder that has the official schemas already.
    pub fn open(root: &Path, official: Option<PathBuf>) -> Result<Self> {
        let path = root.join("schemas/manifest.toml");
        let crates = read(&path).with_context(|| format!("cannot read {}", path.display()))?;
        Ok(Self {
            root: root.to_owned(),
            official: official.unwrap_or_else(|| root.join("schemas/official")),
            crates,
        })
    }

    pub fn named(&self, name: &str) -> Result<&Crate> {
        Ok(self.crates(Some(name))?[0])
    }

    /// The named crate, or all.
    pub fn crates(&self, name: Option<&str>) -> Result<Vec<&Crate>> {
        let chosen: Vec<_> =
            self.crates.iter().filter(|entry| name.is_none_or(|name| entry.name == name)).collect();
        if let (Some(name), []) = (name, &chosen[..]) {
            let names: Vec<_> = self.crates.iter().map(|entry| entry.name.as_str()).collect();
            bail!("the manifest has no crate `{name}`; it has {}", names.join(", "));
        }
        Ok(chosen)
    }
}

fn read(path: &Path) -> Result<Vec<Crate>> {
    let text = fs::read_to_string(path)?;
    // A later format may have keys that this one refuses, so its version is the better complaint.
    let version = text.parse::<toml::Table>()?.get("version").and_then(toml::Value::as_integer);
    ensure!(
        version == Some(VERSION),
        "it needs `version = {VERSION}`, the only format that this checkout reads"
    );
    let Manifest { crates, .. } = toml::from_str(&text)?;
    let is_one_name = |name: &str| Path::new(name).file_name().is_some_and(|last| last == name);

    for (index, entry) in crates.iter().enumerate() {
        let name = &entry.name;
        ensure!(is_one_name(name), "`{name}` cannot be the name of a crate");
        ensure!(
            crates[..index].iter().all(|earlier| earlier.name != *name),
            "the crate `{name}` is listed twice"
        );
        ensure!(
            !entry.files.is_empty() || entry.official.is_some() || entry.tables_of.is_some(),
            "the crate `{name}` has neither `files` nor `official`"
        );
        ensure!(
            entry
                .earlier
                .iter()
                .all(|earlier| earlier.files.is_empty() == earlier.of_crate.is_some()),
            "each earlier version of `{name}` needs either `files` or `crate`"
        );
        ensure!(
            entry.official.iter().all(|official| is_one_name(&official.file)),
            "the `file` of `{name}` must be a name with no folder"
        );
    }
    Ok(crates)
}

impl Crate {
    pub fn config(&self) -> Result<Config> {
        let mut config = Config::new();
        config
            .name(&self.name)
            .only(&self.only)
            .identity(&self.identity)
            .quote_source(self.official.is_none());
        config.rules(self.rules.as_deref().map(str::parse).transpose()?.unwrap_or_default());
        if let Some(schema) = &self.schema {
            config.schema(schema);
        }
        for alias in &self.aliases {
            config.alias(alias);
        }
        if let Some(doc_url) = &self.doc_url {
            config.doc_url(doc_url);
        }
        if let Some(notice) = &self.notice {
            config.notice(notice);
        }
        if let Some(license) = &self.license {
            config.license(license);
        }
        if let Some(are_written) = self.version_marks {
            config.version_marks(are_written);
        }
        self.add_hooks(&mut config);
        Ok(config)
    }

    fn add_hooks(&self, config: &mut Config) {
        for (pattern, traits) in &self.derives {
            config.derive(pattern, traits);
        }
        for (pattern, attributes) in &self.type_attributes {
            config.type_attribute(pattern, attributes);
        }
        for (pattern, attributes) in &self.field_attributes {
            config.field_attribute(pattern, attributes);
        }
        for (name, rust) in &self.renames {
            config.rename(name, rust);
        }
        for line in &self.dependencies {
            config.dependency(line);
        }
    }
}

impl Official {
    pub fn verify(&self, bytes: &[u8], source: &str) -> Result<()> {
        let found = sha256(bytes);
        ensure!(
            found.eq_ignore_ascii_case(&self.sha256),
            "{source} is not the pinned file: its SHA-256 is {found}, not {}.\n\
             If this is the schema you want, re-pin it: set `sha256 = \"{found}\"` in schemas/manifest.toml",
            self.sha256
        );
        Ok(())
    }
}
