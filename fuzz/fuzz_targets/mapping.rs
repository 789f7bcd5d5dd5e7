//! Any bytes give an error, or a mapping that can be compared and that migrates a model.
//!
//! Each mapping that passes its check lives until the program ends, so run it with a time limit.
#![no_main]

use express_codegen::{Config, Mapping, Schema, Source};
use express_runtime::{AnyModel, ReadOptions};
use std::sync::LazyLock;

const SCHEMAS: [&str; 2] = [
    include_str!("../../tests/integration/schemas/depot/old.exp"),
    include_str!("../../tests/integration/schemas/depot/new.exp"),
];
const MODEL: &str =
    "ISO-10303-21;HEADER;FILE_DESCRIPTION(('a'),'2;1');FILE_SCHEMA(('DEPOT'));ENDSEC;
    DATA;#1=CRATE('a',1.,.SPOILT.,'small');#2=BARREL('b',1.,.FINE.,$);#3=BUNDLE((#1,#2));
    #4=SHELF((#1,#3),'Ada');ENDSEC;END-ISO-10303-21;";

fn load(text: &str) -> Schema {
    Schema::from_sources([Source::new("depot.exp", text)], None).unwrap()
}

static TABLES: LazyLock<[&express_runtime::schema::Schema; 2]> =
    LazyLock::new(|| SCHEMAS.map(|text| Config::new().interpret(load(text)).unwrap()));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [old, new] = SCHEMAS.map(load);
    let mapping = match Mapping::from_source(&Source::decode("fuzz.map", bytes), &old, &new) {
        Ok(mapping) => mapping,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    drop(old.mapping_skeleton(&new, Some(&mapping)));
    let [from, to] = *TABLES;
    let model = AnyModel::from_bytes(MODEL, &[from], &ReadOptions::new()).unwrap();
    if let Ok(migrated) = model.migrate(to, &[mapping.interpret(from, to).unwrap()]) {
        assert!(migrated.accept_loss().into_model().unwrap().is_complete());
    }
});
