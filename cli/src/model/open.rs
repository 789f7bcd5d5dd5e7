//! Opens models as the command line asks.

use crate::console::{self, Failure, Progress, Status, log};
use crate::files::inputs::{Inputs, STANDARD_STREAM};
use crate::files::wildcards;
use clap::Args;
use express_catalogue::{Catalogue, Notice};
use express_checks::{SCHEMAS, reading_remarks, require_ifc};
use express_runtime::__command::open_argument;
use express_runtime::{AnyModel, Error, ReadOptions, Severity};
use std::path::{Path, PathBuf};

/// Names a folder that is searched when no built-in schema fits.
const FOLDER_VARIABLE: &str = "EXPRESS_SCHEMA_DIR";

#[derive(Args)]
pub struct Reading {
    /// A schema's .exp file to read it with, or a folder of them to pick from [default: a built-in
    /// schema, or one in the folder EXPRESS_SCHEMA_DIR]
    #[arg(long, value_name = "SCHEMA")]
    pub exp: Option<PathBuf>,
    /// Read it as this schema, whatever its FILE_SCHEMA says; a part of the name will do
    #[arg(long, value_name = "NAME")]
    pub schema: Option<String>,
    /// Refuse it if a record has too few or too many values, as in another version of the schema
    #[arg(long)]
    pub refuse_miscounted: bool,
    /// The encoding of raw bytes in strings, such as GB18030 [default: UTF-8, else Windows-1252]
    #[arg(long, value_name = "LABEL")]
    pub encoding: Option<String>,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub threads: Option<u16>,
    /// The most bytes that a zipped file may unpack to [default: 2 GiB]
    #[arg(long, value_name = "BYTES")]
    pub max_unpacked_size: Option<u64>,
    /// For tests: run the schema with no rewrite, proof or glance
    #[arg(long, hide = true, requires = "exp")]
    pub no_shortcuts: bool,
}

impl Reading {
    /// The inputs that these options name. A command adds its own.
    pub fn inputs(&self) -> Inputs<'_> {
        Inputs::default().with("schema", &self.exp)
    }

    /// The file or folder that schemas may be loaded from.
    pub fn schema_place(&self) -> Option<PathBuf> {
        let folder = || std::env::var_os(FOLDER_VARIABLE).filter(|folder| !folder.is_empty());
        self.exp.clone().or_else(|| folder().map(PathBuf::from))
    }

    pub fn catalogue(&self) -> Catalogue {
        let catalogue = Catalogue::new(&SCHEMAS).on_notice(|notice| match notice {
            Notice::Errors(diagnostics) => console::diagnostics(diagnostics),
            Notice::Hint(hint) => log(format_args!("note: {hint}")),
            _ => {}
        });
        let mut catalogue = match self.schema_place() {
            Some(path) if self.exp.is_some() => catalogue.path(path),
            Some(folder) => catalogue.fallback(folder),
            None => catalogue,
        };
        if let Some(name) = &self.schema {
            catalogue = catalogue.schema(name);
        }
        if self.no_shortcuts { catalogue.without_shortcuts() } else { catalogue }
    }
}

pub struct Opener {
    options: ReadOptions,
}

impl Opener {
    pub fn new(reading: &Reading, needs_a_schema: bool) -> Result<Self, Error> {
        Self::of(reading, &reading.catalogue().allow_no_schema(!needs_a_schema))
    }

    pub fn of(reading: &Reading, catalogue: &Catalogue) -> Result<Self, Error> {
        let mut options =
            ReadOptions::new().lenient(true).threads(reading.threads.unwrap_or(0).into());
        options = options.refuse_miscounted(reading.refuse_miscounted);
        if let Some(label) = &reading.encoding {
            options = options.encoding(label)?;
        }
        if let Some(size) = reading.max_unpacked_size {
            options = options.max_unpacked_size(size);
        }
        Ok(Self { options: catalogue.read_options(options) })
    }

    /// Opens a file leniently, runs `work` on it, and takes the progress bar away.
    pub fn with_model<T>(
        &self,
        file: &Path,
        stage: &'static str,
        work: impl FnOnce(&AnyModel) -> T,
    ) -> Result<(AnyModel, T), String> {
        if file != STANDARD_STREAM && file.is_dir() {
            return Err(format!("{}: expected a model, found a folder", file.display()));
        }
        if wildcards::is_pattern(file) {
            return Err(format!("{}: no file matches this pattern", file.display()));
        }
        let progress = Progress::new();
        let bar = progress.clone();
        let options = self.options.clone().progress(move |done, all| bar.update(done, all));
        let result = open_argument(file, &SCHEMAS, &options).map(|model| {
            progress.stage(stage);
            let result = work(&model);
            (model, result)
        });
        progress.clear();
        result
    }

    pub fn ifc(&self, file: &Path) -> Result<AnyModel, Failure> {
        let (model, ()) = self.with_model(file, "reading", |_| ())?;
        require_ifc(file, &model)?;
        Ok(model)
    }
}

/// Tells what the reader found, and whether there were any errors.
pub fn reading_status(file: &Path, model: &AnyModel) -> Status {
    reading_remarks(file, model).iter().for_each(log);
    Status::faulty_if(
        model.diagnostics().iter().any(|finding| finding.severity() == Severity::Error),
    )
}
