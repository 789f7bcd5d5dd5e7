//! Takes a model to another schema.
//!
//! Every value of the old model is in the result, was read by the mapping for a value that is, was
//! declared by the mapping to say nothing, or is a loss in the report.

mod alike;
mod carrier;
mod datum;
mod findings;
mod fit;
mod layout;
mod load;
mod migrated;
mod plan;
mod recipe;
mod record;
mod step;
mod versions;

pub use migrated::Migrated;
pub(crate) use versions::open_migrated;

use crate::diagnostic::{Error, ErrorKind, Finding, FindingKind, Result};
use crate::part21::write_preserved;
use crate::schema::{EntityType, Mapping, NamedType, Schema};
use crate::store::AnyModel;
use crate::validate::{Report, Validator};

impl AnyModel {
    /// This model in the schema `to`, by way of `mappings` in their order. With none, the two
    /// schemas alone say what becomes of each value.
    ///
    /// Instances keep their numbers, and the records that need no change their text.
    ///
    /// # Errors
    /// If the model is incomplete, or the mappings do not lead from its schema to `to`.
    pub fn migrate(&self, to: &'static Schema, mappings: &[&Mapping]) -> Result<Migrated> {
        self.require_complete()?;
        let by_name = Mapping::new(self.schema, to, &[], &[]);
        let mappings = if mappings.is_empty() { &[&by_name] } else { mappings };
        let starts = [self.schema].into_iter().chain(mappings.iter().map(|mapping| mapping.to));
        let ends = mappings.iter().map(|mapping| mapping.from).chain([to]);
        if let Some((has, needs)) = starts.zip(ends).find(|(has, needs)| !is_same(has, needs)) {
            let other = if has.name() == needs.name() { "another version of " } else { "" };
            let message = format!("the mappings do not join up: {has:?} meets {other}{needs:?}");
            return Err(Error::new(ErrorKind::Schema, message));
        }

        let mut findings = Vec::new();
        let mut latest = self.as_read_with(mappings[0].from)?;
        for (index, mapping) in mappings.iter().enumerate() {
            let next = mappings.get(index + 1).map_or(to, |later| later.from);
            let mut losses = Vec::new();
            let result = step::step(latest.as_ref().unwrap_or(self), mapping, next, &mut losses)?;
            for loss in losses.iter_mut().filter(|_| latest.is_some()) {
                findings::place_in(self, loss);
            }
            findings.append(&mut losses);
            latest = Some(result);
        }
        let model = latest.expect("there is a step");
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
        Ok(Migrated { model, report })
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

/// A schema may be compiled into several crates, and loaded too.
fn is_same(a: &Schema, b: &Schema) -> bool {
    let outline = |schema: &Schema| {
        let of_entity = |entity: &&EntityType| {
            let attributes = entity.own_attributes().iter();
            let typed = attributes.map(|attribute| format!("{attribute:?} {}", attribute.ty()));
            format!("{entity:?} {:?} {:?}", entity.supertypes(), typed.collect::<Vec<_>>())
        };
        let of_type = |named: &&NamedType| format!("{named:?} {:?}", named.underlying());
        let entities = schema.entities().iter().map(of_entity);
        entities.chain(schema.types().iter().map(of_type)).collect::<Vec<_>>()
    };
    std::ptr::eq(a, b) || a.name() == b.name() && outline(a) == outline(b)
}
