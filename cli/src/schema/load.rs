//! Loads a schema from its text, or from the tables of one that is built in.

use crate::console::Failure;
use crate::files::inputs::Inputs;
use crate::files::wildcards;
use clap::Args;
use express_catalogue::__command::{from_tables, named};
use express_checks::SCHEMAS;
use express_codegen::{ErrorKind, Schema};
use express_runtime::__command::nearest_schema;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct Schemas {
    /// A folder of the specification's prose, in either of buildingSMART's layouts
    #[arg(long, value_name = "DIR")]
    pub docs: Option<PathBuf>,

    /// Files, or folders of them
    #[arg(required = true, value_name = "SCHEMA")]
    paths: Vec<PathBuf>,
    /// The root, where several schemas could be it
    #[arg(long = "schema", value_name = "NAME")]
    pub root: Option<String>,
}

#[derive(Args)]
pub struct OneSchema {
    /// A folder of the specification's prose, in either of buildingSMART's layouts
    #[arg(long, value_name = "DIR")]
    pub docs: Option<PathBuf>,

    /// A file, a folder of them, or a built-in schema: ifc4x3, ifc4, ifc2x3
    #[arg(value_name = "SCHEMA")]
    pub path: PathBuf,
    /// More files or folders, for what it imports
    #[arg(long, value_name = "SCHEMA")]
    pub with: Vec<PathBuf>,
    /// The root, where several schemas could be it
    #[arg(long = "schema", value_name = "NAME")]
    pub root: Option<String>,
}

impl Schemas {
    /// The files and folders, with wildcards expanded.
    pub fn paths(&self) -> Vec<PathBuf> {
        wildcards::expand(&self.paths)
    }
}

impl OneSchema {
    pub fn inputs(&self) -> Inputs<'_> {
        Inputs::default().with("schema", [&self.path]).with("schema", &self.with)
    }
}

pub fn load(schema: &OneSchema) -> Result<Schema, Failure> {
    Ok(with_docs(load_text_or_tables(schema)?, schema.docs.as_deref())?)
}

pub fn with_docs(schema: Schema, folder: Option<&Path>) -> Result<Schema, express_codegen::Error> {
    match folder {
        Some(folder) => schema.with_docs(folder),
        None => Ok(schema),
    }
}

/// A folder that is named like a built-in schema may well be its generated crate.
fn load_text_or_tables(schema: &OneSchema) -> Result<Schema, Failure> {
    let name = schema.path.to_string_lossy();
    let paths = [vec![schema.path.clone()], wildcards::expand(&schema.with)].concat();
    let is_a_bare_word = !schema.path.exists() && name != "-" && !name.contains(['/', '.']);
    match (Schema::load(&paths, schema.root.as_deref()), named(&SCHEMAS, &name)) {
        (Err(error), Some(tables)) if error.kind() == ErrorKind::Io && schema.with.is_empty() => {
            Ok(from_tables(&name, tables)?)
        }
        (Err(error), None) if error.kind() == ErrorKind::Io && is_a_bare_word => {
            Err(format!("there is no file {name}, and the built-in schemas are {}", offer(&name))
                .into())
        }
        (loaded, _) => Ok(loaded?),
    }
}

/// What is built in, for one who asked for `name`.
fn offer(name: &str) -> String {
    let nearest = nearest_schema(name, &SCHEMAS).map(|meant| format!(" (did you mean {meant:?}?)"));
    SCHEMAS.iter().map(|schema| schema.name()).collect::<Vec<_>>().join(", ")
        + &nearest.unwrap_or_default()
}
