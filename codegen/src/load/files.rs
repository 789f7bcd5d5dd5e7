//! Finds and reads the files that paths name.

use crate::base::error::Error;
use express_parser::{MAX_SOURCE_BYTES, Source};
use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

/// The path that stands for standard input.
const STDIN: &str = "-";

#[derive(Clone)]
pub struct Input {
    pub source: Source,
    /// Whether it was named itself, not found in a folder.
    pub is_named: bool,
}

pub fn read(paths: &[impl AsRef<Path>]) -> Result<Vec<Input>, Error> {
    let (folders, files): (Vec<&Path>, Vec<&Path>) =
        paths.iter().map(AsRef::as_ref).partition(|path| *path != STDIN && path.is_dir());
    let mut found: Vec<(PathBuf, bool)> =
        files.into_iter().map(|path| (path.to_owned(), true)).collect();
    let mut seen = BTreeSet::new();
    for folder in folders {
        let before = found.len();
        walk(folder, &mut found, &mut BTreeSet::new())?;
        if found.len() == before {
            return Err(Error::io("read", folder, "it holds no .exp file"));
        }
    }

    found.retain(|(path, _)| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())));
    let read = |(path, is_named): (PathBuf, bool)| {
        let bytes = match path.as_path() == STDIN {
            true => read_stdin(),
            false => fs::File::open(&path).and_then(read_to_limit),
        };
        let bytes = bytes.map_err(|error| Error::io("read", &path, error))?;
        if bytes.len() > MAX_SOURCE_BYTES {
            return Err(Error::io(
                "read",
                &path,
                format!("it is larger than the limit of {} MiB", MAX_SOURCE_BYTES >> 20),
            ));
        }
        Ok(Input { source: Source::decode(path.display().to_string(), &bytes), is_named })
    };
    found.into_iter().map(read).collect()
}

/// Reads one byte past the limit, so that the caller can tell that there was more.
fn read_to_limit(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The bytes are kept, since a schema may be loaded several times with different options.
fn read_stdin() -> io::Result<Vec<u8>> {
    static BYTES: OnceLock<Vec<u8>> = OnceLock::new();
    if let Some(bytes) = BYTES.get() {
        return Ok(bytes.clone());
    }
    let bytes = read_to_limit(io::stdin().lock())?;
    Ok(BYTES.get_or_init(|| bytes).clone())
}

fn walk(
    folder: &Path,
    found: &mut Vec<(PathBuf, bool)>,
    visited: &mut BTreeSet<PathBuf>,
) -> Result<(), Error> {
    let failed = |error| Error::io("read", folder, error);
    if !visited.insert(folder.canonicalize().map_err(failed)?) {
        return Ok(());
    }
    let entries =
        fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let entries: BTreeSet<PathBuf> = entries.map_err(failed)?;
    for path in entries.into_iter().filter(|path| {
        !path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    }) {
        if path.is_dir() {
            walk(&path, found, visited)?;
        } else if path.extension().is_some_and(|end| {
            end.eq_ignore_ascii_case("exp") || end.eq_ignore_ascii_case("express")
        }) {
            found.push((path, false));
        }
    }
    Ok(())
}
