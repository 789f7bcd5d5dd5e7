//! What the commands that take models have in common.

pub mod instances;
pub mod open;
pub mod reporting;
pub mod save;
