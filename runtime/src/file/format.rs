//! Gives a model's text in either format, with what that loses.

use crate::diagnostic::{Error, ErrorKind, Finding, Result, Severity};
use crate::part21::{write_normalized, write_preserved};
use crate::store::AnyModel;
use std::io::Write;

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
    /// For XML that is not as it was read.
    plan: Option<XmlPlan>,
    /// Whether it is just what was read.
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
            plan: None,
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
            let (plan, mut findings) = XmlPlan::new(model)?;
            text.plan = Some(plan);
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
        match &self.plan {
            Some(_) => Format::Xml,
            None if self.is_as_read => Format::as_read(self.model),
            None => Format::Part21,
        }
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
        let origin = &self.model.origin;
        let source = origin.xml.as_ref().filter(|_| self.is_as_read);
        let plain = |writer: &mut dyn Write| match source {
            Some(xml) => {
                writer.write_all(xml.bytes.as_deref().unwrap_or(xml.text.as_bytes()))?;
                Ok(writer.flush()?)
            }
            None => write_preserved(self.model, writer),
        };
        match (&self.plan, source.map_or(origin.packaging.utf16, |xml| xml.utf16)) {
            (Some(plan), _) => plan.write(self.model, writer),
            _ if self.normalize => write_normalized(self.model, writer),
            (_, Some(utf16)) => utf16.encode_writes(writer, plain),
            (_, None) => plain(writer),
        }
    }
}

#[cfg(feature = "xml")]
use super::xml::XmlPlan;

#[cfg(not(feature = "xml"))]
enum XmlPlan {}

#[cfg(not(feature = "xml"))]
impl XmlPlan {
    fn new(_: &AnyModel) -> Result<(Self, Vec<Finding>)> {
        Err(Error::new(ErrorKind::Format, "saving XML needs the `xml` feature"))
    }

    fn write(&self, _: &AnyModel, _: &mut dyn Write) -> Result<()> {
        match *self {}
    }
}
