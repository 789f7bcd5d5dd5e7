//! Ways to look at a model or a schema.

use crate::{MODEL, check, command, folder, ran, with_models};
use serde_json::{Value, json};
use std::fs::File;

#[test]
fn show_names_attributes_and_referrers() {
    let shown = check(&folder(&[]), "show m.stp LIB-0002 4", 0, "out: #2 library, line 9").stdout;
    assert!(shown.contains("description  'Türen'"), "{shown}");
    assert!(shown.contains("'SET-0001', name 'Door': in properties"), "{shown}");
}

#[test]
fn show_prints_json() {
    let shown = check(&folder(&[]), "show m.stp 1 --format json", 0, "out: {").stdout;
    let shown: Value = serde_json::from_str(&shown).unwrap();
    assert_eq!(shown["attributes"][1], json!({"name": "name", "value": "Building parts"}));
    assert_eq!(shown["referrers"][0]["instance"], 2);
}

#[test]
fn a_dash_is_standard_input() {
    let folder = with_models();
    for (arguments, input, status, part) in [
        ("validate -", "wrong.stp", 1, "-:12: #4"),
        ("show - 7", "m.stp", 0, "'Front door'"),
        ("rewrite - -", "m.stp", 0, MODEL),
        ("check -", "s.exp", 0, "no errors"),
    ] {
        let input = File::open(folder.path().join(input)).unwrap();
        let ran = ran(command(&folder, arguments).stdin(input));
        assert!(ran.status == status && ran.stdout.contains(part), "{arguments}: {}", ran.stderr);
    }
}

#[test]
fn a_built_in_schema_is_explained_and_drawn() {
    let folder = folder(&[]);
    check(&folder, "explain ifc4x3 IfcWall", 0, "out: IfcWall.CorrectPredefinedType");
    check(&folder, "explain ifc4 IfcSingleProjectInstance", 0, "out: FOR (IfcProject)");
    check(&folder, "graph ifc2x3 IfcWall --format dot", 0, "out: IfcWallStandardCase");
    check(&folder, "explain ifc43 IfcWall", 2, "err: did you mean IFC4");
}

#[test]
fn the_tables_explain_an_entity_as_its_source_does() {
    let folder = folder(&[]);
    let entities = |schema: &str| {
        let text = check(&folder, &format!("explain {schema} --format json"), 0, "out: {").stdout;
        // The tables do not say whether these bounds were written out.
        let mut all: Value = serde_json::from_str(&text.replace(" [0:?]", "")).unwrap();
        let entities = all["entities"].as_array_mut().unwrap().iter_mut();
        let keys = ["name", "abstract", "supertypes", "attributes", "inverses", "rules"];
        entities.map(|entity| keys.map(|key| entity[key].take())).collect::<Vec<_>>()
    };
    assert_eq!(entities("template-library"), entities("s.exp"));
}

#[test]
fn a_refusal_names_flags_and_the_nearest_schema() {
    let folder = folder(&[("old.ifc", &MODEL.replace("TEMPLATE_LIBRARY", "IFC2X2_FINAL"))]);
    let refusal = check(&folder, "validate old.ifc", 2, "err: IFC2X3 is the nearest").stderr;
    assert!(!refusal.contains("ReadOptions"), "{refusal}");
}

#[test]
fn normalising_says_that_a_signature_is_stale() {
    let folder = folder(&[("signed.stp", &format!("{MODEL}SIGNATURE\nYWJj\nENDSEC;\n"))]);
    check(&folder, "rewrite signed.stp out.stp --normalize", 0, "err: stale");
}
