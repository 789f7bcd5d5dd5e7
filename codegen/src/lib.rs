//! Generates Rust from EXPRESS (ISO 10303-11) schemas.
//!
//! In `build.rs`:
//!
//! ```no_run
//! express_codegen::compile("library.exp")?;
//! # Ok::<(), express_codegen::Error>(())
//! ```
//!
//! and in the crate, with the schema's name in lower case:
//!
//! ```text
//! mod library { express_runtime::include_schema!("library"); }
//! ```
//!
//! [`Config`] has the options, and also writes whole crates.

// In the order of the pipeline. Each uses only those before it, and a test keeps that so.
mod base;

mod load;

mod ir;

mod check;

#[cfg(feature = "docs")]
mod docs;

mod plan;

mod emit;

#[cfg(feature = "interpret")]
mod interpret;

mod output;

#[cfg(feature = "inspect")]
mod inspect;

pub use base::error::{Error, ErrorKind};
pub use check::checked::{Checked, Schema, check, check_syntax};
pub use check::mapping::Mapping;
pub use express_parser::{Diagnostic, Severity, Source};
#[cfg(feature = "inspect")]
pub use inspect::{Change, ChangeKind, Changes, Explanation, Graph};
pub use output::files::{Difference, Output};
pub use output::package::Runtime;
pub use plan::config::{Config, Rules};

/// From `build.rs`, generates code for one schema file or folder with the default [`Config`].
///
/// # Errors
/// As for [`Config::compile`].
pub fn compile(path: impl AsRef<std::path::Path>) -> Result<(), Error> {
    Config::new().compile(&[path])
}

/// What only the catalogue calls.
#[doc(hidden)]
pub mod __catalogue {
    pub use crate::check::mapping::{ends, read};
}
