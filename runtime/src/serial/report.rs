//! `Serialize` for reports, with the fields of their JSON. A test holds the two together.

use crate::diagnostic::{Finding, Identity};
use crate::validate::{Report, Specification};
use serde::ser::{Serialize, SerializeMap, Serializer};

/// As [`Report::json`], without the `file`.
impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map =
            serializer.serialize_map(Some(5 + usize::from(!self.specifications().is_empty())))?;
        map.serialize_entry("schema", self.schema.name())?;
        map.serialize_entry("instances", &self.instances)?;
        map.serialize_entry("complete", &self.complete)?;
        map.serialize_entry("rules", &format!("{:?}", self.schema.rules()).to_lowercase())?;
        if !self.specifications().is_empty() {
            map.serialize_entry("specifications", self.specifications())?;
        }
        map.serialize_entry("findings", self.findings())?;
        map.end()
    }
}

impl Serialize for Specification {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(6))?;
        map.serialize_entry("name", &self.name)?;
        map.serialize_entry("rule", &self.rule)?;
        map.serialize_entry("status", &self.verdict.to_string())?;
        map.serialize_entry("applicable", &self.applicable)?;
        map.serialize_entry("failed", &self.failed)?;
        map.serialize_entry("not_evaluated", &self.not_evaluated)?;
        map.end()
    }
}

impl Serialize for Finding {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let entries =
            15 + usize::from(self.explanation.is_some()) + usize::from(self.file.is_some());
        let mut map = serializer.serialize_map(Some(entries))?;
        map.serialize_entry("severity", &self.severity.to_string())?;
        map.serialize_entry("kind", &self.kind.to_string())?;
        map.serialize_entry("code", self.code)?;
        map.serialize_entry("rule", &self.rule())?;
        map.serialize_entry("instance", &self.instance)?;
        map.serialize_entry("entity", &self.entity())?;
        map.serialize_entry("attribute", &self.attribute)?;
        map.serialize_entry("line", &self.line())?;
        map.serialize_entry("column", &self.column())?;
        map.serialize_entry("message", self.message())?;
        map.serialize_entry("count", &self.count)?;
        map.serialize_entry("identity", &self.identity())?;
        map.serialize_entry("related", self.related())?;
        map.serialize_entry("rule_text", &self.rule_text)?;
        if let Some(sentence) = self.explanation.as_deref() {
            map.serialize_entry("explanation", sentence)?;
        }
        if let Some(file) = self.file() {
            map.serialize_entry("file", file)?;
        }
        map.serialize_entry("waiver", &self.waiver())?;
        map.end()
    }
}

impl Serialize for Identity {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(4))?;
        map.serialize_entry("instance", &self.number)?;
        map.serialize_entry("entity", self.entity())?;
        map.serialize_entry("line", &self.line())?;
        map.serialize_entry("values", &IdentifyingValues(self))?;
        map.end()
    }
}

struct IdentifyingValues<'a>(&'a Identity);

impl Serialize for IdentifyingValues<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.values())
    }
}
