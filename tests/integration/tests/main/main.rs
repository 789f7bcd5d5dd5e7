//! One binary, since linking is the slow step.

mod archives;
mod checking;
mod conversions;
mod corners;
mod editing;
mod findings;
mod generating;
mod grammar;
mod graph_edits;
mod guards;
mod hooks;
mod inheritance;
mod inspecting;
mod language;
mod loading;
mod migrating;
mod peer_disputes;
mod properties;
mod prose;
mod public_ids;
mod public_models;
mod public_prose;
mod public_removals;
mod public_schemas;
mod public_templates;
mod random_models;
mod random_updates;
mod reading;
mod readme;
mod resuming;
mod rooms;
mod saving;
mod selects;
mod serialising;
mod shortcuts;
mod subtypes;
mod transactions;
mod typing;
mod updating;
mod validating;
mod verdicts;
mod waiving;
mod xml_reading;
mod xml_writing;

use express_runtime::schema::Schema;
use express_runtime::{AnyModel, ReadOptions};
use proptest::test_runner::{Config as ProptestConfig, RngSeed};
use std::path::PathBuf;

/// The first line of `data` is line 8.
fn file(schema: &str, data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

/// For a schema of the tests' own, this also holds the two back ends against each other.
fn open(schema: &'static Schema, data: &str) -> AnyModel {
    let text = file(schema.name(), data);
    let with = |schema| AnyModel::from_bytes(text.clone(), &[schema], &ReadOptions::new()).unwrap();
    if let Some(loaded) = loading::twin_of(schema) {
        assert_eq!(with(loaded).validate().findings(), with(schema).validate().findings());
    }
    with(schema)
}

fn bytes(model: &AnyModel) -> Vec<u8> {
    let mut bytes = Vec::new();
    model.write_to(&mut bytes).unwrap();
    bytes
}

fn text(model: &AnyModel) -> String {
    String::from_utf8(bytes(model)).unwrap()
}

fn normalized(model: &AnyModel) -> String {
    let mut bytes = Vec::new();
    model.write_normalized_to(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn seeded() -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(10303);
    ProptestConfig { rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// What is between `DATA;` and `ENDSEC;`.
fn data(text: &str) -> &str {
    text[text.find("DATA;").unwrap() + 5..text.rfind("ENDSEC;").unwrap()].trim()
}

/// Each finding as `#instance kind rule-or-code`.
fn findings(model: &AnyModel) -> Vec<String> {
    let brief = |finding: &express_runtime::Finding| {
        let instance = finding.instance().map(|number| format!("#{number} ")).unwrap_or_default();
        format!("{instance}{} {}", finding.kind(), finding.rule().unwrap_or(finding.code()))
    };
    model.validate().findings().iter().map(brief).collect()
}

fn schema(text: &str) -> Result<express_codegen::Schema, express_codegen::Error> {
    express_codegen::Schema::from_sources([express_codegen::Source::new("test.exp", text)], None)
}

fn public(path: &str) -> PathBuf {
    let path =
        PathBuf::from(std::env::var_os("EXPRESS_DATA_DIR").expect("EXPRESS_DATA_DIR is not set"))
            .join(path);
    assert!(path.exists(), "{} is missing", path.display());
    path
}

#[track_caller]
fn assert_has(text: impl ToString, part: &str) {
    let text = text.to_string();
    assert!(text.contains(part), "`{part}` is not in:\n{text}");
}
