//! Invariant: XML that is written reads back as the model, or each difference is a loss.

use super::read;
use crate::diagnostic::{Error, ErrorKind, Finding, FindingKind, Result};
use crate::file::ReadOptions;
use crate::schema::NO_SCHEMA;
use crate::store::{AnyModel, Packaging, XmlSource};
use crate::xml::{self, Layout, SpeltOut};
use std::sync::Arc;

/// The model as XML, with an error for what that does not hold, and a warning for what it holds
/// against its XSD.
pub(in crate::file) fn write(model: &AnyModel) -> Result<(Arc<XmlSource>, Vec<Finding>)> {
    if std::ptr::eq(model.schema, &NO_SCHEMA) {
        let message = "writing XML needs the model's schema; `--exp SCHEMA` gives it";
        return Err(Error::new(ErrorKind::Schema, message));
    }
    let layout = Layout::for_writing(model.schema)?;
    let mut options = ReadOptions::new().ignore_schema_name(true);
    options.workers = model.workers.quiet();
    let attempt = |spelt_out: &SpeltOut| -> Result<_> {
        let (text, warnings) = xml::write(model, &layout, spelt_out);
        let read_back = read(text.into_bytes(), Packaging::default(), &[model.schema], &options)?;
        let (losses, lost) = xml::differences(model, &read_back);
        let mut findings = [losses, warnings].concat();
        findings
            .extend(read_back.damage().map(|damage| loss(&format!("it: {}", damage.message()))));
        Ok((read_back.origin.xml.clone().expect("it was read from XML"), findings, lost))
    };

    let (mut source, mut findings, mut lost) = attempt(&SpeltOut::default())?;
    lost.retain(|&(row, _), attribute| layout.has_a_fuller_form(model.at(row).shape(), attribute));
    if !lost.is_empty() {
        drop(source);
        (source, findings, _) = attempt(&lost)?;
    }
    if !model.origin.kept_sections.is_empty() {
        findings.push(loss("ANCHOR, REFERENCE or SIGNATURE sections"));
    }
    if model.origin.header_records.len() > 3 {
        findings.push(loss("header records beyond the three that are required"));
    }
    Ok((source, findings))
}

fn loss(what: &str) -> Finding {
    Finding::error(FindingKind::Structure, "loss", format!("XML cannot hold {what}"))
}
