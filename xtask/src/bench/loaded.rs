//! Schemas that are run from their text: against checking them, and against their compiled rules.

use super::{Bench, inputs, scaling, side_by_side};
use crate::process::command;
use anyhow::Result;
use std::path::Path;

pub fn run(bench: &Bench) -> Result<()> {
    let express = bench.program("express");
    let loaded =
        |schema: &Path, file: &Path| command(&express, &[&"validate", &"--exp", &schema, &file]);
    println!("{}", side_by_side::HEADING);

    let ap242 = bench.data.join("schemas/later/ap242e4.exp");
    let small = bench.data.join("models/step-exports/onshape_ap242.stp");
    let nist = bench.data.join("models/step-exports/nist_ftc_07_ap242-e2.stp");
    let programs = vec![
        ("check", command(&express, &[&"check", &ap242])),
        ("validate a 50 kB file", loaded(&ap242, &small)),
        ("validate a 1.4 MB part", loaded(&ap242, &nist)),
    ];
    side_by_side::row(bench, "AP242 edition 4", programs)?;

    let ap214 = bench.data.join("schemas/step/ap214.exp");
    let assembly = bench.data.join("models/step-exports/fusion_arm_assembly.stp");
    let programs = vec![
        ("check", command(&express, &[&"check", &ap214])),
        ("validate a 2.5 MB assembly", loaded(&ap214, &assembly)),
    ];
    side_by_side::row(bench, "AP214", programs)?;

    let large = inputs::house(bench, 40)?;
    let programs = vec![
        ("compiled", command(&express, &[&"validate", &large])),
        ("loaded", loaded(&bench.schema("IFC4_ADD2_TC1"), &large)),
    ];
    side_by_side::row(bench, "Validate the large model", programs)?;

    println!("{}", scaling::HEADING);
    let shapes = [
        ("300,000 contexts", inputs::contexts as fn(&Bench, usize) -> _, 300_000),
        ("300,000 overriding styles", inputs::overrides, 300_000),
        ("20,000 uses of one part", inputs::uses, 20_000),
    ];
    for (name, make, count) in shapes {
        let files = [make(bench, count / 10)?, make(bench, count)?];
        scaling::row(bench, name, "validate", files.map(|file| loaded(&ap214, &file)))?;
    }
    Ok(())
}
