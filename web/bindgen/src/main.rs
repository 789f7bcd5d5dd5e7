//! Writes the JavaScript that a module of WebAssembly needs. It is no part of `xtask`, which would
//! then take a minute longer to build.

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let [module, folder] = &Vec::from_iter(std::env::args_os().skip(1))[..] else {
        bail!("usage: bindgen-for-web MODULE FOLDER");
    };
    Bindgen::new().input_path(module).no_modules(true)?.remove_name_section(true).generate(folder)
}
