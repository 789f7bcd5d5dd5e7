//! Puts a model's text into a zip or gzip file, keeping the rest of the one that it came from.

use super::format::{Format, Text};
use super::save::{Container, extension_of};
use super::unpack::ROOT_MEMBER;
use crate::diagnostic::Result;
use crate::store::{AnyModel, Moment, seconds_now};
use std::io::{self, Cursor, Write};
use std::path::Path;
use zip::write::FullFileOptions;

type WriteText<'a> = &'a dyn Fn(&mut dyn Write) -> Result<()>;
type ZipWriter = zip::ZipWriter<Cursor<Vec<u8>>>;

pub(super) fn pack(
    model: &AnyModel,
    path: &Path,
    container: Container,
    text: &Text<'_>,
) -> Result<Vec<u8>> {
    let write_text: WriteText<'_> = &|writer| text.write(writer);
    let archive = model.origin.packaging.archive.as_ref();
    let old = archive.filter(|old| Container::of(old) == container);
    if let Some(old) = old.filter(|_| text.is_as_read) {
        return Ok(old.bytes.clone());
    }
    if container == Container::Gzip {
        return gzip(old.map(|old| &old.bytes[..]), write_text);
    }

    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let options = FullFileOptions::default()
        .large_file(model.origin.text.len() > 1 << 30)
        .last_modified_time(zip_time_now());
    match old.and_then(|old| Some((&old.bytes, old.entry?))) {
        Some((bytes, entry)) => {
            let is_converted = text.format() != Format::as_read(model);
            let name = is_converted.then(|| member_name(model, path, text.format()));
            rezip(bytes, (entry, name), options, write_text, &mut zip)?
        }
        None => {
            zip.start_file(member_name(model, path, text.format()), options)
                .map_err(io::Error::from)?;
            write_text(&mut zip)?;
        }
    }
    Ok(zip.finish().map_err(io::Error::from)?.into_inner())
}

fn gzip(old: Option<&[u8]>, write_text: WriteText<'_>) -> Result<Vec<u8>> {
    let mut builder = flate2::GzBuilder::new().mtime(seconds_now() as u32);
    let old = old.map(flate2::bufread::GzDecoder::new);
    if let Some(header) = old.as_ref().and_then(|old| old.header()) {
        if let Some(name) = header.filename() {
            builder = builder.filename(name);
        }
        if let Some(comment) = header.comment() {
            builder = builder.comment(comment);
        }
    }
    let mut encoder = builder.write(Vec::new(), flate2::Compression::default());
    write_text(&mut encoder)?;
    Ok(encoder.finish()?)
}

/// Every other member is copied still packed, so even an encrypted one stays.
fn rezip(
    old: &[u8],
    (model_index, new_name): (usize, Option<String>),
    options: FullFileOptions<'static, 'static>,
    write_text: WriteText<'_>,
    zip: &mut ZipWriter,
) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(old)).map_err(io::Error::from)?;
    zip.set_raw_comment(archive.comment().into()).map_err(io::Error::from)?;
    for index in 0..archive.len() {
        let member = archive.by_index_raw(index).map_err(io::Error::from)?;
        if index != model_index {
            zip.raw_copy_file(member).map_err(io::Error::from)?;
            continue;
        }
        if let Some(name) = &new_name {
            zip.start_file(name, options.clone()).map_err(io::Error::from)?;
            write_text(zip)?;
            continue;
        }
        // The system says which code page a name is in.
        let mut options = options
            .clone()
            .system(member.system())
            .external_attributes(member.external_attributes());
        if !member.comment().is_empty() {
            options = options.with_file_comment(member.comment());
        }
        zip.start_file_with_options(options.name(member.name_raw())).map_err(io::Error::from)?;
        write_text(zip)?;
    }
    Ok(())
}

fn zip_time_now() -> zip::DateTime {
    let Moment { year, month, day, hour, minute, second } = Moment::at(seconds_now());
    zip::DateTime::from_date_and_time(year, month, day, hour, minute, second).unwrap_or_default()
}

/// What the model is called in a new zip file. Other readers find it by its extension.
fn member_name(model: &AnyModel, path: &Path, format: Format) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let archive_extension = extension_of(path);
    let Some(named) = archive_extension.strip_suffix("zip") else { return ROOT_MEMBER.to_owned() };
    let extension = if named.is_empty() { own_extension(model) } else { named.to_owned() };
    let inner = extension_of(Path::new(&*stem));
    let extension = match (format, extension.strip_suffix("xml")) {
        (Format::Xml, _) if inner.ends_with("xml") => inner.clone(),
        (Format::Xml, None) => extension + "xml",
        (Format::Part21, Some(plain)) => {
            if inner.is_empty() {
                plain.to_owned()
            } else {
                inner.clone()
            }
        }
        _ => extension,
    };
    match inner == extension || named.is_empty() && is_step_extension(&inner) {
        true => stem.into_owned(),
        false => format!("{stem}.{extension}"),
    }
}

fn is_step_extension(extension: &str) -> bool {
    ["stp", "step", "p21"].contains(&extension)
}

/// That of the file it was read from, or else the usual one for its schema.
fn own_extension(model: &AnyModel) -> String {
    let packaging = &model.origin.packaging;
    let path = packaging.path.as_deref().unwrap_or(Path::new(""));
    let known = match &packaging.archive {
        Some(archive) if !archive.name.is_empty() => extension_of(Path::new(&archive.name)),
        Some(_) => extension_of(&path.with_extension("")),
        None => extension_of(path),
    };
    if !known.is_empty() {
        return known;
    }
    // A schema whose name is three letters and a release gives those letters to its files.
    match model.schema.name().as_bytes() {
        [a, b, c, b'0'..=b'9', ..] if [a, b, c].iter().all(|byte| byte.is_ascii_alphabetic()) => {
            model.schema.name()[..3].to_ascii_lowercase()
        }
        _ => "stp".to_owned(),
    }
}
