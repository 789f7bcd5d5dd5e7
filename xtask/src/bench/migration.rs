//! `migrate`: against rewriting the same model, against IfcOpenShell's migrator, and as it grows.

use super::peers::Peers;
use super::{Bench, inputs, scaling, side_by_side};
use crate::process::command;
use anyhow::Result;
use std::path::Path;

pub fn run(bench: &Bench) -> Result<()> {
    let peers = Peers::python_only(bench)?;
    let express = bench.program("express");
    let out = bench.out().join("out.ifc");
    let to_release = |release: &str, file: &Path| {
        command(&express, &[&"migrate", &file, &out, &"--to", &release, &"--accept-loss"])
    };
    let migrate = |file: &Path| to_release("ifc4x3", file);
    let rewrite = |file: &Path| command(&express, &[&"rewrite", &"--normalize", &file, &out]);
    let models = [
        ("The large model", [inputs::house(bench, 4)?, inputs::house(bench, 40)?]),
        ("As large, in IFC2X3", [inputs::duplex(bench, 4)?, inputs::duplex(bench, 40)?]),
    ];

    println!("{}", side_by_side::HEADING);
    for (name, [_, whole]) in &models {
        let programs = vec![("rewrite --normalize", rewrite(whole)), ("migrate", migrate(whole))];
        side_by_side::row(bench, name, programs)?;
    }
    // IfcOpenShell takes minutes on the whole, and cannot take either model to IFC4X3.
    let tenth = &models[1].1[0];
    let programs = vec![
        ("migrate", to_release("ifc4", tenth)),
        ("IfcOpenShell 0.9", peers.ifcopenshell(&[&"migrate", tenth, &out])),
    ];
    side_by_side::row(bench, "A tenth of that, to IFC4", programs)?;

    println!("{}", scaling::HEADING);
    for (name, sizes) in &models {
        scaling::row(bench, name, "migrate", sizes.each_ref().map(|file| migrate(file)))?;
    }
    Ok(())
}
