//! Models of schemas that are not built in.

use crate::{check, command, folder, ran};
use std::fs;
use tempfile::TempDir;

fn orchard(head: &str, youngest: i32) -> String {
    format!(
        "SCHEMA {head}; ENTITY tree; age : INTEGER; WHERE born : age >= {youngest}; END_ENTITY; END_SCHEMA;"
    )
}

fn model(schema: &str, data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
         FILE_NAME('','2026-01-01T00:00:00',(''),(''),'','','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

/// Two editions of one schema, and a tree that is too young for the later one.
fn with_orchards(file_schema: &str) -> TempDir {
    folder(&[
        ("first.exp", &orchard("orchard_plan '{ 1 0 10303 999 1 }'", 0)),
        ("third.exp", &orchard("orchard_plan '{ 1 0 10303 999 3 }'", 5)),
        ("tree.stp", &model(file_schema, "#1=TREE(2);")),
        ("fence.stp", &model(file_schema, "#1=TREE(2);\n#2=FENCE( #1 );\n#3=TREE(3);")),
    ])
}

#[test]
fn a_rule_of_a_loaded_schema_is_run_and_quoted() {
    let folder = with_orchards("ORCHARD_PLAN");
    check(&folder, "validate --exp third.exp tree.stp", 1, "out: rule: born : age >= 5;");
}

#[test]
fn a_folder_gives_the_files_own_edition() {
    let folder = with_orchards("ORCHARD_PLAN { 1 0 10303 999 1 1 4 }");
    check(&folder, "validate --exp . tree.stp", 0, "out: 0 errors, 0 warnings");
}

#[test]
fn another_edition_is_a_warning() {
    let folder = with_orchards("ORCHARD_PLAN { 1 0 10303 999 2 1 4 }");
    check(&folder, "validate --exp . tree.stp", 1, "out: version 2, and the schema's 3");
}

#[test]
fn a_variable_names_the_folder() {
    let folder = with_orchards("ORCHARD_PLAN");
    let ran = ran(command(&folder, "validate tree.stp").env("EXPRESS_SCHEMA_DIR", "."));
    assert!(ran.stdout.contains("tree.born"), "{}", ran.stderr);
}

#[test]
fn a_full_stop_after_the_name_is_a_warning() {
    let folder = with_orchards("ORCHARD_PLAN.");
    check(&folder, "validate --exp first.exp tree.stp", 0, "out: it was read as orchard_plan");
}

#[test]
fn a_file_of_another_schema_is_refused() {
    let folder = with_orchards("GROVE");
    check(&folder, "validate --exp first.exp tree.stp", 2, "err: FILE_SCHEMA is GROVE");
}

#[test]
fn a_part_of_a_name_chooses_the_schema() {
    let folder = with_orchards("GROVE");
    check(&folder, "info --exp . --schema chard tree.stp", 0, "out: orchard_plan");
}

#[test]
fn a_part_of_two_names_is_refused() {
    check(&folder(&[]), "info --schema ifc m.stp", 2, "err: could be any of IFC2X3, IFC4");
}

#[test]
fn a_schema_with_errors_is_reported() {
    let folder = with_orchards("ORCHARD_PLAN");
    fs::write(
        folder.path().join("bad.exp"),
        orchard("orchard_plan", 0).replace("INTEGER", "years"),
    )
    .unwrap();
    check(&folder, "validate --exp bad.exp tree.stp", 2, "err: `years`");
}

#[test]
fn validate_says_how_to_supply_a_schema() {
    check(&with_orchards("ORCHARD_PLAN"), "validate tree.stp", 2, "err: `--exp SCHEMA`");
}

#[test]
fn info_and_show_say_that_they_had_no_schema() {
    let folder = with_orchards("ORCHARD_PLAN");
    for (arguments, part) in [("info fence.stp", "out: FENCE"), ("show fence.stp 1", "out: #2")] {
        assert!(check(&folder, arguments, 0, part).stderr.contains("with no schema"));
    }
}

#[test]
fn with_no_schema_a_file_is_saved_whole_and_extracted_from() {
    let folder = with_orchards("ORCHARD_PLAN");
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    check(&folder, "rewrite fence.stp whole.stp", 0, "err: with no schema");
    check(&folder, "extract fence.stp part.stp 2", 0, "err: with no schema");
    assert_eq!(read("whole.stp"), read("fence.stp"));
    assert_eq!(read("part.stp"), read("fence.stp").replace("\n#3=TREE(3);", ""));
}

/// A schema with a protocol's name, one rule that ships with a waiver, and one that does not.
fn with_protocol(file_schema: &str, data: &str) -> TempDir {
    let schema = "SCHEMA automotive_design;
        ENTITY annotation_occurrence; size : INTEGER; WHERE wr1 : size > 0; wr2 : FALSE; END_ENTITY;
        END_SCHEMA;";
    folder(&[("cars.exp", schema), ("car.stp", &model(file_schema, data))])
}

#[test]
fn a_protocol_is_known_by_its_aliases() {
    let folder = with_protocol("AUTOMOTIVE_DESIGN_CC2 { 1 2 10303 214 -1 1 5 4 }", "");
    check(&folder, "validate --exp . car.stp", 0, "out: it was read as automotive_design");
}

#[test]
fn shipped_waivers_are_offered_and_not_applied() {
    let folder = with_protocol("AUTOMOTIVE_DESIGN", "#1=ANNOTATION_OCCURRENCE(1);");
    check(&folder, "validate --exp . car.stp", 1, "out: `--waive ap214` would waive 1");
}

#[test]
fn shipped_waivers_are_chosen_by_name() {
    let folder = with_protocol("AUTOMOTIVE_DESIGN", "#1=ANNOTATION_OCCURRENCE(1);");
    check(&folder, "validate --exp . --waive ap214 car.stp", 0, "out: does not declare");
}

#[test]
fn shipped_waivers_leave_other_rules_alone() {
    let folder = with_protocol("AUTOMOTIVE_DESIGN", "#1=ANNOTATION_OCCURRENCE(0);");
    check(&folder, "validate --exp . --waive ap214 car.stp", 1, "out: 1 error");
}

#[test]
fn a_face_that_has_only_a_style_is_an_error() {
    let schema = "SCHEMA automotive_design; ENTITY representation_item; END_ENTITY;
        ENTITY face SUBTYPE OF (representation_item); END_ENTITY;
        ENTITY shell SUBTYPE OF (representation_item); faces : SET OF face; END_ENTITY;
        ENTITY styled_item SUBTYPE OF (representation_item); item : face; END_ENTITY; END_SCHEMA;";
    let data = "#1=FACE();#2=STYLED_ITEM(#1);#3=FACE();#4=STYLED_ITEM(#3);#5=SHELL((#3));";
    let folder = folder(&[("cars.exp", schema), ("car.stp", &model("AUTOMOTIVE_DESIGN", data))]);
    check(
        &folder,
        "validate --exp . --waive practice car.stp",
        1,
        "out: #1 face: it is part of no",
    );
    check(&folder, "validate --exp . --waive practice car.stp", 1, "out: 1 error");
}

#[test]
fn a_file_that_names_a_module_is_of_the_edition_that_has_it() {
    let second =
        "AP203_CONFIGURATION_CONTROLLED_3D_DESIGN_OF_MECHANICAL_PARTS_AND_ASSEMBLIES_MIM_LF";
    let file = model("CONFIG_CONTROL_DESIGN','SHAPE_APPEARANCE_LAYER_MIM", "#1=COLOUR();");
    let first = "SCHEMA config_control_design; END_SCHEMA;";
    let folder = folder(&[("first.exp", first), ("part.stp", &file)]);
    check(&folder, "validate --exp . part.stp", 1, &format!("err: are in {second}, which is not"));
    let text = format!("SCHEMA {second}; ENTITY colour; END_ENTITY; END_SCHEMA;");
    fs::write(folder.path().join("second.exp"), text).unwrap();
    check(&folder, "validate --exp . part.stp", 0, "out: 0 errors");
}

#[test]
fn a_broken_rule_is_explained_by_its_tagged_remark() {
    let folder = with_orchards("ORCHARD_PLAN");
    let remark = r#"(*"orchard_plan.tree.wr:born" It is old enough. *)"#;
    fs::write(folder.path().join("third.exp"), orchard("orchard_plan", 5) + remark).unwrap();
    check(&folder, "validate --exp third.exp tree.stp", 1, "out: meaning: It is old enough.");
}
