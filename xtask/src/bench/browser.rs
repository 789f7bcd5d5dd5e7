//! WebAssembly: what a program costs to download, and the page beside the command and web-ifc.

use super::peers::Peers;
use super::{Bench, inputs};
use crate::process;
use crate::web::{self, EXAMPLE, compressed};
use anyhow::Result;
use std::fs;

const FEATURES: [(&str, &str); 3] = [
    ("Reads IFC4X3, without rules", ""),
    ("Validates it too, with rules", "rules"),
    ("Writes it too, with `express-ifc`", "rules,authoring"),
];

pub fn run(bench: &Bench) -> Result<()> {
    let folder = bench.work.join("page");
    web::web(&bench.root, &folder)?;

    println!("\n| Program | Size | Compressed |\n|---|---:|---:|");
    for (program, features) in FEATURES {
        let flags = ["--no-default-features", "--features", features];
        let code = fs::read(web::module(&bench.root, EXAMPLE, &flags)?.code)?;
        let [whole, packed] = [code.len(), compressed(&code)?.len()].map(|size| size as f64 / 1e6);
        println!("| {program} | {whole:.2} MB | {packed:.2} MB |");
    }

    let peers = Peers::for_a_browser(bench)?;
    let large = inputs::house(bench, 40)?;
    let mut timing = peers.python("in_chromium.py", &[&bench.program("express"), &folder]);
    timing.arg(peers.web_ifc_folder()).arg(large).arg(bench.runs.to_string());
    process::run(timing.env("PYTHONPATH", bench.root.join("tests/peers")))
}
