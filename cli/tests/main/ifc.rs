//! The commands that are for IFC alone.

use crate::{check, folder};
use serde_json::{Value, json};
use tempfile::TempDir;

const DOORS: &str = include_str!("../../../ifc/tests/main/doors.ifc");

/// The library, and as `changed.ifc` the same with one change.
fn with_doors(old: &str, new: &str) -> TempDir {
    assert!(DOORS.contains(old));
    folder(&[("doors.ifc", DOORS), ("changed.ifc", &DOORS.replace(old, new))])
}

#[test]
fn properties_prints_one_json_object_for_each_value() {
    let ran = check(&with_doors("", ""), "properties doors.ifc --format json", 0, "out: Gap");
    let first: Value = serde_json::from_str(ran.stdout.lines().next().unwrap()).unwrap();
    let expected = json!({
        "instance": 20, "global_id": "2000000000000000000020", "entity": "IfcDoorType",
        "name": "Plain", "storey": null, "type": null, "set": "Acme_Door", "property": "Width",
        "value": 900.0, "measure": "IfcLengthMeasure", "unit": "MILLIMETRE", "inherited": false, "set_instance": 30,
    });
    assert_eq!(first, expected);
}

#[test]
fn a_name_that_looks_like_a_formula_stays_text_in_csv() {
    let folder = with_doors("'Plain'", r#"'=SUM(1,2)"'"#);
    check(&folder, "properties changed.ifc", 0, r#"out: IfcDoorType,"'=SUM(1,2)""",,,Acme_Door"#);
}

#[test]
fn a_negative_number_stays_a_number_in_csv() {
    check(&with_doors("(900.)", "(-9.5)"), "properties changed.ifc", 0, "out: Width,-9.5,");
}

#[test]
fn rows_keep_the_order_of_the_file_on_any_number_of_threads() {
    let numbers = 1000..1500;
    let door_type = |number| {
        format!(
            "#{number}=IFCDOORTYPE('{number:022}',$,'T',$,$,(#30),$,$,$,.DOOR.,.NOTDEFINED.,$,$);\n"
        )
    };
    let more: String = numbers.clone().map(door_type).collect();
    let folder = with_doors("#20=", &format!("{more}#20="));
    for threads in [1, 3, 64] {
        let ran =
            check(&folder, &format!("properties changed.ifc --threads {threads}"), 0, "out: Width");
        let firsts = ran.stdout.lines().filter_map(|row| row.split(',').next()?.parse().ok());
        let mut added: Vec<u32> = firsts.filter(|number| numbers.contains(number)).collect();
        added.dedup();
        assert_eq!(added, numbers.clone().collect::<Vec<_>>(), "on {threads} threads");
    }
}

#[test]
fn properties_takes_materials_when_asked() {
    check(
        &with_doors("", ""),
        "properties doors.ifc --entity IfcMaterial",
        0,
        "out: Grain,Pitch,2.0",
    );
}

#[test]
fn an_object_that_is_left_out_fails_properties() {
    check(
        &with_doors("(#31,#32)", "(#31,#99)"),
        "properties changed.ifc",
        1,
        "err: #20 IfcDoorType is left out",
    );
}

#[test]
fn a_file_that_is_not_ifc_has_no_properties() {
    check(&folder(&[]), "properties m.stp", 2, "err: which is not IFC");
}

#[test]
fn validate_reports_a_malformed_global_id() {
    let folder = with_doors("'2000000000000000000040'", "'9000000000000000000040'");
    check(&folder, "validate changed.ifc", 1, "out: IfcRoot.GlobalId");
    check(&folder, "validate changed.ifc --skip IfcRoot.GlobalId", 0, "out: 0 errors");
}

#[test]
fn list_shows_what_a_library_declares() {
    check(&with_doors("", ""), "library list doors.ifc", 0, "out: Doors\n  IfcDoorType #20 Plain");
}

#[test]
fn a_faulty_library_fails_by_itself() {
    check(
        &with_doors("'IfcDoor'", "'IfcDoor,IfcWal'"),
        "library check changed.ifc",
        1,
        "out: IfcWal",
    );
}

#[test]
fn a_faulty_library_fails_no_model() {
    let folder = with_doors("'IfcDoor'", "'IfcDoor,IfcWal'");
    check(&folder, "library check changed.ifc doors.ifc", 0, "out: a fault of the library");
}

#[test]
fn a_model_that_departs_from_a_template_fails() {
    let folder = with_doors("IFCLENGTHMEASURE(900.)", "IFCREAL(900.)");
    check(
        &folder,
        "library check doors.ifc changed.ifc --format json",
        1,
        "out: Template.MeasureType",
    );
}

#[test]
fn import_says_what_it_did() {
    let folder = with_doors("'2000", "'3000");
    check(&folder, "library import changed.ifc doors.ifc out.ifc Round", 0, "err: was imported");
    check(&folder, "library import changed.ifc out.ifc out.ifc Round", 0, "err: was there already");
}

#[test]
fn import_takes_all_and_says_what_it_reused_and_what_is_faulty() {
    let folder = with_doors("'2000", "'3000");
    let import = "library import changed.ifc doors.ifc out.ifc --all";
    let told = check(&folder, import, 0, "err: the model's #50 IfcMaterial 'Oak' was used").stderr;
    assert_eq!(told.matches("was imported").count(), 3);

    let folder = with_doors("'2000000000000000000020',$,'Plain'", "'3000000000000000000020',$,$");
    check(&folder, import, 0, "err: warning: a fault came along");
}

#[test]
fn import_is_told_the_unit_that_a_library_lacks() {
    let folder = with_doors("((#3,#4))", "((#4))");
    let import = "library import changed.ifc doors.ifc out.ifc Oak";
    check(&folder, import, 2, "err: `--library-unit` states it");
    check(&folder, &format!("{import} --library-unit mm"), 0, "err: was there already");
}

#[test]
fn check_lists_the_sets_that_have_no_template() {
    let folder = with_doors("", "");
    check(&folder, "library check doors.ifc doors.ifc", 0, "err: no template for Grain (1)");
}

#[test]
fn an_unknown_name_imports_nothing() {
    let folder = with_doors("'2000", "'3000");
    check(&folder, "library import changed.ifc doors.ifc out.ifc Round Square", 2, "err: Square");
    assert!(!folder.path().join("out.ifc").exists());
}

#[test]
fn rewrite_converts_either_way_by_extension() {
    let folder = with_doors("", "");
    check(&folder, "rewrite doors.ifc doors.ifcxml", 0, "out: ");
    check(&folder, "rewrite doors.ifcxml back.ifc", 0, "out: ");
    let canonical =
        |name| check(&folder, &format!("rewrite --normalize {name} -"), 0, "out: DATA").stdout;
    assert_eq!(canonical("back.ifc"), canonical("doors.ifc"));
}

#[test]
fn rewrite_loses_nothing_unless_told_to() {
    let folder = with_doors("'Oak'", "'Oak\\X\\01'");
    check(&folder, "rewrite changed.ifc out.ifcxml", 1, "err: #50: Name: XML cannot hold");
    assert!(!folder.path().join("out.ifcxml").exists());
    check(&folder, "rewrite changed.ifc out.ifcxml --accept-loss", 0, "err: #50: Name");
}

#[test]
fn explain_shows_one_items_xsd() {
    check(
        &folder(&[]),
        "explain ifc4 IfcVector --format xsd",
        0,
        r#"out: <xs:complexType name="IfcVector">"#,
    );
}

#[test]
fn xsd_says_what_a_configuration_names_in_vain() {
    let folder = folder(&[("c.xml", "<configuration>\n<entity select='shet'/></configuration>")]);
    check(&folder, "xsd s.exp --config c.xml", 0, "err: c.xml:2: template_library has no shet");
}

/// A page for `IfcRoot`, with one rule that it has and one that it lacks.
fn with_docs() -> TempDir {
    let folder = with_doors("'2000000000000000000040'", "'2000000000000000000020'");
    let page = "# IfcRoot\n## Formal Propositions\n### UR1\nNo two are _alike_.\n### UR2\n";
    std::fs::create_dir_all(folder.path().join("docs/Entities")).unwrap();
    std::fs::write(folder.path().join("docs/Entities/IfcRoot.md"), page).unwrap();
    folder
}

#[test]
fn validate_explains_a_built_in_rule_from_the_docs() {
    check(&with_docs(), "validate changed.ifc --docs docs", 1, "out: meaning: No two are alike.");
}

#[test]
fn check_reports_a_page_that_the_schema_lacks() {
    check(
        &with_docs(),
        "check s.exp --docs docs --deny-warnings",
        1,
        "err: the schema has no `IfcRoot`",
    );
}
