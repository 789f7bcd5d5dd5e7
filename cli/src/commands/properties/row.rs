//! A value as a row of CSV or JSON.

use clap::ValueEnum;
use express_ifc::{Property, PropertyValue, storey_of, type_of};
use express_runtime::{Instance, Result, ValueRef};
use serde::ser::{Serialize, SerializeMap, Serializer};
use std::borrow::Cow;

/// The byte order mark tells a spreadsheet that this is UTF-8.
pub const CSV_HEADING: &str = "\u{feff}instance,global_id,entity,name,storey,type,set,property,value,measure,unit,inherited\r\n";

const IN_MEMORY: &str = "writing to memory cannot fail";

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum TableFormat {
    #[default]
    Csv,
    Json,
}

pub struct Rows {
    format: TableFormat,
    text: Vec<u8>,
}

/// What all of an object's rows begin with.
#[derive(serde::Serialize)]
struct Object<'m> {
    instance: u64,
    global_id: Option<&'m str>,
    entity: &'m str,
    name: Option<&'m str>,
    storey: Option<&'m str>,
    r#type: Option<&'m str>,
}

#[derive(serde::Serialize)]
struct Rest<'p> {
    set: Option<&'p str>,
    property: &'p str,
    value: Whole<'p>,
    measure: Option<&'p str>,
    unit: Option<String>,
    inherited: bool,
}

impl Rows {
    pub fn new(format: TableFormat) -> Self {
        Self { format, text: Vec::new() }
    }

    pub fn add(&mut self, instance: Instance<'_>, values: &[Property<'_>]) -> Result<()> {
        if values.is_empty() {
            return Ok(());
        }
        let object = Object {
            instance: instance.number(),
            global_id: text(Some(instance), "GlobalId"),
            entity: instance.entity_name(),
            name: text(Some(instance), "Name"),
            storey: text(storey_of(instance)?, "Name"),
            r#type: text(type_of(instance)?, "Name"),
        };
        let rows = values.iter().map(|property| Rest {
            set: property.set,
            property: &property.name,
            value: Whole(&property.value),
            measure: property.measure,
            unit: property.unit.map(|unit| unit.to_string()),
            inherited: property.is_inherited,
        });
        match self.format {
            TableFormat::Csv => self.add_csv(&object, rows),
            TableFormat::Json => self.add_json(&object, rows),
        }
        Ok(())
    }

    fn add_json<'p>(&mut self, object: &Object<'_>, rows: impl Iterator<Item = Rest<'p>>) {
        let mut beginning = serde_json::to_vec(object).expect(IN_MEMORY);
        beginning.pop();
        for row in rows {
            self.text.extend_from_slice(&beginning);
            // The two objects become one.
            let brace = self.text.len();
            serde_json::to_writer(&mut self.text, &row).expect(IN_MEMORY);
            self.text[brace] = b',';
            self.text.push(b'\n');
        }
    }

    fn add_csv<'p>(&mut self, object: &Object<'_>, rows: impl Iterator<Item = Rest<'p>>) {
        let mut writer =
            csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(&mut self.text);
        let number = object.instance.to_string();
        let beginning = [
            Some(&*number),
            object.global_id,
            Some(object.entity),
            object.name,
            object.storey,
            object.r#type,
        ]
        .map(cell);
        for row in rows {
            let rest = [
                cell(row.set),
                cell(Some(row.property)),
                value_cell(&row.value),
                cell(row.measure),
                cell(row.unit.as_deref()),
                cell(Some(if row.inherited { "true" } else { "false" })),
            ];
            writer
                .write_record(beginning.iter().chain(&rest).map(|cell| cell.as_bytes()))
                .expect(IN_MEMORY);
        }
    }

    pub fn finish(self) -> Vec<u8> {
        self.text
    }
}

fn text<'m>(instance: Option<Instance<'m>>, attribute: &str) -> Option<&'m str> {
    instance?.get(attribute).ok()?.as_str()
}

/// Text that a spreadsheet will not take for a formula.
fn cell(text: Option<&str>) -> Cow<'_, str> {
    let text = text.unwrap_or_default();
    let is_a_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if is_a_formula { format!("'{text}").into() } else { text.into() }
}

fn value_cell<'p>(value: &Whole<'p>) -> Cow<'p, str> {
    let json = match value.0.one().map(ValueRef::untyped) {
        Some(ValueRef::String(text)) => return cell(Some(text)),
        Some(one) => serde_json::to_string(&Plain(one)),
        None => serde_json::to_string(value),
    };
    // What is still quoted is an item or bits, which need no escape.
    match json.expect(IN_MEMORY) {
        json if json == "null" => "".into(),
        json if json.starts_with('"') => json.trim_matches('"').to_owned().into(),
        json => json.into(),
    }
}

struct Whole<'p>(&'p PropertyValue<'p>);

impl Serialize for Whole<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        fn list<'m>(values: &[ValueRef<'m>]) -> Option<Vec<Plain<'m>>> {
            (!values.is_empty()).then(|| values.iter().copied().map(Plain).collect())
        }
        match self.0 {
            PropertyValue::Enumerated(values) | PropertyValue::List(values) => {
                list(values).serialize(serializer)
            }
            PropertyValue::Bounded { lower, upper, set_point } => {
                let bounds = [("lower", lower), ("upper", upper), ("set_point", set_point)];
                serializer.collect_map(bounds.map(|(name, value)| (name, Plain(*value))))
            }
            PropertyValue::Table { defining, defining_unit, defined } => {
                let mut table = serializer.serialize_map(None)?;
                table.serialize_entry("defining", &list(defining))?;
                table.serialize_entry(
                    "defining_unit",
                    &defining_unit.map(|unit| unit.to_string()),
                )?;
                table.serialize_entry("defined", &list(defined))?;
                table.end()
            }
            other => other.one().map(Plain).serialize(serializer),
        }
    }
}

/// A value without the name of its type.
struct Plain<'m>(ValueRef<'m>);

impl Serialize for Plain<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.untyped() {
            ValueRef::Integer(integer) => serializer.serialize_i64(integer),
            ValueRef::Real(real) => serializer.serialize_f64(real),
            ValueRef::Enumeration(item @ ("T" | "F")) => serializer.serialize_bool(item == "T"),
            ValueRef::Enumeration("U") => serializer.serialize_str("UNKNOWN"),
            ValueRef::String(text) | ValueRef::Enumeration(text) => serializer.serialize_str(text),
            ValueRef::Binary(bits) => serializer.serialize_str(
                &bits.iter().map(|bit| if bit { '1' } else { '0' }).collect::<String>(),
            ),
            ValueRef::Instance(instance) => serializer.collect_map([("ref", instance.number())]),
            ValueRef::List(values) => serializer.collect_seq(values.iter().map(Plain)),
            _ => serializer.serialize_none(),
        }
    }
}
