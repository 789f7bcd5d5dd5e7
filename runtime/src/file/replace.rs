//! Replaces a file in one step, or writes straight to what is not a file.

use super::temporary::TemporaryFile;
use crate::diagnostic::Result;
use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Write};
use std::path::{Component, Path, PathBuf, Prefix};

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
        Target::Stdout => buffered(&mut io::stdout().lock(), write),
        Target::Stderr => buffered(&mut io::stderr().lock(), write),
        Target::Stream => {
            buffered(&mut File::options().write(true).append(cfg!(unix)).open(path)?, write)
        }
    }
}

fn buffered(sink: &mut dyn Write, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut writer = BufWriter::new(sink);
    write(&mut writer)?;
    Ok(writer.flush()?)
}

fn target(path: &Path) -> io::Result<Target> {
    let mut path = std::path::absolute(path)?;
    if is_windows_device(&path) {
        return Ok(Target::Stream);
    }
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

/// The absolute path of `NUL` is `\\.\NUL`, and a named pipe's is alike. `\\.\C:` is a drive.
fn is_windows_device(absolute: &Path) -> bool {
    let Some(Component::Prefix(prefix)) = absolute.components().next() else { return false };
    matches!(prefix.kind(), Prefix::DeviceNS(name) if !name.as_encoded_bytes().ends_with(b":"))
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
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| is_read_only(path, old)) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only").into());
    }
    let (temporary, mut file) =
        TemporaryFile::create_beside(path).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => io::Error::new(error.kind(), "its folder does not exist"),
            _ => error,
        })?;
    if let Some(old) = old {
        keep_owner(&file, &old);
        if file.metadata()?.permissions() != old.permissions() {
            if_supported(file.set_permissions(old.permissions()))?;
        }
    }
    buffered(&mut file, write)?;
    if_supported(file.sync_all())?;
    drop(file);
    Ok(temporary.rename_to(path)?)
}

/// Renaming needs only the right to change the folder, so it would bypass the file's protection.
fn is_read_only(path: &Path, metadata: &Metadata) -> bool {
    let is_denied = |error: io::Error| error.kind() == io::ErrorKind::PermissionDenied;
    metadata.permissions().readonly()
        || File::options().write(true).open(path).is_err_and(is_denied)
}

/// Network shares and removable drives may have neither `fsync` nor permissions. That is no
/// reason to refuse to save, but any other failure may mean that the data was not stored.
fn if_supported(result: io::Result<()>) -> io::Result<()> {
    /// The codes for "not supported" that `ErrorKind` does not classify.
    const CODES: &[i32] = cfg_select! {
        windows => &[1, 50], // ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED
        target_vendor = "apple" => &[25, 45], // ENOTTY and ENOTSUP
        _ => &[25], // ENOTTY
    };
    result.or_else(|error| match error.kind() {
        io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput => Ok(()),
        _ if error.raw_os_error().is_some_and(|code| CODES.contains(&code)) => Ok(()),
        _ => Err(error),
    })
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
