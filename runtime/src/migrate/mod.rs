//! Takes a model to another schema.
//!
//! Every value of the old model is in the result, went into a value that is, was declared by the
//! mapping to say nothing, or is a loss in the report.

mod account;
mod alike;
mod carrier;
mod datum;
mod export;
mod findings;
mod fit;
mod forecast;
mod header;
mod layout;
mod leaves;
mod load;
mod migrated;
mod plan;
mod recipe;
mod record;
mod samples;
mod step;
mod versions;

pub use forecast::{FieldSource, Forecast, RecordForecast, RecordOutcome};
pub use migrated::Migrated;
pub use samples::{Assumptions, Misfit, MisfitKind, ValueKind};
pub(crate) use versions::open_migrated;

use crate::diagnostic::{Error, ErrorKind, Finding, FindingKind, Result};
use crate::part21::write_preserved;
use crate::schema::{Mapping, Schema};
use crate::store::AnyModel;
use crate::validate::{Report, Validator};

impl AnyModel {
    /// This model in the schema `to`, by way of `mappings` in their order. With none, the two
    /// schemas alone say what becomes of each value.
    ///
    /// Instances keep their numbers, and the records that need no change their text.
    ///
    /// # Errors
    /// If the model is incomplete, records that it has been migrated already, or the mappings do
    /// not lead from its schema to `to`. Also if they compute more values than the limit.
    pub fn migrate(&self, to: &'static Schema, mappings: &[&Mapping]) -> Result<Migrated> {
        self.require_complete()?;
        let by_name = Mapping::new(self.schema, to, &[], &[]);
        let mappings = if mappings.is_empty() { &[&by_name] } else { mappings };
        let starts = [self.schema].into_iter().chain(mappings.iter().map(|mapping| mapping.to));
        let ends = mappings.iter().map(|mapping| mapping.from).chain([to]);
        if let Some((has, needs)) =
            starts.zip(ends).find(|(has, needs)| !has.is_same_version(needs))
        {
            let other = if has.name() == needs.name() { "another version of " } else { "" };
            let message = format!("the mappings do not join up: {has:?} meets {other}{needs:?}");
            return Err(Error::new(ErrorKind::Schema, message));
        }

        header::refuse_if_migrated(self, mappings)?;

        let mut findings = Vec::new();
        let mut omitted = account::Omitted::default();
        let mut latest = self.as_read_with(mappings[0].from)?;
        let route: Vec<&'static Schema> = mappings.iter().map(|mapping| mapping.from).collect();
        for (index, mapping) in mappings.iter().enumerate() {
            let old = latest.as_ref().unwrap_or(self);
            let next = route.get(index + 1).copied().unwrap_or(to);
            let mut found = Vec::new();
            let header = header::migrated(old, mapping, next, &route, &mut found);
            let result = step::step(old, mapping, next, &header, &mut found, &mut omitted)?;
            for finding in found.iter_mut().filter(|_| latest.is_some()) {
                findings::place_in(self, finding);
            }
            findings.append(&mut found);
            findings.extend(mapping.warnings.iter().map(|warning| {
                Finding::warning(FindingKind::Convention, "ambiguous-mapping", *warning)
            }));
            findings.extend(header::warn_if_unmarked(mapping));
            latest = Some(result);
        }
        let model = latest.expect("there is a step");
        findings.extend(omitted.summary());
        findings.extend(findings::compared(self, &model, mappings));
        // The result no longer shows that the file was read as what it did not name.
        let is_of_its_schema = |finding: &&Finding| finding.code.starts_with("schema-");
        findings.extend(self.diagnostics().iter().filter(is_of_its_schema).cloned());
        if self.is_signed() {
            let message = "the SIGNATURE is kept, but is stale: it is of the text as it was";
            findings.push(Finding::warning(FindingKind::Header, "stale-signature", message));
        }

        let mut report = Report::new(&Validator::empty(self.schema), self, findings);
        report.schema = to;
        report.instances = model.len();
        Ok(Migrated { model, report, route })
    }

    /// A copy with no edits and with these very tables, unless it is that already.
    fn as_read_with(&self, schema: &'static Schema) -> Result<Option<AnyModel>> {
        let has_new_rows = self.rows.len() > self.origin.rows as usize;
        if self.is_untouched() && !has_new_rows && std::ptr::eq(self.schema, schema) {
            return Ok(None);
        }
        let mut text = Vec::new();
        write_preserved(self, &mut text)?;
        self.read_as(schema, text).map(Some)
    }
}
