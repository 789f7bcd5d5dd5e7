//! The IFC layer, on small models that are written out here.

mod authoring;
mod elements;
mod global_ids;
mod ids;
mod importing;
mod random;
mod reading;
mod releases;
mod reusing;
mod setting;
mod sheets;
mod templates;
mod units;

use express_ifc::Properties;
use express_runtime::{AnyModel, Id, ReadOptions, View};

/// In `data`, `@12` is a GlobalId that ends in 12.
fn open(schema: &str, data: &str) -> AnyModel {
    let mut pieces = data.split('@');
    let mut data = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let digits = piece.bytes().take_while(u8::is_ascii_digit).count();
        data += &format!("'{:0>22}'{}", &piece[..digits], &piece[digits..]);
    }
    let text = format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
         FILE_NAME('','2026-01-01T00:00:00',(''),(''),'','','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    );
    let schemas = [&ifc4x3::SCHEMA, &ifc4::SCHEMA, &ifc2x3::SCHEMA];
    AnyModel::from_bytes(text, &schemas, &ReadOptions::new()).unwrap()
}

fn id(model: &AnyModel, number: u64) -> Id {
    model.find(number).unwrap().instance_id()
}

fn text(model: &AnyModel) -> String {
    let mut bytes = Vec::new();
    model.write_to(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// Each of an object's plain values as `Set.Name = value unit`.
fn values(model: &AnyModel, object: Id) -> Vec<String> {
    let all = Properties::new(model).unwrap().of(model.instance(object).unwrap()).unwrap();
    let line = |property: &express_ifc::Property<'_>| {
        let value = property.value.one().map_or("…".to_owned(), |one| one.to_string());
        let unit = property.unit.map(|unit| format!(" {unit}")).unwrap_or_default();
        format!("{}.{} = {value}{unit}", property.set.unwrap_or_default(), property.name)
    };
    all.iter().map(line).collect()
}

#[track_caller]
fn assert_valid(model: &AnyModel) {
    let report = express_ifc::validator(model.schema()).validate(model);
    assert!(report.findings().is_empty(), "{report}");
}

#[track_caller]
fn assert_has(text: impl ToString, part: &str) {
    let text = text.to_string();
    assert!(text.contains(part), "`{part}` is not in:\n{text}");
}
