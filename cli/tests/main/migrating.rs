//! `migrate`, and what else migrates.

use super::{check, folder};
use std::fs;
use tempfile::TempDir;

fn model(schema: &str, records: &str) -> String {
    format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('{schema}'));ENDSEC;DATA;\n{records}\nENDSEC;END-ISO-10303-21;"
    )
}

fn versions() -> TempDir {
    let schema =
        |attributes: &str| format!("SCHEMA s; ENTITY e; {attributes} END_ENTITY; END_SCHEMA;");
    let mapping = |action: &str| format!("MAPPING 1 FROM s TO s; ENTITY e; {action} END_ENTITY;");
    folder(&[
        ("1.exp", &schema("a : INTEGER;")),
        ("2.exp", &schema("b : INTEGER;")),
        ("3.exp", &schema("z : OPTIONAL REAL; c : INTEGER; WHERE small : c < 100;")),
        ("12.map", &mapping("b := a + 1;")),
        ("23.map", &mapping("c := b * 10;")),
        ("one.stp", &model("S", "#1=E(1);")),
        ("ten.stp", &model("S", "#1=E(10);")),
        ("cut.stp", &model("S", "#1=E(1);")[..130]),
    ])
}

fn written(folder: &TempDir) -> Option<String> {
    fs::read_to_string(folder.path().join("out.stp")).ok()
}

#[test]
fn nothing_is_written_unless_losses_are_accepted() {
    let folder = versions();
    let arguments = "migrate one.stp out.stp --exp 1.exp --to 2.exp --format json";
    check(&folder, arguments, 1, r#"out: "code":"loss""#);
    check(&folder, "migrate cut.stp out.stp --exp 1.exp --to 1.exp", 1, "err: nothing was written");
    assert_eq!(written(&folder), None);
    check(&folder, &format!("{arguments} --accept-loss"), 1, r#"out: "code":"missing-value""#);
    assert!(written(&folder).unwrap().contains("#1=E($);"));
}

#[test]
fn losses_are_accepted_by_name() {
    let folder = versions();
    let arguments = "migrate one.stp out.stp --exp 1.exp --to 2.exp";
    check(&folder, arguments, 1, "err: accept it with `--accept-loss-of e.a`");
    check(&folder, &format!("{arguments} --accept-loss-of e.SELF"), 1, "err: nothing was written");
    check(&folder, &format!("{arguments} --accept-loss-of e.b"), 2, "err: no attribute `e.b`");
    assert_eq!(written(&folder), None);
    check(&folder, &format!("{arguments} --accept-loss-of e.a"), 1, "out: missing-value");
    assert!(written(&folder).is_some());
}

#[test]
fn a_files_mark_picks_its_schema_from_a_folder() {
    let folder = versions();
    check(&folder, "show one.stp 1 --exp .", 2, "err: 1.exp, .");
    check(
        &folder,
        "migrate one.stp out.stp --exp 1.exp --to 2.exp --map 12.map",
        0,
        "out: 0 errors",
    );
    check(&folder, "show out.stp 1 --exp .", 0, "out: b ");
    for schemas in ["1.exp", "."] {
        let again = format!("migrate out.stp twice.stp --exp {schemas} --to 2.exp --map 12.map");
        check(&folder, &again, 2, "err: already of the new version");
    }
}

#[test]
fn mappings_chain_by_way_of_the_schemas_that_are_given() {
    let folder = versions();
    let route = "--exp 1.exp --to 3.exp --map 12.map --map 23.map";
    check(&folder, &format!("migrate one.stp out.stp {route}"), 2, "err: `--via SCHEMA`");
    check(&folder, &format!("migrate one.stp - {route} --via 2.exp"), 0, "out: #1=E($,20);");
    check(&folder, &format!("migrate ten.stp out.stp {route} --via 2.exp"), 1, "out: e.small");
    assert!(written(&folder).unwrap().contains("#1=E($,110);"));
}

#[test]
fn diff_with_a_mapping_fails_only_for_what_is_not_covered() {
    let folder = versions();
    check(&folder, "diff 1.exp 2.exp --map 12.map", 0, "out: ");
    check(&folder, "diff 2.exp 3.exp --map 23.map", 1, "out: added    rule e.small");
    check(&folder, "diff 1.exp 2.exp --map 23.map", 2, "err: cannot find value `b`");
}

#[test]
fn opening_a_file_of_another_version_names_migrate() {
    let folder = versions();
    check(&folder, "info one.stp --exp 3.exp", 0, "err: `express migrate`");
    check(&folder, "validate one.stp --exp 3.exp", 1, "out: `express migrate`");
    check(&folder, "info one.stp --exp 3.exp --refuse-miscounted", 2, "err: one.stp:2:1");
}

#[test]
fn a_users_mapping_follows_the_shipped_ones_and_reads_derived_attributes() {
    let mapping = "MAPPING 1 FROM IFC4X3_ADD2 TO IFC4X3_ADD2;
        ENTITY IfcCartesianPoint WHERE Dim = 2; Coordinates := Coordinates + 0.0; END_ENTITY;";
    let old = model("IFC2X3", "#1=IFCCARTESIANPOINT((1.,2.));#2=IFCMATERIAL('Oak');");
    let folder = folder(&[("old.ifc", &old), ("lift.map", mapping)]);
    let expected = "out: #1=IFCCARTESIANPOINT((1.,2.,0.));#2=IFCMATERIAL('Oak',$,$);";
    check(&folder, "migrate old.ifc - --to ifc4x3 --map lift.map", 0, expected);
}

#[test]
fn going_down_refuses_what_has_no_place() {
    let element = |entity: &str, rest: &str| {
        model("IFC4X3_ADD2", &format!("#1={entity}('{:022}',$,'a',$,$,$,$,${rest});", 1))
    };
    let folder = folder(&[
        ("built.ifc", &element("IFCBUILTELEMENT", "")),
        ("kerb.ifc", &element("IFCKERB", ",$")),
    ]);
    check(&folder, "migrate built.ifc - --to ifc4", 0, "out: #1=IFCBUILDINGELEMENTPROXY(");
    check(&folder, "migrate kerb.ifc out.ifc --to ifc4", 1, "out: IFC4 has no such element");
    let accepting = "migrate kerb.ifc - --to ifc4 --accept-loss-of IfcKerb";
    check(&folder, accepting, 0, "out: #1=IFCBUILDINGELEMENTPROXY(");
}

#[test]
fn a_library_of_an_earlier_release_is_migrated_on_import() {
    let project = |release: &str, more: &str| {
        let units = "#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#2=IFCUNITASSIGNMENT((#1));";
        model(release, &format!("{units}#3=IFCPROJECT('{:022}',$,'P',$,$,$,$,$,#2);{more}", 1))
    };
    let style = format!(
        "#4=IFCDOORSTYLE('{:022}',$,'Old',$,$,$,$,$,.REVOLVING.,.WOOD.,.F.,.F.);
        #5=IFCIMAGETEXTURE(.T.,.T.,'OPACITY',$,$,'a.png');",
        2
    );
    let folder = folder(&[
        ("library.ifc", &project("IFC4", &style)),
        ("model.ifc", &project("IFC4X3_ADD2", "")),
    ]);
    check(&folder, "library import library.ifc model.ifc - Old", 1, "err: 'OPACITY' is lost");
    check(
        &folder,
        "library import library.ifc model.ifc - Old --accept-loss",
        0,
        "out: =IFCDOORTYPE(",
    );
}

#[test]
fn a_generated_crate_can_have_earlier_versions() {
    let folder = versions();
    check(&folder, "generate 2.exp --out made --earlier first=1.exp,12.map", 0, "err: ");
    assert!(folder.path().join("made/src/earlier/version_first/mapping.rs").exists());
    check(&folder, "generate 2.exp --out made --earlier first=1.exp,23.map", 1, "err: 23.map");
}
