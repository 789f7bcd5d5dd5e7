//! What the two back ends share: the options, and what is to be made under which names.

pub mod bodies;
pub mod config;
pub mod identity;
pub mod names;
pub mod subset;
