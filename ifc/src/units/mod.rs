//! What a number means.
//!
//! [`place::Place`] alone says which unit a value is in. Reading, setting, importing and checking
//! all ask it, so they cannot disagree.

pub mod assignment;
pub mod convert;
pub mod measures;
mod parameters;
pub mod place;
mod roles;
pub mod scope;
pub mod si;
pub mod size;
pub mod unit;
