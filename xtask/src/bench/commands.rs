//! The commands that have no peer, each against the one that only reads its input.

use super::{Bench, inputs, side_by_side};
use crate::process::command;
use anyhow::Result;
use std::ffi::OsStr;

/// A wall's number in the first copy of the house.
const WALL: &str = "15042";

pub fn run(bench: &Bench) -> Result<()> {
    let express = |arguments: &[&dyn AsRef<OsStr>]| command(bench.program("express"), arguments);
    let out = bench.out().join("out");
    println!("{}", side_by_side::HEADING);

    let large = inputs::house(bench, 40)?;
    let doors = bench.root.join("ifc/tests/main/doors.ifc");
    let templates = bench.data.join("models/ifc/templates/Pset_IFC4_ADD2.ifc");
    let programs = vec![
        ("info", express(&[&"info", &large])),
        ("extract a wall", express(&[&"extract", &large, &out, &WALL])),
        ("import a door type", express(&[&"library", &"import", &doors, &large, &out, &"Plain"])),
        ("check against IFC4's templates", express(&[&"library", &"check", &templates, &large])),
    ];
    side_by_side::row(bench, "The large model", programs)?;

    let schema = bench.schema("IFC4X3_ADD2");
    let prose = bench.data.join("prose/ifc4x3");
    let programs = vec![
        ("check", express(&[&"check", &schema])),
        ("xsd", express(&[&"xsd", &schema])),
        ("generate --docs", express(&[&"generate", &schema, &"--docs", &prose, &"--out", &out])),
    ];
    side_by_side::row(bench, "IFC4X3", programs).map(drop)
}
