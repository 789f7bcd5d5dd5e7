//! The `express` command: arguments and presentation only.

// From the bottom. Each uses only those before it, and a test keeps that so.
mod console;

mod schema;

mod model;

mod commands;

use std::process::ExitCode;

fn main() -> ExitCode {
    let status = commands::run().unwrap_or_else(console::Failure::report);
    ExitCode::from(status as u8)
}
