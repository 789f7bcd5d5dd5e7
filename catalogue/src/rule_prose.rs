//! What each schema's prose says of its rules, for findings.

use crate::tables::from_tables;
use express_codegen::Error;
use express_runtime::Report;
use express_runtime::schema::Schema;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

type ByRule = BTreeMap<String, Arc<str>>;

#[derive(Default)]
pub struct RuleProse {
    /// By the address of the schema's tables.
    known: Mutex<BTreeMap<usize, Arc<ByRule>>>,
}

impl RuleProse {
    /// Those of its remarks, and of the docs.
    pub fn read(
        schema: express_codegen::Schema,
        docs: Option<&Path>,
    ) -> Result<(express_codegen::Schema, ByRule), Error> {
        let schema = match docs {
            Some(folder) => schema.with_docs(folder)?,
            None => schema,
        };
        let sentences =
            schema.rule_sentences().into_iter().map(|(rule, text)| (rule, text.into())).collect();
        Ok((schema, sentences))
    }

    pub fn keep(&self, schema: &'static Schema, sentences: ByRule) {
        self.known
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(address(schema), sentences.into());
    }

    pub fn explain(
        &self,
        schema: &'static Schema,
        docs: Option<&Path>,
        report: &mut Report,
    ) -> Result<(), Error> {
        let known = || {
            self.known.lock().unwrap_or_else(PoisonError::into_inner).get(&address(schema)).cloned()
        };
        if known().is_none() && docs.is_some() {
            self.keep(schema, Self::read(from_tables(schema.name(), schema)?, docs)?.1);
        }
        if let Some(sentences) = known() {
            report.explain(|rule| sentences.get(rule).cloned());
        }
        Ok(())
    }
}

fn address(schema: &'static Schema) -> usize {
    std::ptr::from_ref(schema).addr()
}
