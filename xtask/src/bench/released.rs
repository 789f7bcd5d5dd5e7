//! The last release, as a peer.

use super::Bench;
use crate::process::{cargo, command, run};
use anyhow::Result;
use std::path::PathBuf;

const COMMIT: &str = "80f8478";

/// Its source, from this checkout's history.
pub fn checkout(bench: &Bench) -> Result<PathBuf> {
    let folder = bench.work.join(COMMIT);
    if !folder.exists() {
        let archive = bench.work.join("released.tar");
        let mut git = command("git", &[&"archive", &"--output", &archive]);
        run(git.args(["--prefix", &format!("{COMMIT}/"), COMMIT]).current_dir(&bench.root))?;
        run(&mut command("tar", &[&"-xf", &archive, &"-C", &bench.work]))?;
    }
    Ok(folder)
}

/// Its `express` command.
pub fn program(bench: &Bench) -> Result<PathBuf> {
    let folder = checkout(bench)?;
    run(&mut cargo(
        &folder,
        &folder.join("target"),
        "build --release --quiet --package express-cli",
    ))?;
    Ok(folder.join("target/release/express"))
}
