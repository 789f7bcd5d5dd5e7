//! Follows IFC's relationships, in each release.

#[cfg(any(feature = "ids", feature = "sheets"))]
pub mod classifications;
pub mod contexts;
#[cfg(any(feature = "ids", feature = "sheets"))]
pub mod materials;
pub mod objects;
#[cfg(any(feature = "ids", feature = "sheets"))]
pub mod predefined;
