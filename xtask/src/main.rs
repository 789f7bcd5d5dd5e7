//! The project's own tasks. Nothing here depends on generated crates, so broken output cannot block its repair.

mod bench;
mod data;
mod fetch;
mod files;
mod manifest;
mod process;
mod protocols;
mod regen;
#[cfg(test)]
mod tests;
mod web;

use anyhow::{Context, Result};
use clap::Parser;
use manifest::Project;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// The stages of `.ci/run`, and the benchmarks.
const STAGES: [&str; 12] = [
    "bench",
    "exports",
    "features",
    "install",
    "macos",
    "peers",
    "protocols",
    "quick",
    "release",
    "scripts",
    "web",
    "windows",
];

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Regenerate the crates that schemas/manifest.toml lists
    Regen {
        /// Only this crate
        name: Option<String>,
        /// Write nothing, and exit 1 with a diff if any file is changed, missing or orphaned
        #[arg(long)]
        check: bool,
    },
    /// Download the official schemas, and verify their hashes
    Fetch {
        /// Only that of this crate
        name: Option<String>,
    },
    /// Say what public data is missing from the folder EXPRESS_DATA_DIR
    Data {
        /// Only what these stages of .ci/run need
        #[arg(value_parser = STAGES)]
        stages: Vec<String>,
        /// First download the missing files that have addresses, and verify their hashes
        #[arg(long)]
        fetch: bool,
    },
    /// Generate, build and test crates for the STEP schemas in EXPRESS_DATA_DIR
    Protocols {
        /// Only these, such as ap214
        names: Vec<String>,
    },
    /// Build the page that checks models and tries schemas in a browser
    Web {
        /// The folder to write index.html in
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
    },
    /// Build examples/wasm into target/bound, with the script that JavaScript calls it by
    Wasm,
    /// Measure speed and memory, on the data in EXPRESS_DATA_DIR
    Bench {
        /// Only these parts
        parts: Vec<bench::Part>,
        /// How many runs each median is of
        #[arg(long, default_value = "5")]
        runs: std::num::NonZeroUsize,
    },
}

fn main() -> ExitCode {
    match run(Task::parse()) {
        Ok(is_fine) => ExitCode::from(u8::from(!is_fine)),
        Err(error) => {
            eprintln!("error: {error:#}");
            let in_schema = error
                .downcast_ref::<express_codegen::Error>()
                .is_some_and(|error| error.kind() == express_codegen::ErrorKind::Schema);
            ExitCode::from(if in_schema { 1 } else { 2 })
        }
    }
}

fn run(task: Task) -> Result<bool> {
    // Cargo sets this at run time too, which is right even if the binary was built for another checkout.
    let own_folder = std::env::var_os("CARGO_MANIFEST_DIR")
        .map_or_else(|| env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    let root: &Path = own_folder.parent().context("xtask is not in a checkout")?;
    let project = || {
        Project::open(
            root,
            std::env::var_os("EXPRESS_SCHEMA_DIR")
                .filter(|folder| !folder.is_empty())
                .map(PathBuf::from),
        )
    };
    let out = &mut std::io::stdout();
    match task {
        Task::Regen { name, check } => regen::regen(&project()?, name.as_deref(), check, out),
        Task::Data { stages, fetch } => {
            let (manifest, folder) = (data::PublicData::open(root)?, process::public_data_path()?);
            if fetch {
                manifest.fetch(&folder, &stages, out)?;
            }
            manifest.check(&folder, &stages, out)
        }
        Task::Protocols { names } => protocols::protocols(root, &names).map(|()| true),
        Task::Web { out } => web::web(root, &out).map(|()| true),
        Task::Wasm => web::module(root, web::EXAMPLE, &[]).map(|_| true),
        Task::Bench { parts, runs } => bench::bench(root, &parts, runs.get()).map(|()| true),
        Task::Fetch { name } => fetch::fetch(&project()?, name.as_deref(), out).map(|()| true),
    }
}
