//! The longest waits, against the last release: XML, STEP, and building the command.

use super::{Bench, inputs, released, side_by_side};
use crate::process::{cargo, command, measure};
use anyhow::Result;
use std::ffi::OsStr;
use std::fs;
use std::path::PathBuf;

const NAMES: [&str; 2] = ["The last release", "express"];

pub fn run(bench: &Bench) -> Result<()> {
    println!("{}", side_by_side::HEADING);
    let programs = build_cold(bench)?;
    let row = |work: &str, arguments: &[&dyn AsRef<OsStr>]| {
        let commands = programs.iter().map(|program| command(program, arguments));
        side_by_side::row(bench, work, NAMES.into_iter().zip(commands).collect()).map(drop)
    };

    let large = inputs::house(bench, 40)?;
    let out = bench.out().join("out.ifcxml");
    row("Write the large model as XML", &[&"rewrite", &"--accept-loss", &large, &out])?;
    row("Read that XML", &[&"info", &inputs::house_as_xml(bench, 40)?])?;
    let arm =
        inputs::scaled(bench, "models/step-exports/fusion_arm_assembly.stp", 10, "arm-10.stp")?;
    let ap214 = bench.data.join("schemas/step/ap214.exp");
    row("Validate 26 MB of AP214", &[&"validate", &"--exp", &ap214, &arm])
}

/// Builds each once, and returns the programs.
fn build_cold(bench: &Bench) -> Result<[PathBuf; 2]> {
    let roots = [released::checkout(bench)?, bench.root.clone()];
    let targets = [roots[0].join("target"), bench.work.join("cold")];
    let mut work = "Cold release build, in processor time";
    let mut first = None;
    for (name, (root, target)) in NAMES.iter().zip(roots.iter().zip(&targets)) {
        drop(fs::remove_dir_all(target));
        let built =
            measure(&mut cargo(root, target, "build --release --quiet --package express-cli"), 0)?;
        let seconds = built.processor_seconds;
        let ratio = seconds / *first.get_or_insert(seconds);
        let work = std::mem::take(&mut work);
        println!("| {work} | {name} | {seconds:.0} s | {:.0} MB | {ratio:.2}x |", built.megabytes);
    }
    Ok(targets.map(|target| target.join("release/express")))
}
