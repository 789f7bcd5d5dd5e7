//! A wide table out and back in: against validating the same model, and as it grows.

use super::{Bench, inputs, scaling, side_by_side};
use crate::process::{command, run as execute};
use anyhow::Result;
use std::fs;
use std::path::{Path, PathBuf};

pub fn run(bench: &Bench) -> Result<()> {
    let express = bench.program("express");
    let write = |model: &Path, out: &Path| {
        command(&express, &[&"properties", &model, &"--wide", &"--out", &out])
    };
    let out = bench.out().join("out.ifc");
    let apply = |model: &Path, sheet: &Path| {
        command(&express, &[&"properties", &model, &"--apply", &sheet, &"--out", &out])
    };
    let mut works = Vec::new();
    for model in [inputs::house(bench, 4)?, inputs::house(bench, 40)?] {
        let [csv, xlsx] = ["csv", "xlsx"].map(|ending| model.with_extension(ending));
        execute(&mut write(&model, &csv))?;
        execute(&mut write(&model, &xlsx))?;
        let edited = with_a_new_column(&csv)?;
        works.push(move || {
            vec![
                ("out, as CSV", write(&model, &bench.out().join("out.csv"))),
                ("back, untouched", apply(&model, &csv)),
                ("back, with a new value in every row", apply(&model, &edited)),
                ("out, as xlsx", write(&model, &bench.out().join("out.xlsx"))),
                ("back, from xlsx", apply(&model, &xlsx)),
            ]
        });
    }

    println!("{}", side_by_side::HEADING);
    let mut programs =
        vec![("validate", command(&express, &[&"validate", &inputs::house(bench, 40)?]))];
    programs.extend(works[1]());
    side_by_side::row(bench, "The large model", programs)?;

    println!("{}", scaling::HEADING);
    for ((work, tenth), (_, whole)) in works[0]().into_iter().zip(works[1]()) {
        scaling::row(bench, "The large model", work, [tenth, whole])?;
    }
    let [tenth, whole] = [5_000, 50_000].map(|count| walls_of_one_set(bench, count));
    let commands = [tenth?, whole?].map(|(model, sheet)| apply(&model, &sheet));
    scaling::row(bench, "50,000 walls that share one set", "back, with each changed", commands)
}

fn with_a_new_column(sheet: &Path) -> Result<PathBuf> {
    let path = sheet.with_extension("edited.csv");
    let text = fs::read_to_string(sheet)?.replace("\r\n", ",checked\r\n");
    fs::write(&path, text.replacen(",checked\r\n", ",Review.State\r\n", 1))?;
    Ok(path)
}

/// The model, and a sheet that gives each wall a value of its own.
fn walls_of_one_set(bench: &Bench, count: usize) -> Result<(PathBuf, PathBuf)> {
    let walls = 10..10 + count;
    let model = inputs::model(bench, &format!("one-set-{count}.ifc"), |out| {
        let related: Vec<_> = walls.clone().map(|wall| format!("#{wall}")).collect();
        writeln!(
            out,
            "#1=IFCPROPERTYSINGLEVALUE('A',$,IFCLABEL('a'),$);#2=IFCPROPERTYSET('s',$,'S',$,(#1));"
        )?;
        writeln!(out, "#3=IFCRELDEFINESBYPROPERTIES('r',$,$,$,({}),#2);", related.join(","))?;
        walls
            .clone()
            .try_for_each(|wall| writeln!(out, "#{wall}=IFCWALL('w{wall}',$,$,$,$,$,$,$,$);"))
    })?;
    let sheet = model.with_extension("csv");
    let rows: String = walls.map(|wall| format!("w{wall},v{wall}\n")).collect();
    fs::write(&sheet, format!("global_id,S.A\n{rows}"))?;
    Ok((model, sheet))
}
