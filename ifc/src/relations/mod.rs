//! Follows IFC's relationships, in each release.

#[cfg(feature = "sheets")]
pub mod classifications;
pub mod contexts;
#[cfg(feature = "sheets")]
pub mod materials;
pub mod objects;
#[cfg(feature = "sheets")]
pub mod predefined;
