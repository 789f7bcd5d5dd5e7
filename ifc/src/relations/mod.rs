//! Follows IFC's relationships, in each release.

pub mod contexts;
pub mod objects;
