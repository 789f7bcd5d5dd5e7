//! The HEADER section, as fields.

use super::clock::{Moment, seconds_now};
use super::{AnyModel, ValueRef, Values};
use crate::schema::Schema;
use crate::value::Value;

/// The three records that every HEADER section has.
///
/// A field that the file lacks, or gives a value of the wrong type, is empty here. It is reported
/// by validation and saved as it was, unless it is changed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// What the file holds. IFC puts its view definition here.
    pub description: Vec<String>,
    /// The edition and conformance class of Part 21, such as `2;1`.
    pub implementation_level: String,
    /// The name of the file.
    pub name: String,
    /// When it was written, in ISO 8601.
    pub time_stamp: String,
    /// Who wrote it.
    pub author: Vec<String>,
    /// Whom they work for.
    pub organization: Vec<String>,
    /// The software that wrote the file.
    pub preprocessor_version: String,
    /// The software that the data came from.
    pub originating_system: String,
    /// Who approved sending it.
    pub authorization: String,
    /// The schemas, each perhaps with an object identifier.
    pub schema_identifiers: Vec<String>,
}

pub(crate) enum HeaderField<'a> {
    Text(&'a mut String),
    List(&'a mut Vec<String>),
}

/// The keyword of a header record, and its fields by name.
pub(crate) type HeaderRecord<'a> = (&'static str, Vec<(&'static str, HeaderField<'a>)>);

impl Header {
    pub(crate) fn new(schema: &Schema) -> Self {
        Self {
            time_stamp: Moment::at(seconds_now()).to_string(),
            preprocessor_version: env!("CARGO_PKG_NAME").to_owned(),
            ..Self::blank(schema)
        }
    }

    /// The least that is valid.
    pub(crate) fn blank(schema: &Schema) -> Self {
        Self {
            description: vec![String::new()],
            implementation_level: "2;1".to_owned(),
            author: vec![String::new()],
            organization: vec![String::new()],
            schema_identifiers: vec![
                schema.marked_identifier(&[]).unwrap_or_else(|| schema.name().to_ascii_uppercase()),
            ],
            ..Self::default()
        }
    }

    pub(crate) fn records(&mut self) -> [HeaderRecord<'_>; 3] {
        use HeaderField::{List, Text};
        let description = vec![
            ("description", List(&mut self.description)),
            ("implementation_level", Text(&mut self.implementation_level)),
        ];
        let name = vec![
            ("name", Text(&mut self.name)),
            ("time_stamp", Text(&mut self.time_stamp)),
            ("author", List(&mut self.author)),
            ("organization", List(&mut self.organization)),
            ("preprocessor_version", Text(&mut self.preprocessor_version)),
            ("originating_system", Text(&mut self.originating_system)),
            ("authorization", Text(&mut self.authorization)),
        ];
        let schema = vec![("schema_identifiers", List(&mut self.schema_identifiers))];
        [("FILE_DESCRIPTION", description), ("FILE_NAME", name), ("FILE_SCHEMA", schema)]
    }
}

impl HeaderField<'_> {
    /// Takes what text there is, even a bare string where a list belongs.
    pub fn read(&mut self, value: ValueRef<'_>) {
        match (self, value) {
            (Self::Text(field), ValueRef::String(text)) => text.clone_into(field),
            (Self::List(field), ValueRef::String(text)) => field.push(text.to_owned()),
            (Self::List(field), ValueRef::List(values)) => {
                field.extend(values.iter().filter_map(ValueRef::as_str).map(str::to_owned));
            }
            _ => {}
        }
    }

    pub fn to_value(&self) -> Value {
        match self {
            Self::Text(text) => text.as_str().into(),
            Self::List(texts) => Vec::clone(texts).into(),
        }
    }
}

/// Whether a record with this keyword may follow the three that are required.
pub(crate) fn is_optional_header_record(keyword: &str) -> bool {
    let standard = ["SCHEMA_POPULATION", "FILE_POPULATION", "SECTION_LANGUAGE", "SECTION_CONTEXT"];
    keyword.starts_with('!') || standard.contains(&keyword)
}

/// The name in a schema identifier such as `AUTOMOTIVE_DESIGN { 1 0 10303 214 }`.
pub(crate) fn schema_name(identifier: &str) -> &str {
    identifier.split('{').next().unwrap_or_default().trim()
}

impl AnyModel {
    /// The values of the first header record with this keyword, and its offset.
    pub(crate) fn header_record(&self, keyword: &str) -> Option<(Values<'_>, usize)> {
        let (_, record, layout) =
            self.origin.header_records.iter().find(|(name, ..)| name == keyword)?;
        let segment = &self.origin.header_values;
        Some((Values { model: self, segment, cells: segment.values(*record) }, layout.start))
    }

    pub(crate) fn typed_header(&self) -> Header {
        let mut header = Header::default();
        for (keyword, fields) in header.records() {
            let values =
                self.header_record(keyword).into_iter().flat_map(|(values, _)| values.iter());
            for ((_, mut field), value) in fields.into_iter().zip(values) {
                field.read(value);
            }
        }
        header
    }
}
