//! Expands `*` and `?` in file names on Windows, whose shells leave that to each program.

use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};

/// Replaces each pattern by the paths that it matches, in alphabetical order. A pattern that
/// matches nothing stays as it is, so that it is reported when it is opened.
pub fn expand(paths: &[PathBuf]) -> Vec<PathBuf> {
    let expanded = |path: &PathBuf| {
        let found = if is_pattern(path) { matches(path) } else { Vec::new() };
        if found.is_empty() { vec![path.clone()] } else { found }
    };
    paths.iter().flat_map(expanded).collect()
}

/// Parses an argument that names one input. A pattern must not match several files.
pub fn one_input() -> impl clap::builder::TypedValueParser<Value = PathBuf> {
    use clap::builder::{OsStringValueParser, TypedValueParser};
    OsStringValueParser::new().try_map(|text: OsString| match &expand(&[text.into()])[..] {
        [only] => Ok(only.clone()),
        several => Err(format!("expected one file, but the pattern matches {}", several.len())),
    })
}

/// On other systems the shell has expanded every pattern that was not quoted.
pub fn is_pattern(path: &Path) -> bool {
    cfg!(windows) && path.components().any(|part| pattern_in(part).is_some())
}

/// A name on Windows cannot have `*` or `?`, though the prefix `\\?\` does. Square brackets are
/// common in names, and are no wildcard there.
fn pattern_in(part: Component<'_>) -> Option<glob::Pattern> {
    let Component::Normal(name) = part else { return None };
    let mut name = name.to_str().filter(|name| name.contains(['*', '?']))?.to_lowercase();
    while name.contains("**") {
        name = name.replace("**", "*");
    }
    glob::Pattern::new(&name.replace('[', "[[]")).ok()
}

/// The library's own search ignores the case of ASCII letters only, so it would miss files.
fn matches(path: &Path) -> Vec<PathBuf> {
    let mut found = vec![PathBuf::new()];
    for part in path.components() {
        let Some(pattern) = pattern_in(part) else {
            found.iter_mut().for_each(|folder| folder.push(part));
            continue;
        };
        let inside = |folder: PathBuf| {
            let entries = std::fs::read_dir(folder.join(".")).into_iter().flatten().flatten();
            let mut names: Vec<OsString> = entries.map(|entry| entry.file_name()).collect();
            names.retain(|name| pattern.matches(&name.to_string_lossy().to_lowercase()));
            names.sort_by_key(|name| name.to_string_lossy().to_lowercase());
            names.into_iter().map(move |name| folder.join(name))
        };
        found = found.into_iter().flat_map(inside).collect();
    }
    found.retain(|path| path.exists());
    found
}
