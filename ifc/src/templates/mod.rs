//! Property templates: what they say, and what they are for.

pub mod applicability;
pub mod data;
pub mod find;
