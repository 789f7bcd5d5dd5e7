//! Fills in `web/page/index.html`, where `{{path}}` stands for a file's text.

use super::Module;
use anyhow::{Context, Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::GzEncoder;
use std::fs;
use std::io::Write;
use std::path::Path;

pub fn assemble(root: &Path, module: &Module) -> Result<String> {
    let folder = root.join("web/page");
    let template = read(&folder.join("index.html"))?;
    let mut pieces = template.split("{{");
    let mut page = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (name, rest) = piece.split_once("}}").context("a `{{` has no end")?;
        page += &match name {
            "module" => BASE64_STANDARD.encode(compressed(&fs::read(&module.code)?)?),
            "glue" => raw_text(&module.glue)?,
            _ if name.ends_with(".js") || name.ends_with(".css") => raw_text(&folder.join(name))?,
            _ => read(&folder.join(name))?.replace('&', "&amp;").replace('<', "&lt;"),
        };
        page += rest;
    }
    Ok(page)
}

/// As gzip.
pub fn compressed(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(bytes)?;
    Ok(encoder.finish()?)
}

/// For a script or a style, in which nothing can be escaped.
fn raw_text(path: &Path) -> Result<String> {
    let text = read(path)?;
    let ends_it = ["</script", "</style", "<!--"].iter().any(|end| text.contains(end));
    ensure!(!ends_it, "{} would end the element that holds it", path.display());
    Ok(text)
}

fn read(path: &Path) -> Result<String> {
    fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}
