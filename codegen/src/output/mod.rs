//! Where generated code goes: into a crate of its own, or into a build script's folder.

mod build_script;
pub mod files;
pub mod package;

use crate::base::error::Error;
use crate::check::checked::Schema;
use crate::plan::config::Config;
use files::Output;
use package::Runtime;

impl Config {
    /// A whole crate, in memory.
    ///
    /// # Errors
    /// If an option names what the schema lacks, or the crate's name is not one that cargo takes.
    pub fn generate(&self, schema: &Schema, runtime: &Runtime) -> Result<Output, Error> {
        package::package(schema, self, runtime)
    }
}
