//! Runs and measures other programs.

use anyhow::{Context, Result, ensure};
use std::ffi::OsStr;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use wait4::Wait4;

/// How much output is kept. Linux counts our own peak memory as that of each later child.
const MAX_OUTPUT: u64 = 1 << 20;

pub struct Measured {
    pub seconds: f64,
    /// Of all threads and children.
    pub processor_seconds: f64,
    /// The peak resident memory of the largest process, children included.
    pub megabytes: f64,
    pub output: String,
}

pub fn command(program: impl AsRef<OsStr>, arguments: &[&dyn AsRef<OsStr>]) -> Command {
    let mut command = Command::new(program);
    command.args(arguments);
    command
}

/// Cargo in `folder`, with its output in `target`.
pub fn cargo(folder: &Path, target: &Path, arguments: &str) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(folder).env("CARGO_TARGET_DIR", target).args(arguments.split(' '));
    command
}

pub fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}

/// The whole process, from start to exit. `highest_status` is the worst that is no failure.
pub fn measure(command: &mut Command, highest_status: i32) -> Result<Measured> {
    let start = Instant::now();
    let mut child = command
        .stdout(Stdio::piped())
        .spawn()
        .with_context(|| format!("cannot run {command:?}"))?;
    let mut output = Vec::new();
    let mut stdout = child.stdout.take().context("no output")?;
    stdout.by_ref().take(MAX_OUTPUT).read_to_end(&mut output)?;
    io::copy(&mut stdout, &mut io::sink())?;
    let usage = child.wait4()?;
    let seconds = start.elapsed().as_secs_f64();
    ensure!(
        usage.status.code().is_some_and(|code| code <= highest_status),
        "{command:?} ended with {}",
        usage.status
    );
    Ok(Measured {
        seconds,
        processor_seconds: (usage.rusage.utime + usage.rusage.stime).as_secs_f64(),
        megabytes: usage.rusage.maxrss as f64 / 1e6,
        output: String::from_utf8_lossy(&output).into_owned(),
    })
}

/// The folder of public data, which may not exist yet.
pub fn public_data_path() -> Result<PathBuf> {
    let folder = std::env::var_os("EXPRESS_DATA_DIR").filter(|folder| !folder.is_empty());
    let advice = "set EXPRESS_DATA_DIR to a folder for the data that tests/public-data.toml lists";
    Ok(folder.context(advice)?.into())
}

pub fn public_data() -> Result<PathBuf> {
    public_data_path()?.canonicalize().context("cannot read EXPRESS_DATA_DIR")
}
