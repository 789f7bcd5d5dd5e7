//! `express completions`.

use crate::console::{Outcome, Status, print};
use clap::Args;

#[derive(Args)]
pub struct Arguments {
    shell: clap_complete::Shell,
}

pub fn run(arguments: &Arguments, mut command_line: clap::Command) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut command_line, "express", &mut script);
    print(String::from_utf8_lossy(&script)).map(|()| Status::Fine)
}
