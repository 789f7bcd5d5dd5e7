//! Gives a model's text in either format, with what that loses.

use crate::diagnostic::{Error, ErrorKind, Finding, Result, Severity};
use crate::part21::{write_normalized, write_preserved};
use crate::store::{AnyModel, XmlSource};
use std::io::Write;
use std::sync::Arc;

/// How many losses an error lists.
const MOST_NAMED: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Part21,
    Xml,
}

impl Format {
    pub fn as_read(model: &AnyModel) -> Self {
        if model.origin.xml.is_some() { Self::Xml } else { Self::Part21 }
    }
}

/// A model, ready to be written.
pub(super) struct Text<'m> {
    model: &'m AnyModel,
    normalize: bool,
    xml: Option<Arc<XmlSource>>,
    /// Whether it is just what was read.
    #[cfg_attr(
        not(feature = "zip"),
        expect(dead_code, reason = "only an archive has a use for it")
    )]
    pub is_as_read: bool,
    pub losses: Vec<Finding>,
    /// Of what is kept against the XSD, or changed in the header.
    pub warnings: Vec<Finding>,
}

impl<'m> Text<'m> {
    pub fn new(model: &'m AnyModel, format: Format, normalize: bool) -> Result<Self> {
        let source = model.origin.xml.as_ref();
        let is_as_read = !normalize && format == Format::as_read(model) && model.is_untouched();
        let mut text = Self {
            model,
            normalize,
            xml: source.filter(|_| is_as_read).cloned(),
            is_as_read,
            losses: Vec::new(),
            warnings: Vec::new(),
        };
        if is_as_read || source.is_none() && format == Format::Part21 {
            return Ok(text);
        }
        if let Some(damage) = model.damage() {
            let message = format!("this would lose the text that could not be read, from {damage}");
            return Err(Error::new(damage.kind(), message));
        }
        text.losses.extend(model.first_left_out().cloned());
        if format == Format::Xml {
            let (xml, mut findings) = write_xml(model)?;
            text.xml = Some(xml);
            text.losses
                .extend(findings.extract_if(.., |finding| finding.severity == Severity::Error));
            text.warnings = findings;
        }
        for finding in text.losses.iter_mut().chain(&mut text.warnings) {
            model.origin.locate(finding);
        }
        Ok(text)
    }

    #[cfg(feature = "zip")]
    pub fn format(&self) -> Format {
        if self.xml.is_some() { Format::Xml } else { Format::Part21 }
    }

    pub fn without_loss(self) -> Result<Self> {
        if self.losses.is_empty() {
            return Ok(self);
        }
        let mut message = "nothing was written, since this would be lost:".to_owned();
        for loss in self.losses.iter().take(MOST_NAMED) {
            let line = loss.to_string();
            message += &format!("\n  {}", line.strip_prefix("error: ").unwrap_or(&line));
        }
        if let Some(more @ 1..) = self.losses.len().checked_sub(MOST_NAMED) {
            message += &format!("\n  and {more} more");
        }
        Err(Error::new(ErrorKind::Loss, message))
    }

    pub fn write(&self, writer: &mut dyn Write) -> Result<()> {
        let plain = |writer: &mut dyn Write| match &self.xml {
            Some(xml) => {
                writer.write_all(xml.bytes.as_deref().unwrap_or(xml.text.as_bytes()))?;
                Ok(writer.flush()?)
            }
            None => write_preserved(self.model, writer),
        };
        match self.xml.as_ref().map_or(self.model.origin.packaging.utf16, |source| source.utf16) {
            _ if self.normalize && self.xml.is_none() => write_normalized(self.model, writer),
            Some(utf16) => utf16.encode_writes(writer, plain),
            None => plain(writer),
        }
    }
}

#[cfg(feature = "xml")]
use super::xml::write as write_xml;

#[cfg(not(feature = "xml"))]
fn write_xml(_: &AnyModel) -> Result<(Arc<XmlSource>, Vec<Finding>)> {
    Err(Error::new(ErrorKind::Format, "saving XML needs the `xml` feature"))
}
