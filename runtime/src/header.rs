use crate::schema::Schema;
use crate::{Value, ValueRef};
use std::time::SystemTime;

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

pub(crate) enum Field<'a> {
    Text(&'a mut String),
    List(&'a mut Vec<String>),
}

/// The keyword of a header record, and its fields by name.
pub(crate) type HeaderRecord<'a> = (&'static str, Vec<(&'static str, Field<'a>)>);

impl Header {
    pub(crate) fn new(schema: &Schema) -> Self {
        let blank = || vec![String::new()];
        Self {
            description: blank(),
            implementation_level: "2;1".to_owned(),
            time_stamp: now(),
            author: blank(),
            organization: blank(),
            preprocessor_version: env!("CARGO_PKG_NAME").to_owned(),
            schema_identifiers: vec![schema.name().to_ascii_uppercase()],
            ..Self::default()
        }
    }

    pub(crate) fn records(&mut self) -> [HeaderRecord<'_>; 3] {
        use Field::{List, Text};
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

impl Field<'_> {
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

fn now() -> String {
    // Bare WebAssembly has no clock, and asking for the time there panics.
    let has_clock = !cfg!(all(target_family = "wasm", target_os = "unknown"));
    let elapsed = has_clock.then(|| SystemTime::UNIX_EPOCH.elapsed().ok()).flatten();
    time_stamp(elapsed.map_or(0, |elapsed| elapsed.as_secs()))
}

fn time_stamp(seconds: u64) -> String {
    let (mut days, mut year, mut month) = (seconds / 86_400, 1970_u64, 1);
    loop {
        let leap = year.is_multiple_of(4) && !year.is_multiple_of(100) || year.is_multiple_of(400);
        let length = [31, 28 + u64::from(leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1];
        if days < length {
            let (hour, minute, second) = (seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
            return format!(
                "{year}-{month:02}-{:02}T{hour:02}:{minute:02}:{second:02}+00:00",
                days + 1
            );
        }
        days -= length;
        (year, month) = if month == 12 { (year + 1, 1) } else { (year, month + 1) };
    }
}

#[test]
fn time_stamps_know_leap_years() {
    assert_eq!(time_stamp(0), "1970-01-01T00:00:00+00:00");
    assert_eq!(time_stamp(1_709_251_199), "2024-02-29T23:59:59+00:00");
}
