//! `ids`: against ifctester, and as the model and the requirements grow.

use super::peers::Peers;
use super::{Bench, inputs, scaling, side_by_side};
use crate::process::command;
use anyhow::{Context, Result};
use std::fs;
use std::path::{Path, PathBuf};

pub fn run(bench: &Bench) -> Result<()> {
    let peers = Peers::python_only(bench)?;
    let check =
        |ids: &Path, model: &Path| command(bench.program("express"), &[&"ids", &ids, &model]);
    let ids = bench.data.join("ids/real/bim-basis-ils.ids");
    let [tenth, large] = [inputs::house(bench, 4)?, inputs::house(bench, 40)?];

    println!("{}", side_by_side::HEADING);
    let programs = vec![
        ("express", check(&ids, &large)),
        ("ifctester 0.9", peers.ifcopenshell(&[&"ids", &large, &ids])),
    ];
    side_by_side::row(bench, "The large model", programs)?;

    println!("{}", scaling::HEADING);
    scaling::row(
        bench,
        "The large model",
        "ids",
        [&tenth, &large].map(|model| check(&ids, model)),
    )?;
    let sizes = [repeated(bench, &ids, 100)?, repeated(bench, &ids, 1000)?];
    scaling::row(
        bench,
        "3,000 specifications, on a tenth of it",
        "ids",
        sizes.map(|many| check(&many, &tenth)),
    )
}

fn repeated(bench: &Bench, ids: &Path, times: usize) -> Result<PathBuf> {
    let text = fs::read_to_string(ids)?;
    let start = text.find("<ids:specification ").context("it has no specification")?;
    let end = text.find("</ids:specifications>").context("its specifications have no end")?;
    let path = bench.work.join(format!("repeated-{times}.ids"));
    fs::write(&path, [&text[..start], &text[start..end].repeat(times), &text[end..]].concat())?;
    Ok(path)
}
