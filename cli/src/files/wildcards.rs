//! Expands `*` and `?` in a list of files on Windows, whose shells leave that to each program.

use std::path::{Path, PathBuf};

/// Replaces each pattern by the paths that it matches, in alphabetical order. A pattern that
/// matches nothing stays as it is, so that it is reported as a file that cannot be read.
pub fn expand(paths: &[PathBuf]) -> Vec<PathBuf> {
    let expanded = |path: &PathBuf| {
        matches(path).filter(|found| !found.is_empty()).unwrap_or_else(|| vec![path.clone()])
    };
    paths.iter().flat_map(expanded).collect()
}

#[cfg(windows)]
fn matches(path: &Path) -> Option<Vec<PathBuf>> {
    // A name on Windows cannot have `*` or `?`, but the prefix `\\?\` does.
    let pattern = path.to_str().filter(|text| text.contains(['*', '?']) && !path.exists())?;
    // Brackets are common in names, and are no wildcard on Windows.
    let pattern = pattern.replace('[', "[[]");
    let options = glob::MatchOptions { case_sensitive: false, ..glob::MatchOptions::new() };
    glob::glob_with(&pattern, options).ok()?.collect::<Result<_, _>>().ok()
}

/// The shell has expanded every pattern that was not quoted.
#[cfg(not(windows))]
fn matches(_: &Path) -> Option<Vec<PathBuf>> {
    None
}
