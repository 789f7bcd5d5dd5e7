//! `cargo xtask bench`: whole processes, ours and each peer's in turn, printed as Markdown.

mod browser;
mod builds;
mod commands;
mod ids;
mod imports;
mod inputs;
mod loaded;
mod migration;
mod peers;
mod released;
mod scaling;
mod sheets;
mod side_by_side;
mod waits;

use crate::process::{Measured, cargo, measure, public_data, run};
use anyhow::Result;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Part {
    /// Against the peers, which it installs with cargo, pip and npm
    Peers,
    /// The commands that have no peer
    Commands,
    /// How cost grows with the input; it writes 6 GB
    Scaling,
    /// How an import grows with the library
    Imports,
    /// Schemas that are run from their text, and STEP
    Loaded,
    /// Taking models to another release
    Migration,
    /// Properties to a sheet and back
    Sheets,
    /// Checking against an IDS
    Ids,
    /// XML, STEP and building the command, against the last release
    Waits,
    /// The size of WebAssembly, and the web page in Chromium
    Browser,
    /// Compile times
    Builds,
}

pub struct Bench {
    root: PathBuf,
    data: PathBuf,
    /// For inputs, outputs and peers.
    work: PathBuf,
    runs: usize,
}

pub fn bench(root: &Path, parts: &[Part], runs: usize) -> Result<()> {
    let bench = Bench {
        root: root.to_owned(),
        data: public_data()?,
        work: root.join("target/bench"),
        runs,
    };
    std::fs::create_dir_all(&bench.work)?;
    run(&mut cargo(
        root,
        &root.join("target"),
        "build --release --quiet --package express-cli --package bench-programs",
    ))?;
    let all = [
        (Part::Peers, side_by_side::run as fn(&Bench) -> Result<()>),
        (Part::Commands, commands::run),
        (Part::Scaling, scaling::run),
        (Part::Imports, imports::run),
        (Part::Loaded, loaded::run),
        (Part::Migration, migration::run),
        (Part::Sheets, sheets::run),
        (Part::Ids, ids::run),
        (Part::Waits, waits::run),
        (Part::Browser, browser::run),
        (Part::Builds, builds::run),
    ];
    all.into_iter()
        .filter(|(part, _)| parts.is_empty() || parts.contains(part))
        .try_for_each(|(_, run)| run(&bench))
}

impl Bench {
    fn program(&self, name: &str) -> PathBuf {
        self.root.join("target/release").join(name)
    }

    fn schema(&self, name: &str) -> PathBuf {
        self.data.join(format!("schemas/ifc/{name}.exp"))
    }

    /// Each command starts with no output left by the one before.
    fn medians(&self, commands: &mut [&mut Command]) -> Result<Vec<Measured>> {
        self.medians_after(commands, |_| {
            drop(std::fs::remove_dir_all(self.out()));
            Ok(std::fs::create_dir_all(self.out())?)
        })
    }

    /// The median time and the greatest memory of each command. They take turns, so that a slow
    /// spell of the machine falls on all. `prepare` is told whose turn it is.
    fn medians_after(
        &self,
        commands: &mut [&mut Command],
        mut prepare: impl FnMut(usize) -> Result<()>,
    ) -> Result<Vec<Measured>> {
        let mut samples: Vec<Vec<Measured>> = commands.iter().map(|_| Vec::new()).collect();
        for _ in 0..self.runs {
            for (turn, (command, runs)) in commands.iter_mut().zip(&mut samples).enumerate() {
                prepare(turn)?;
                let words: Vec<_> = command.get_args().filter_map(OsStr::to_str).collect();
                let finds_errors =
                    matches!(words[..], ["validate" | "ids", ..] | ["library", "check", ..]);
                runs.push(measure(command.stderr(Stdio::null()), i32::from(finds_errors))?);
            }
        }
        let median = |mut runs: Vec<Measured>| {
            runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
            let megabytes = runs.iter().map(|sample| sample.megabytes).fold(0.0, f64::max);
            Measured { megabytes, ..runs.swap_remove(runs.len() / 2) }
        };
        Ok(samples.into_iter().map(median).collect())
    }

    fn out(&self) -> PathBuf {
        self.work.join("out")
    }
}

fn megabytes(path: &Path) -> Result<f64> {
    Ok(path.metadata()?.len() as f64 / 1e6)
}
