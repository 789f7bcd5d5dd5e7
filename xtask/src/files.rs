//! Writing and hashing whole files.

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};
use std::fs;
use std::path::Path;

/// Writes a file that is never seen half written. It makes the file's folder too.
pub fn write_whole(path: &Path, contents: &[u8]) -> Result<()> {
    let partial = path.with_extension("partial");
    path.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::write(&partial, contents))
        .and_then(|()| fs::rename(&partial, path))
        .inspect_err(|_| drop(fs::remove_file(&partial)))
        .with_context(|| format!("cannot write {}", path.display()))
}

/// The hash is of the bytes without carriage returns, so that line ends do not count.
pub fn sha256(bytes: &[u8]) -> String {
    let mut hasher = Sha256::new();
    for piece in bytes.split(|&byte| byte == b'\r') {
        hasher.update(piece);
    }
    hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}
