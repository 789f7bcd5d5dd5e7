//! Replaces a file in one step, or writes straight to what is not a file.

use crate::diagnostic::Result;
use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

enum Target {
    /// Where any links lead, so that they keep pointing at the file.
    File(PathBuf),
    Stdout,
    Stderr,
    /// A device, a pipe or an open descriptor, which renaming would destroy or bypass.
    Stream,
}

/// Writes beside `path` and then renames, so that a failure leaves the old file whole.
pub fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    match target(path)? {
        Target::File(path) => replace_file(&path, write),
        Target::Stdout => write(&mut BufWriter::new(io::stdout().lock())),
        Target::Stderr => write(&mut BufWriter::new(io::stderr().lock())),
        Target::Stream => write(&mut BufWriter::new(File::options().append(true).open(path)?)),
    }
}

fn target(path: &Path) -> io::Result<Target> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        if let Some(descriptor) = descriptor(&path) {
            return Ok(descriptor);
        }
        match fs::read_link(&path) {
            Ok(link) => path = path.with_file_name(link),
            Err(_) if fs::metadata(&path).is_ok_and(|old| !old.is_file()) => {
                return Ok(Target::Stream);
            }
            Err(_) => return Ok(Target::File(path)),
        }
    }
    Err(io::Error::other("its links form a loop"))
}

/// A path such as `/dev/fd/1` may lead to an ordinary file, but stands for a place in it.
fn descriptor(path: &Path) -> Option<Target> {
    let folder = fs::canonicalize(path.parent()?).ok()?;
    let is_descriptor = folder.ends_with("fd")
        && ["/proc", "/dev"]
            .iter()
            .any(|top| folder.starts_with(top) && !folder.starts_with("/dev/shm"));
    if !is_descriptor {
        return None;
    }
    let is_own = fs::canonicalize("/dev/fd").is_ok_and(|descriptors| descriptors == folder);
    Some(match path.file_name()?.to_str() {
        Some("1") if is_own => Target::Stdout,
        Some("2") if is_own => Target::Stderr,
        _ => Target::Stream,
    })
}

fn replace_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let (temporary, file) = create_beside(path)?;
    let finish = || {
        if let Ok(old) = fs::metadata(path) {
            keep_owner(&file, &old);
            file.set_permissions(old.permissions())?;
        }
        write(&mut BufWriter::new(&file))?;
        file.sync_all()?;
        drop(file);
        Ok(fs::rename(&temporary, path)?)
    };
    finish().inspect_err(|_| drop(fs::remove_file(&temporary)))
}

/// Only root may give a file away, but others may still be able to keep its group.
#[cfg(unix)]
fn keep_owner(file: &File, old: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    if fchown(file, Some(old.uid()), Some(old.gid())).is_err() {
        drop(fchown(file, None, Some(old.gid())));
    }
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) {}

fn create_beside(target: &Path) -> Result<(PathBuf, File)> {
    static SAVES: AtomicU32 = AtomicU32::new(0);
    // WebAssembly has no processes, and asking for the number of one there panics.
    let process = if cfg!(target_family = "wasm") { 0 } else { std::process::id() };
    loop {
        let count = SAVES.fetch_add(1, Ordering::Relaxed);
        let path = target.with_file_name(format!(".save-{process}-{count}.tmp"));
        match File::create_new(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            file => return Ok((path, file?)),
        }
    }
}
