//! Finds a compiler that builds for bare WebAssembly.

use crate::process::{cargo, command};
use anyhow::{Result, bail};
use std::path::Path;
use std::process::Command;

pub const TARGET: &str = "wasm32-unknown-unknown";

/// What Debian's `cargo-web`, `rustc-web`, `rust-web-src` and `lld-22` install.
const DEBIAN: [&str; 4] = [
    "/usr/bin/cargo",
    "/usr/bin/rustc",
    "/usr/lib/rustlib/src/rust/library",
    "/usr/bin/wasm-ld-22",
];

/// `cargo build` for that target, with the profile `web`.
pub fn build(root: &Path, target_folder: &Path) -> Result<Command> {
    let arguments = format!("build --quiet --locked --profile web --target {TARGET}");
    if has_the_target(root) || add_the_target(root) {
        return Ok(cargo(root, target_folder, &arguments));
    }
    if !DEBIAN.iter().all(|path| Path::new(path).exists()) {
        bail!(
            "this Rust cannot build for {TARGET}, and `rustup target add {TARGET}` failed; \
             on Debian, `apt-get install cargo-web rust-web-src lld-22` will do instead"
        );
    }
    let [cargo, rustc, _, linker] = DEBIAN;
    let mut build = Command::new(cargo);
    build.current_dir(root).args(arguments.split(' ')).arg("-Zbuild-std=std,panic_abort");
    build.env("CARGO_TARGET_DIR", target_folder).env("RUSTC", rustc).env("RUSTC_BOOTSTRAP", "1");
    build.env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", linker).env_remove("LD_LIBRARY_PATH");
    Ok(build)
}

fn has_the_target(root: &Path) -> bool {
    let rustc = std::env::var_os("RUSTC").unwrap_or_else(|| "rustc".into());
    let mut ask = command(rustc, &[&"--print", &"target-libdir", &"--target", &TARGET]);
    let answer = ask.current_dir(root).output();
    answer.is_ok_and(|answer| Path::new(String::from_utf8_lossy(&answer.stdout).trim()).is_dir())
}

fn add_the_target(root: &Path) -> bool {
    let added = command("rustup", &[&"target", &"add", &TARGET]).current_dir(root).status();
    added.is_ok_and(|status| status.success()) && has_the_target(root)
}
