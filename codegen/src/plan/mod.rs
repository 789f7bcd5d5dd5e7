//! What the two back ends share: the options, and what is to be made under which names.

pub mod bodies;
pub mod config;
pub mod earlier;
pub mod hooks;
pub mod identity;
pub mod names;
mod pattern;
pub mod renames;
pub mod subset;
