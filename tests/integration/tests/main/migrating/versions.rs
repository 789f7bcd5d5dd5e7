//! How a file records the version of its schema.

use crate::{assert_has, file, schema, text};
use express_codegen::{Config, Mapping, Source};
use express_runtime::schema::Schema;
use express_runtime::{AnyModel, ReadOptions};
use integration_tests::depot;

fn load(config: &Config, rest: &str) -> &'static Schema {
    config.interpret(schema(&format!("SCHEMA s {rest} END_SCHEMA;")).unwrap()).unwrap()
}

fn open(text: &str, schema: &'static Schema) -> AnyModel {
    AnyModel::from_bytes(text, &[schema], &ReadOptions::new()).unwrap()
}

#[test]
fn a_file_is_not_migrated_twice() {
    let rest = |version: u8| format!("'version({version})'; ENTITY e; a : REAL; END_ENTITY;");
    let [old, new] = [1, 2].map(|version| load(&Config::new(), &rest(version)));
    let checked =
        [1, 2].map(|version| schema(&format!("SCHEMA s {} END_SCHEMA;", rest(version))).unwrap());
    let source = Source::new("", "MAPPING 1 FROM s TO s; ENTITY e; a := a / 10.0; END_ENTITY;");
    let mapping = Mapping::from_source(&source, &checked[0], &checked[1]).unwrap();
    let mapping = mapping.interpret(old, new).unwrap();

    let once = open(&file("S", "#1=E(10.);"), old).migrate(new, &[mapping]).unwrap();
    let once = text(&once.into_model().unwrap());
    assert_has(&once, "FILE_SCHEMA(('S { version(2) }'))");
    assert_has(
        open(&once, old).migrate(new, &[mapping]).unwrap_err(),
        "already of the new version",
    );
}

/// Saved files hold this number, so a change to it would orphan them.
#[test]
fn a_fingerprint_depends_only_on_how_records_are_read() {
    let mark = |rest: &str| {
        let model = AnyModel::new(load(Config::new().version_marks(true), rest));
        model.header().schema_identifiers[0].clone()
    };
    let plain = mark("; ENTITY e; a : REAL; b : STRING; END_ENTITY;");
    assert_eq!(plain, "S { fingerprint(11912696841552623331) }");
    assert_eq!(plain, mark("; ENTITY E; A : REAL; b : STRING; WHERE w : a > 0; END_ENTITY;"));
    assert_ne!(plain, mark("; ENTITY e; b : STRING; a : REAL; END_ENTITY;"));
    assert_ne!(plain, mark("; ENTITY e; a : OPTIONAL REAL; b : STRING; END_ENTITY;"));
}

#[test]
fn only_an_edited_file_gains_a_mark_and_then_needs_no_hint() {
    let original = file("DEPOT", "#1=PERSON('Ada',$);");
    let mut model = depot::Model::from_bytes(original.as_str()).unwrap();
    assert_eq!(text(&model), original);
    model.header_mut().name = "edited".to_owned();
    let saved = text(&model);
    assert_has(&saved, "'DEPOT { fingerprint(");
    let reopened = depot::Model::from_bytes_migrated(saved.as_str(), &ReadOptions::new()).unwrap();
    assert_eq!(text(&reopened.into_model().unwrap()), saved);

    let as_earlier = depot::Model::from_bytes_migrated(saved, &ReadOptions::new().version("2.0"));
    assert_has(as_earlier.unwrap_err(), "records that it is of the version `current`");
}

#[test]
fn a_published_schema_keeps_its_bare_name() {
    let old = load(&Config::new(), "; ENTITY e; END_ENTITY;");
    let new =
        load(Config::new().version_marks(false), "; ENTITY e; a : OPTIONAL REAL; END_ENTITY;");
    let migrated = open(&file("S", "#1=E();"), old).migrate(new, &[]).unwrap();
    assert_eq!(migrated.into_model().unwrap().header().schema_identifiers, ["S"]);
}
