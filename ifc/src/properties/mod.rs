//! An object's properties and quantities.

pub mod entries;
pub mod from_template;
pub mod new_value;
mod overriding;
pub mod reader;
pub mod set;
pub mod sharing;
pub mod value;
