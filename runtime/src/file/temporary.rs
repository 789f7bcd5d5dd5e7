//! The temporary file that a save writes, which is removed unless the save finishes.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The paths of the temporary files that exist now.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the temporary file of every save in progress, for a process that was interrupted.
///
/// No save can begin or finish while `exit` runs, so each target is either old or new, and whole.
pub fn abandon_saves(exit: impl FnOnce()) {
    let mut unfinished = unfinished();
    for path in unfinished.drain(..) {
        drop(fs::remove_file(path));
    }
    exit();
}

pub(super) struct TemporaryFile {
    path: PathBuf,
}

impl TemporaryFile {
    /// Creates an empty file in the folder of `target`, so that renaming it is atomic.
    pub fn create_beside(target: &Path) -> io::Result<(Self, File)> {
        static SAVES: AtomicU32 = AtomicU32::new(0);
        // WebAssembly has no processes, and asking for the number of one there panics.
        let process = if cfg!(target_family = "wasm") { 0 } else { std::process::id() };
        let mut unfinished = unfinished();
        loop {
            let count = SAVES.fetch_add(1, Ordering::Relaxed);
            let path = target.with_file_name(format!(".save-{process}-{count}.tmp"));
            match File::create_new(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                Err(error) => return Err(error),
                Ok(file) => {
                    unfinished.push(path.clone());
                    return Ok((Self { path }, file));
                }
            }
        }
    }

    pub fn rename_to(&self, target: &Path) -> io::Result<()> {
        let mut unfinished = unfinished();
        fs::rename(&self.path, target)?;
        unfinished.retain(|path| *path != self.path);
        Ok(())
    }
}

impl Drop for TemporaryFile {
    fn drop(&mut self) {
        for path in unfinished().extract_if(.., |path| *path == self.path) {
            drop(fs::remove_file(path));
        }
    }
}
