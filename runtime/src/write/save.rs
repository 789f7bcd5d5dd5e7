//! Replaces a file in one step, packed if its name says so.

use crate::{AnyModel, Result};
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

pub(super) fn save(model: &AnyModel, path: &Path, normalize: bool) -> Result<()> {
    let write = |writer: &mut dyn Write| match packed(model, path, normalize)? {
        Some(bytes) => Ok(writer.write_all(&bytes).and_then(|()| writer.flush())?),
        None => plain(model, normalize, writer),
    };
    replace(path, write).map_err(|error| error.in_file(path))
}

fn plain(model: &AnyModel, normalize: bool, writer: &mut dyn Write) -> Result<()> {
    if normalize {
        super::normalize::write(model, writer)
    } else {
        super::preserve::write(model, writer)
    }
}

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let old = fs::metadata(path).ok();
    // Renaming over a device or a pipe would destroy it.
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return write(&mut BufWriter::new(File::options().write(true).open(path)?));
    }
    // A link keeps pointing at the file.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let (temporary, file) = create_beside(&target)?;
    let finish = || {
        if let Some(old) = old {
            file.set_permissions(old.permissions())?;
        }
        write(&mut BufWriter::new(&file))?;
        file.sync_all()?;
        drop(file);
        Ok(fs::rename(&temporary, &target)?)
    };
    finish().inspect_err(|_| drop(fs::remove_file(&temporary)))
}

fn create_beside(target: &Path) -> Result<(PathBuf, File)> {
    static SAVES: AtomicU32 = AtomicU32::new(0);
    loop {
        let name =
            format!(".save-{}-{}.tmp", std::process::id(), SAVES.fetch_add(1, Ordering::Relaxed));
        let path = target.with_file_name(name);
        match File::create_new(&path) {
            Err(error) if error.kind() == std::io::ErrorKind::AlreadyExists => {}
            file => return Ok((path, file?)),
        }
    }
}

/// Whether the extension asks for gzip, or else zip. `None` asks for neither.
fn wants_gzip(model: &AnyModel, path: &Path) -> Option<bool> {
    let packaging = &model.origin.packaging;
    let was_gzip = packaging.archive.as_ref().map(|archive| archive.bytes[0] == 0x1F);
    let extension = path.extension().unwrap_or_default();
    if packaging.extension.as_ref().is_some_and(|opened| opened.eq_ignore_ascii_case(extension)) {
        return was_gzip;
    }
    match extension.to_str()?.to_ascii_lowercase().as_str() {
        "gz" => Some(true),
        "stpz" | "stepz" => was_gzip.or(Some(false)),
        other => other.ends_with("zip").then_some(false),
    }
}

#[cfg(not(feature = "zip"))]
fn packed(model: &AnyModel, path: &Path, _: bool) -> Result<Option<Vec<u8>>> {
    let refusal =
        || crate::Error::new(crate::ErrorKind::Format, "saving an archive needs the `zip` feature");
    wants_gzip(model, path).map_or(Ok(None), |_| Err(refusal()))
}

#[cfg(feature = "zip")]
fn packed(model: &AnyModel, path: &Path, normalize: bool) -> Result<Option<Vec<u8>>> {
    use std::io::{self, Cursor};
    let Some(gzip) = wants_gzip(model, path) else { return Ok(None) };
    let old = model.origin.packaging.archive.as_ref().filter(|old| old.entry.is_none() == gzip);
    if let Some(old) = old.filter(|_| !normalize && model.is_untouched()) {
        return Ok(Some(old.bytes.to_vec()));
    }
    if gzip {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
        plain(model, normalize, &mut encoder)?;
        return Ok(Some(encoder.finish()?));
    }
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let add_model = |zip: &mut zip::ZipWriter<_>, name: &str| {
        let options =
            zip::write::SimpleFileOptions::default().large_file(model.origin.text.len() > 1 << 30);
        zip.start_file(name, options).map_err(io::Error::from)?;
        plain(model, normalize, zip)
    };
    if let Some(old) = old {
        // Textures and other files beside the model stay.
        let mut archive =
            zip::ZipArchive::new(Cursor::new(&old.bytes[..])).map_err(io::Error::from)?;
        for index in 0..archive.len() {
            let entry = archive.by_index_raw(index).map_err(io::Error::from)?;
            if old.entry == Some(index) {
                add_model(&mut zip, &String::from_utf8_lossy(entry.name_raw()))?;
            } else {
                zip.raw_copy_file(entry).map_err(io::Error::from)?;
            }
        }
    } else {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        let inner = path.with_extension(extension.trim_end_matches("zip").trim_end_matches('z'));
        add_model(&mut zip, &inner.file_name().unwrap_or_default().to_string_lossy())?;
    }
    Ok(Some(zip.finish().map_err(io::Error::from)?.into_inner()))
}
