//! The way in from `build.rs`.

use super::files::{Output, has_mark};
use super::package;
use crate::base::error::{Error, one_line};
use crate::emit::{self, Target};
use crate::plan::config::Config;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

impl Config {
    /// From `build.rs`: writes code for `express_runtime::include_schema!`, and tells cargo to run
    /// the script again only when one of `paths` changes.
    ///
    /// # Errors
    /// If the schema has errors, an option names what it lacks, or a file cannot be read or written.
    pub fn compile(&self, paths: &[impl AsRef<Path>]) -> Result<(), Error> {
        let earlier = self.earlier.iter().flat_map(|old| old.paths.iter().chain([&old.mapping]));
        for path in paths.iter().map(AsRef::as_ref).chain(earlier.map(PathBuf::as_path)) {
            println!("cargo::rerun-if-changed={}", path.display());
        }
        #[cfg(feature = "docs")]
        if let Some(folder) = &self.docs {
            println!("cargo::rerun-if-changed={}", folder.display());
        }
        let no_folder = || {
            Error::options(
                "OUT_DIR is not set",
                "call this from build.rs, or set `Config::out_dir`".to_owned(),
            )
        };

        let cargo_folder = std::env::var_os("OUT_DIR").map(PathBuf::from);
        let folder = self.out_dir.clone().or(cargo_folder.clone()).ok_or_else(no_folder)?;
        if cargo_folder.is_some_and(|cargo_folder| folder.starts_with(cargo_folder)) {
            retire_earlier_builds(&folder)?;
        }

        let schema = self.load(paths)?;
        schema.warnings().iter().for_each(tell_cargo);

        let name = self.name.clone().unwrap_or_else(|| schema.name().to_ascii_lowercase());
        package::check_name(&name)?;
        let mut output = Output::default();
        let emitted = emit::emit(&schema, self, Target::Included, &name)?;
        emitted.warnings.iter().for_each(tell_cargo);
        for (path, text) in emitted.files {
            output.add(&path, &text);
        }
        output.write(folder.join(name)).map(drop)
    }
}

fn tell_cargo(warning: &express_parser::Diagnostic) {
    println!("cargo::warning={}", one_line(warning));
}

/// Cargo keeps `OUT_DIR` between builds, so a schema's old name would still compile. The script's
/// first call removes what `include_schema!` looks for, and each call puts its own back.
fn retire_earlier_builds(folder: &Path) -> Result<(), Error> {
    static RETIRED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    let mut retired = RETIRED.lock().unwrap_or_else(PoisonError::into_inner);
    if !retired.insert(folder.to_owned()) {
        return Ok(());
    }
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let root = entry.path().join(emit::INCLUDED_ROOT);
        if has_mark(&root) {
            fs::remove_file(&root).map_err(|error| Error::io("remove", &root, error))?;
        }
    }
    Ok(())
}
