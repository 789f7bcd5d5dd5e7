//! Invariant: XML that is written reads back as the model, or each difference is a loss.
//!
//! One instance of each kind is written and read back, and all of a kind that loses something.

use super::{MAX_BYTES, read, too_large};
use crate::diagnostic::{Error, ErrorKind, Finding, FindingKind, Result};
use crate::file::ReadOptions;
use crate::schema::NO_SCHEMA;
use crate::store::{AnyModel, Packaging};
use crate::xml::{self, Kinds, Layout, SpeltOut};
use foldhash::HashSet;
use std::io::Write;

/// How a model is written as XML.
pub(in crate::file) struct XmlPlan {
    layout: Layout,
    spelt_out: SpeltOut,
}

/// What came of writing some rows and reading them back.
struct Trial {
    losses: Vec<Finding>,
    lost: SpeltOut,
    others: Vec<Finding>,
}

impl XmlPlan {
    /// With an error for what the XML will not hold, and a warning for what it holds against its XSD.
    pub fn new(model: &AnyModel) -> Result<(Self, Vec<Finding>)> {
        if std::ptr::eq(model.schema, &NO_SCHEMA) {
            let message = "writing XML needs the model's schema; `--exp SCHEMA` gives it";
            return Err(Error::new(ErrorKind::Schema, message));
        }
        let layout = Layout::for_writing(model.schema)?;
        let mut plan = Self { layout, spelt_out: SpeltOut::default() };
        let kinds = Kinds::of(model, &plan.layout);
        let samples = kinds.samples(&HashSet::default());
        let mut trial = plan.try_rows(model, &samples)?;
        let rows = kinds.samples(&trial.losses.iter().filter_map(|loss| loss.row).collect());
        if rows.len() > samples.len() {
            trial = plan.try_rows(model, &rows)?;
        }

        plan.spelt_out = std::mem::take(&mut trial.lost);
        plan.spelt_out.retain(|&(row, _), attribute| {
            plan.layout.has_a_fuller_form(model.at(row).shape(), attribute)
        });
        if !plan.spelt_out.is_empty() {
            trial = plan.try_rows(model, &rows)?;
        }
        let mut findings = [trial.losses, trial.others].concat();
        if !model.origin.kept_sections.is_empty() {
            findings.push(loss("ANCHOR, REFERENCE or SIGNATURE sections"));
        }
        if model.origin.header_records.len() > 3 {
            findings.push(loss("header records beyond the three that are required"));
        }
        Ok((plan, findings))
    }

    fn try_rows(&self, model: &AnyModel, rows: &[u32]) -> Result<Trial> {
        let written = with_their_targets(model, rows);
        let (text, mut others) = xml::write_rows(model, &written, &self.layout, &self.spelt_out);
        let mut options = ReadOptions::new().ignore_schema_name(true);
        options.workers = model.workers.quiet();
        let read_back = read(text.into_bytes(), Packaging::default(), &[model.schema], &options)?;
        others.extend(read_back.damage().map(|damage| loss(&format!("it: {}", damage.message()))));
        let (losses, lost) = xml::differences(model, rows, &read_back);
        Ok(Trial { losses, lost, others })
    }

    /// It writes nothing that is too large to be opened again.
    pub fn write(&self, model: &AnyModel, writer: &mut dyn Write) -> Result<()> {
        let mut length = 0;
        xml::write_whole(model, &self.layout, &self.spelt_out, &mut |text| {
            length += text.len() as u64;
            if length > MAX_BYTES {
                return Err(too_large());
            }
            Ok(writer.write_all(text.as_bytes())?)
        })?;
        Ok(writer.flush()?)
    }
}

/// A reference needs its target, and an attribute that is dropped is written in it.
fn with_their_targets(model: &AnyModel, rows: &[u32]) -> Vec<u32> {
    let mut is_wanted = vec![false; model.rows.len()];
    // What is misread as an instance gets a number after the highest, which a message then shows.
    let written =
        model.live_rows(model.all_rows()).filter(|row| !model.shape(*row).entities.is_empty());
    if let Some(highest) = written.max_by_key(|row| model.number(*row)) {
        is_wanted[highest as usize] = true;
    }
    for &row in rows {
        is_wanted[row as usize] = true;
        let record = model.record(row);
        for &value in record.values {
            record.segment.each_reference(value, &mut |number| {
                if let Some(target) = model.numbers.row(number) {
                    is_wanted[target as usize] = true;
                }
            });
        }
    }
    model.all_rows().filter(|row| is_wanted[*row as usize]).collect()
}

fn loss(what: &str) -> Finding {
    Finding::error(FindingKind::Structure, "loss", format!("XML cannot hold {what}"))
}
