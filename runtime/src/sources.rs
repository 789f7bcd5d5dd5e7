//! This crate's own files, which `express generate` copies beside the crates it writes.

use include_dir::{Dir, DirEntry, include_dir};
use std::sync::LazyLock;

static FOLDER: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/src");

/// The path of each file from the root of the crate, and its text.
pub static SOURCES: LazyLock<Vec<(&str, &str)>> = LazyLock::new(|| {
    let mut sources = vec![
        ("Cargo.toml", include_str!("../Cargo.toml")),
        ("README.md", include_str!("../README.md")),
    ];
    add_files(&FOLDER, &mut sources);
    sources
});

fn add_files(folder: &'static Dir<'static>, sources: &mut Vec<(&'static str, &'static str)>) {
    for entry in folder.entries() {
        match entry {
            DirEntry::Dir(inner) => add_files(inner, sources),
            DirEntry::File(file) => {
                let path = format!("src/{}", file.path().display());
                // An editor may have left files of its own.
                let is_source = [".rs", ".js", ".html"].iter().any(|end| path.ends_with(end));
                if let Some(text) = file.contents_utf8().filter(|_| is_source) {
                    sources.push((path.leak(), text));
                }
            }
        }
    }
}
