//! `cargo xtask data`: compares a folder with `tests/public-data.toml`, and fetches what it can.

use crate::fetch::download;
use crate::files::{sha256, write_whole};
use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use std::fs;
use std::io::Write;
use std::path::Path;

pub const MANIFEST: &str = "tests/public-data.toml";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PublicData {
    pub data: Vec<Entry>,
}

/// A file, or a folder of them.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    pub path: String,
    holds: String,
    from: String,
    pub stages: Vec<String>,
    pub sha256: Option<String>,
    #[serde(default)]
    pub urls: Vec<String>,
}

impl PublicData {
    pub fn open(root: &Path) -> Result<Self> {
        let read = || anyhow::Ok(toml::from_str(&fs::read_to_string(root.join(MANIFEST))?)?);
        read().with_context(|| format!("cannot read {MANIFEST}"))
    }

    /// Downloads each missing file that has addresses. A failure is printed, and `check` counts it.
    pub fn fetch(&self, folder: &Path, stages: &[String], out: &mut dyn Write) -> Result<()> {
        let is_wanted =
            |entry: &&Entry| !entry.urls.is_empty() && !folder.join(&entry.path).exists();
        for entry in self.needed_by(stages).filter(is_wanted) {
            match download(&entry.urls, |bytes, url| entry.verify(bytes).context(url.to_owned())) {
                Ok(bytes) => {
                    write_whole(&folder.join(&entry.path), &bytes)?;
                    writeln!(out, "fetched {}", entry.path)?;
                }
                Err(reasons) => {
                    writeln!(out, "cannot fetch {}:\n{}", entry.path, reasons.join("\n"))?
                }
            }
        }
        Ok(())
    }

    /// Names each entry that `stages` need and that the folder lacks. Returns whether it has all.
    pub fn check(&self, folder: &Path, stages: &[String], out: &mut dyn Write) -> Result<bool> {
        let mut lacking = 0;
        for entry in self.needed_by(stages) {
            let Err(problem) = entry.check(folder) else { continue };
            lacking += 1;
            writeln!(out, "{}: {problem:#}", entry.path)?;
            writeln!(out, "  holds:     {}\n  from:      {}", entry.holds, entry.from)?;
            if !entry.stages.is_empty() {
                writeln!(out, "  needed by: {}", entry.stages.join(", "))?;
            }
            if let Some(url) = entry.urls.first() {
                writeln!(out, "  address:   {url}")?;
            }
        }
        let (folder, all) = (folder.display(), self.needed_by(stages).count());
        match (lacking, all) {
            (_, 0) => writeln!(out, "no public data is needed")?,
            (0, _) => writeln!(out, "{folder} has all the public data that is needed")?,
            _ => writeln!(
                out,
                "\n{folder} lacks {lacking} of the {all} entries of {MANIFEST} that are needed.\n\
                 EXPRESS_DATA_DIR chooses the folder, and `cargo xtask data --fetch` downloads the \
                 entries that have an address.\n\
                 Without that variable, `.ci/run quick` needs no public data."
            )?,
        }
        Ok(lacking == 0)
    }

    /// With no stages, this is every entry.
    fn needed_by(&self, stages: &[String]) -> impl Iterator<Item = &Entry> {
        let is_needed = |entry: &&Entry| {
            stages.is_empty() || entry.stages.iter().any(|stage| stages.contains(stage))
        };
        self.data.iter().filter(is_needed)
    }
}

impl Entry {
    fn check(&self, folder: &Path) -> Result<()> {
        let path = folder.join(&self.path);
        if !path.exists() {
            bail!("it is missing");
        }
        if path.is_dir() {
            ensure!(fs::read_dir(path)?.next().is_some(), "the folder is empty");
            return Ok(());
        }
        self.verify(&fs::read(path)?)
    }

    fn verify(&self, bytes: &[u8]) -> Result<()> {
        let Some(expected) = &self.sha256 else { return Ok(()) };
        let found = sha256(bytes);
        ensure!(found == *expected, "expected the SHA-256 {expected}, found {found}");
        Ok(())
    }
}
