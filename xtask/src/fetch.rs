//! `cargo xtask fetch`.

use crate::files::write_whole;
use crate::manifest::Project;
use anyhow::{Context, Result, bail};
use std::fs;
use std::io::Write;
use std::time::Duration;

const MAX_BYTES: u64 = 64 << 20;

pub fn fetch(project: &Project, name: Option<&str>, out: &mut dyn Write) -> Result<()> {
    let mut failures = Vec::new();
    for official in project.crates(name)?.into_iter().filter_map(|entry| entry.official.as_ref()) {
        let path = project.official.join(&official.file);
        if fs::read(&path).is_ok_and(|bytes| official.verify(&bytes, "").is_ok()) {
            writeln!(out, "{} is here already", path.display())?;
            continue;
        }
        match download(&official.urls, |bytes, url| official.verify(bytes, url)) {
            Ok(bytes) => {
                write_whole(&path, &bytes)?;
                writeln!(out, "fetched {}", path.display())?;
            }
            Err(reasons) => {
                failures.push(format!("cannot fetch {}:\n{}", official.file, reasons.join("\n")))
            }
        }
    }

    if !failures.is_empty() {
        bail!(
            "{}\nA file that you get another way can be put in {}",
            failures.join("\n"),
            project.official.display()
        );
    }
    Ok(())
}

/// From the first address that gives the pinned bytes; otherwise what was wrong with each.
pub fn download(
    urls: &[String],
    verify: impl Fn(&[u8], &str) -> Result<()>,
) -> Result<Vec<u8>, Vec<String>> {
    let agent: ureq::Agent =
        ureq::Agent::config_builder().timeout_global(Some(Duration::from_secs(60))).build().into();
    let mut reasons = Vec::new();
    for url in urls {
        let get = || agent.get(url).call()?.body_mut().with_config().limit(MAX_BYTES).read_to_vec();
        match get()
            .with_context(|| url.clone())
            .and_then(|bytes| verify(&bytes, url).map(|()| bytes))
        {
            Ok(bytes) => return Ok(bytes),
            Err(error) => reasons.push(format!("  {error:#}")),
        }
    }
    Err(reasons)
}
