//! Each work, by us and by its peers.

use super::peers::Peers;
use super::{Bench, inputs, released};
use crate::process::command;
use anyhow::{Result, ensure};
use std::ffi::OsStr;
use std::process::Command;

pub const HEADING: &str =
    "\n| Work | Program | Time | Memory | Time against the first |\n|---|---|---:|---:|---:|";

pub fn run(bench: &Bench) -> Result<()> {
    let peers = Peers::install(bench)?;
    let last = released::program(bench)?;
    println!("{HEADING}");
    on_schemas(bench, &peers, &last)?;
    on_models(bench, &peers, &last)
}

fn on_schemas(bench: &Bench, peers: &Peers, last: &std::path::Path) -> Result<()> {
    let schema = bench.schema("IFC4X3_ADD2");
    let express = |arguments: &[&dyn AsRef<OsStr>]| command(bench.program("express"), arguments);
    let released = |arguments: &[&dyn AsRef<OsStr>]| ("The last release", command(last, arguments));
    let out = bench.out().join("out");
    row(
        bench,
        "check",
        vec![
            ("express", express(&[&"check", &schema])),
            released(&[&"check", &schema]),
            ("espr 0.4", peers.installed("esprc", &[&"--check", &schema])),
        ],
    )?;

    let gencode = peers.installed("gencode", &[&schema, &out, &"Ifc"]);
    row(
        bench,
        "generate",
        vec![
            ("express", express(&[&"generate", &schema, &"--out", &out])),
            released(&[&"generate", &schema, &"--out", &out]),
            ("iso-10303 0.5", gencode),
        ],
    )?;
    Ok(())
}

fn on_models(bench: &Bench, peers: &Peers, last: &std::path::Path) -> Result<()> {
    let large = inputs::house(bench, 40)?;
    let express = |arguments: &[&dyn AsRef<OsStr>]| command(bench.program("express"), arguments);
    let released = |arguments: &[&dyn AsRef<OsStr>]| ("The last release", command(last, arguments));
    let on_threads = |arguments: &[&dyn AsRef<OsStr>]| {
        let mut single = express(arguments);
        single.args(["--threads", "1"]);
        vec![("express", express(arguments)), ("express, one thread", single), released(arguments)]
    };

    let with = |mut ours: Vec<_>, others: Vec<(&'static str, Command)>| {
        ours.extend(others);
        ours
    };
    let out = bench.out().join("out");
    let others = |lite: &str, step: &str, work: &str| {
        vec![
            ("ifc-lite-core 28", peers.rust(&[&lite, &large])),
            ("ifc-step 0.5", peers.rust(&[&step, &large])),
            ("web-ifc 0.0.81", peers.web_ifc(&[&work, &large])),
            ("IfcOpenShell 0.9", peers.ifcopenshell(&[&work, &large])),
        ]
    };

    let mut programs = on_threads(&[&"info", &large]);
    programs.push(("ifc-lite-core 28, bare scan", peers.rust(&[&"lite-bare", &large])));
    row(bench, "info", with(programs, others("lite-scan", "step-open", "open")))?;

    let typed = vec![("express", command(bench.program("bench-programs"), &[&"read", &large]))];
    let answers =
        row(bench, "open and read", with(typed, others("lite-read", "step-read", "read")))?;
    ensure!(
        answers.iter().all(|answer| *answer == answers[0]),
        "the programs read different values: {answers:?}"
    );
    let rewrite = vec![(
        "IfcOpenShell 0.9",
        peers.ifcopenshell(&[&"rewrite", &large, &out.with_extension("ifc")]),
    )];
    row(
        bench,
        "rewrite --normalize",
        with(on_threads(&[&"rewrite", &"--normalize", &large, &out]), rewrite),
    )?;

    let xml = inputs::house_as_xml(bench, 10)?;
    let programs = vec![
        ("express", express(&[&"info", &xml])),
        ("ifc-xml 0.4", peers.rust(&[&"xml-open", &xml])),
    ];
    row(bench, "info, of ifcXML", programs)?;

    let programs = vec![
        ("express", express(&[&"properties", &large])),
        ("IfcOpenShell 0.9", peers.ifcopenshell(&[&"properties", &large])),
    ];
    row(bench, "properties", programs)?;

    let validate = vec![(
        "ifc-validate 0.7",
        peers.rust(&[&"validate", &large, &bench.schema("IFC4_ADD2_TC1")]),
    )];
    row(bench, "validate", with(on_threads(&[&"validate", &large]), validate)).map(drop)
}

/// Prints a line for each program, and returns what each printed.
pub fn row(
    bench: &Bench,
    mut work: &str,
    mut programs: Vec<(&str, Command)>,
) -> Result<Vec<String>> {
    let medians =
        bench.medians(&mut programs.iter_mut().map(|(_, command)| command).collect::<Vec<_>>())?;
    for ((name, _), median) in programs.iter().zip(&medians) {
        let ratio = median.seconds / medians[0].seconds;
        let decimals = if ratio < 1.0 { 2 } else { 1 };
        println!(
            "| {} | {name} | {:.3} s | {:.0} MB | {ratio:.decimals$}x |",
            std::mem::take(&mut work),
            median.seconds,
            median.megabytes
        );
    }
    Ok(medians.into_iter().map(|median| median.output).collect())
}
