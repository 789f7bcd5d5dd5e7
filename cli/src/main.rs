//! The `express` command: arguments and presentation only.

// From the bottom. Each uses only those before it, and a test keeps that so.
mod console;

mod files;

mod schema;

mod model;

mod commands;

use std::process::ExitCode;

/// What Linux and macOS give the main thread. The limits on nesting are chosen to fit in it.
const STACK_BYTES: usize = 8 << 20;

fn main() -> ExitCode {
    if cfg!(windows) {
        // There the main thread has only 1 or 2 MiB.
        if let Ok(thread) = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(run) {
            return thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
    }
    run()
}

fn run() -> ExitCode {
    let status = commands::run().unwrap_or_else(console::Failure::report);
    ExitCode::from(status as u8)
}
