//! `cargo xtask regen`. It never touches the network.

use crate::manifest::{Crate, Project};
use anyhow::{Context, Result, bail};
use express_codegen::{Config, Output, Runtime};
use std::fs;
use std::io::{ErrorKind, Write};
use std::path::PathBuf;

/// Returns whether the checked-in output was up to date, or has been made so.
pub fn regen(
    project: &Project,
    name: Option<&str>,
    check: bool,
    out: &mut dyn Write,
) -> Result<bool> {
    let mut outputs = Vec::new();
    let mut absent = Vec::new();
    // Everything is generated before anything is written, so a bad schema changes no file.
    for entry in project.crates(name)? {
        match generate(project, entry).with_context(|| format!("cannot generate {}", entry.name))? {
            Some(output) => outputs.push((&entry.name, output)),
            None => absent.push(match &entry.official {
                Some(official) if entry.earlier.is_empty() => {
                    format!("{} ({})", entry.name, official.file)
                }
                _ => entry.name.clone(),
            }),
        }
    }

    let advice = format!(
        "{}: not in {}.\nRun `cargo xtask fetch`, or set EXPRESS_SCHEMA_DIR to a folder that has the files",
        absent.join(", "),
        project.official.display()
    );
    if !absent.is_empty() && (check || name.is_some()) {
        bail!("the schemas are absent for {advice}");
    }

    let mut is_current = true;
    for (name, output) in outputs {
        let folder = project.root.join("generated").join(name);
        let difference = if check { output.compare(&folder) } else { output.write(&folder) }?;
        match (difference.paths().count(), check) {
            (0, _) => writeln!(out, "generated/{name} is up to date")?,
            (count, false) => writeln!(out, "generated/{name}: {count} files written or removed")?,
            (_, true) => writeln!(
                out,
                "{difference}generated/{name} is stale: run `cargo xtask regen {name}`"
            )?,
        }
        is_current &= !check || difference.is_empty();
    }

    if !absent.is_empty() {
        writeln!(out, "left as they were, for want of their schemas: {advice}")?;
    }
    Ok(is_current)
}

/// `None` if an official schema that it needs is absent.
fn generate(project: &Project, entry: &Crate) -> Result<Option<Output>> {
    let base = entry.tables_of.as_deref().map_or(Ok(entry), |name| project.named(name))?;
    let Some((mut config, paths)) = inputs(project, base)? else { return Ok(None) };
    if entry.tables_of.is_some() {
        config.name(&entry.name).tables_only();
    }
    let in_schemas = |path: &PathBuf| project.root.join("schemas").join(path);
    for earlier in &entry.earlier {
        let (options, paths) = match &earlier.of_crate {
            None => (None, earlier.files.iter().map(in_schemas).collect()),
            Some(name) => match inputs(project, project.named(name)?)? {
                Some((options, paths)) => (Some(options), paths),
                None => return Ok(None),
            },
        };
        config.earlier_with(earlier.version.clone(), paths, in_schemas(&earlier.mapping), options);
    }
    let schema = config.load(&paths)?;
    // The defects of an official schema are known, and not ours to mend.
    for warning in schema.warnings().iter().filter(|_| base.official.is_none()) {
        eprintln!("{warning}\n");
    }
    let output = config.generate(&schema, &Runtime::Path("../../runtime".to_owned()))?;
    output.warnings().iter().for_each(|warning| eprintln!("{warning}\n"));
    Ok(Some(output))
}

/// A crate's options, and the files of its schema, unless an official one is absent.
fn inputs(project: &Project, entry: &Crate) -> Result<Option<(Config, Vec<PathBuf>)>> {
    let mut paths: Vec<_> =
        entry.files.iter().map(|file| project.root.join("schemas").join(file)).collect();
    if let Some(official) = &entry.official {
        let path = project.official.join(&official.file);
        match fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            bytes => official.verify(
                &bytes.with_context(|| format!("cannot read {}", path.display()))?,
                &path.display().to_string(),
            )?,
        }
        paths.push(path);
    }
    let mut config = entry.config()?;
    if let Some(folder) = &entry.docs {
        config.docs(project.root.join("schemas").join(folder));
    }
    if let Some(path) = &entry.xml_configuration {
        let path = project.root.join("schemas").join(path);
        config.xml_configuration(
            std::fs::read_to_string(&path)
                .with_context(|| format!("cannot read {}", path.display()))?,
        );
    }
    Ok(Some((config, paths)))
}
