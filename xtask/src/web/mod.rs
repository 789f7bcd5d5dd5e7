//! `cargo xtask web`: builds the page, as one file that holds all it needs.

mod page;
mod toolchain;

use crate::files::write_whole;
use crate::process::{cargo, run};
use anyhow::Result;
use std::path::{Path, PathBuf};

pub use page::compressed;

pub const EXAMPLE: &str = "wasm-example";

/// A package's WebAssembly, and the script that defines `wasm_bindgen` for it.
pub struct Module {
    pub code: PathBuf,
    pub glue: PathBuf,
}

pub fn web(root: &Path, out: &Path) -> Result<()> {
    let text = page::assemble(root, &module(root, "express-web", &[])?)?;
    let path = out.join("index.html");
    write_whole(&path, text.as_bytes())?;
    println!(
        "wrote {}: {:.2} MB, or {:.2} MB compressed",
        path.display(),
        text.len() as f64 / 1e6,
        compressed(text.as_bytes())?.len() as f64 / 1e6
    );
    Ok(())
}

pub fn module(root: &Path, package: &str, flags: &[&str]) -> Result<Module> {
    let target = root.join("target");
    run(toolchain::build(root, &target)?.args(["--package", package]).args(flags))?;
    let name = package.replace('-', "_");
    let built = target.join(toolchain::TARGET).join(format!("web/{name}.wasm"));
    let folder = target.join("bound");
    run(cargo(root, &target, "run --quiet --package bindgen-for-web --").args([&built, &folder]))?;
    Ok(Module {
        code: folder.join(format!("{name}_bg.wasm")),
        glue: folder.join(format!("{name}.js")),
    })
}
