//! The files that a command line names: reading them, writing them, and protecting them.

pub mod inputs;
pub mod interrupt;
pub mod kinds;
pub mod output;
pub mod wildcards;
