//! Saves a model: to a stream, or to a path, packed if its name says so.

use super::format::{Format, Text};
use super::replace::replace;
use crate::diagnostic::{Finding, Result};
use crate::store::{AnyModel, Archive};
use std::io::Write;
use std::path::Path;

/// How [`AnyModel::save_with`] saves.
#[derive(Clone, Debug, Default)]
pub struct SaveOptions {
    normalizes: bool,
    accepts_loss: bool,
}

impl SaveOptions {
    /// As [`AnyModel::save`] does.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes the canonical form, as [`AnyModel::save_normalized`] does.
    #[must_use]
    pub fn normalize(self, normalizes: bool) -> Self {
        Self { normalizes, ..self }
    }

    /// Goes on where going to or from XML loses something, as [`AnyModel::save_lossy`] does.
    #[must_use]
    pub fn accept_loss(self, accepts_loss: bool) -> Self {
        Self { accepts_loss, ..self }
    }
}

impl AnyModel {
    /// Saves the model, changing only the records that were edited.
    ///
    /// It is written beside `path` and then renamed, so a failure leaves the old file whole. A
    /// device or a pipe is written to instead. The extension says whether it is XML, and whether it
    /// is packed: see the manual on saving.
    ///
    /// # Errors
    /// If the file is read-only or cannot be written, or if going to or from XML would lose anything.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save_with(path, &SaveOptions::new()).map(drop)
    }

    /// As [`save`](Self::save), with options. It returns an error finding for each loss that was
    /// accepted, and a warning for each way in which XML keeps a value against its XSD.
    ///
    /// # Errors
    /// As for `save`, and for [`save_normalized`](Self::save_normalized) if that is asked for.
    pub fn save_with(&self, path: impl AsRef<Path>, options: &SaveOptions) -> Result<Vec<Finding>> {
        save(self, path.as_ref(), options).map(|text| [text.losses, text.warnings].concat())
    }

    /// As [`save`](Self::save), but accepts what going to or from XML loses, and returns that.
    /// Of what the reader of XML left out, it returns the first.
    ///
    /// # Errors
    /// If the file cannot be written, or the model is incomplete and would have to be converted.
    pub fn save_lossy(&self, path: impl AsRef<Path>) -> Result<Vec<Finding>> {
        save(self, path.as_ref(), &SaveOptions::new().accept_loss(true)).map(|text| text.losses)
    }

    /// As [`save`](Self::save), in the canonical form: one record to a line in order of number,
    /// upper-case names, the shortest reals, escaped strings, sorted parts and no comments.
    ///
    /// # Errors
    /// Also if the model is incomplete, since the text that was not read would be lost.
    pub fn save_normalized(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save_with(path, &SaveOptions::new().normalize(true)).map(drop)
    }

    /// Writes what [`save`](Self::save) would, in the format that was read and never packed.
    ///
    /// # Errors
    /// If the writer fails, or edited XML would lose anything.
    pub fn write_to(&self, mut writer: impl Write) -> Result<()> {
        Text::new(self, Format::as_read(self), false)?.without_loss()?.write(&mut writer)
    }

    /// Writes what [`save_normalized`](Self::save_normalized) would, as Part 21 and never packed.
    ///
    /// # Errors
    /// If the writer fails or the model is incomplete.
    pub fn write_normalized_to(&self, mut writer: impl Write) -> Result<()> {
        Text::new(self, Format::Part21, true)?.without_loss()?.write(&mut writer)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Container {
    Zip,
    Gzip,
}

impl Container {
    pub fn of(archive: &Archive) -> Self {
        if archive.bytes[0] == 0x1F { Self::Gzip } else { Self::Zip }
    }

    /// What the extension of `path` asks for.
    fn wanted(model: &AnyModel, path: &Path) -> Option<Self> {
        let packaging = &model.origin.packaging;
        let as_read = packaging.archive.as_ref().map(Self::of);
        let extension = extension_of(path);
        if packaging.path.as_ref().is_some_and(|opened| extension_of(opened) == extension) {
            return as_read;
        }
        match extension.as_str() {
            "gz" => Some(Self::Gzip),
            "stpz" | "stepz" => as_read.or(Some(Self::Zip)),
            other => other.ends_with("zip").then_some(Self::Zip),
        }
    }
}

/// In lower case, and empty if there is none.
pub(super) fn extension_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// An archive has what the name inside it asks for, or else what was read.
fn wanted_format(model: &AnyModel, path: &Path) -> Format {
    let is_as_opened = model
        .origin
        .packaging
        .path
        .as_ref()
        .is_some_and(|opened| extension_of(opened) == extension_of(path));
    let inner = path.with_extension("");
    let extension = match extension_of(path) {
        outer if outer == "gz" || outer == "zip" => extension_of(&inner),
        ending => ending,
    };
    match extension.as_str() {
        _ if is_as_opened && model.origin.packaging.archive.is_none() => Format::as_read(model),
        ending if ending.ends_with("xml") => Format::Xml,
        ending if ending.ends_with("xmlzip") && !is_as_opened => Format::Xml,
        ending if ending.is_empty() || ending.ends_with("zip") => Format::as_read(model),
        _ => Format::Part21,
    }
}

fn save<'m>(model: &'m AnyModel, path: &Path, options: &SaveOptions) -> Result<Text<'m>> {
    let accept = if options.accepts_loss { Ok } else { Text::without_loss };
    let text = Text::new(model, wanted_format(model, path), options.normalizes).and_then(accept);
    let text = text.map_err(|error| error.in_file(path))?;
    let write = |writer: &mut dyn Write| match Container::wanted(model, path) {
        None => text.write(writer),
        #[cfg(feature = "zip")]
        Some(container) => {
            writer.write_all(&super::pack::pack(model, path, container, &text)?)?;
            Ok(writer.flush()?)
        }
        #[cfg(not(feature = "zip"))]
        Some(_) => {
            let message = "saving an archive needs the `zip` feature";
            Err(crate::diagnostic::Error::new(crate::diagnostic::ErrorKind::Format, message))
        }
    };
    replace(path, write).map_err(|error| error.while_being("written").in_file(path))?;
    Ok(text)
}
