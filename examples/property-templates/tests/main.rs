//! Runs the tool as a user would.

use express_runtime::{AnyModel, ReadOptions};
use std::ffi::OsStr;
use std::process::Command;

const SOUND: &str = include_str!("sound.ifc");

fn run(arguments: &[&dyn AsRef<OsStr>]) -> (Option<i32>, String) {
    let output =
        Command::new(env!("CARGO_BIN_EXE_property-templates")).args(arguments).output().unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap())
}

fn check(text: &str) -> (Option<i32>, String) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    run(&[&"check", &file.path(), &file.path()])
}

#[test]
fn what_new_writes_is_valid_and_lists() {
    for schema in ["IFC4", "IFC4X3"] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new.ifc");
        assert_eq!(run(&[&"new", &path, &"--schema", &schema]).0, Some(0));
        let model =
            AnyModel::open(&path, &[&ifc4::SCHEMA, &ifc4x3::SCHEMA], &ReadOptions::new()).unwrap();
        assert!(
            model.schema().name().starts_with(schema) && model.validate().findings().is_empty(),
            "{}",
            model.validate()
        );
        assert_eq!(
            run(&[&"check", &path, &path]),
            (Some(0), "1 sets checked, 0 with no template: 0 faults, 0 notes\n".into())
        );
        assert_eq!(
            run(&[&"list", &path]).1,
            "IfcProject #3 Example
  declares IfcProjectLibrary #4 Building parts
    nests IfcProjectLibrary #5 Walls
      Example_Wall PSET_OCCURRENCEDRIVEN for IfcWall
        Thickness: P_SINGLEVALUE, IfcPositiveLengthMeasure, unit MILLIMETRE, READWRITE
        Finish: P_ENUMERATEDVALUE, IfcLabel, one of IfcLabel('Brick') | IfcLabel('Render'), READWRITE
"
        );
    }
}

#[test]
fn one_planted_fault_of_each_kind_is_caught() {
    assert_eq!(
        check(SOUND),
        (Some(0), "2 sets checked, 0 with no template: 0 faults, 0 notes\n".into())
    );
    for (sound, planted, message) in [
        (
            "SINGLEVALUE('Single',$,IFCBOOLEAN(.T.)",
            "LISTVALUE('Single',$,$",
            "#30 Set.Single: it is an IfcPropertyListValue, but P_SINGLEVALUE",
        ),
        (
            "IFCQUANTITYLENGTH",
            "IFCQUANTITYAREA",
            "#37 Another name.Width: it is an IfcQuantityArea, but Q_LENGTH",
        ),
        (
            "IFCBOOLEAN(.T.)",
            "IFCLABEL('yes')",
            "#30 Set.Single: the value is IfcLabel('yes'), but the measure type is IfcBoolean",
        ),
        ("IFCREAL(1.)", "IFCINTEGER(1)", "the lower bound is"),
        ("IFCREAL(9.)", "IFCINTEGER(9)", "the upper bound is"),
        ("IFCTIMEMEASURE(1.)", "IFCREAL(1.)", "the defining value is"),
        ("IFCLENGTHMEASURE(2.)", "IFCREAL(2.)", "the defined value is"),
        ("IFCINTEGER(3)", "IFCREAL(3.)", "#33 Set.Group.Counts: the value is"),
        ("IFCMATERIAL('Oak',$,$)", "IFCTABLE($,$,$)", "it refers to #3 IfcTable"),
        (
            "(IFCLABEL('Blue')),$);\n#32",
            "(IFCLABEL('Green')),$);\n#32",
            "IfcLabel('Green') is not among the Enumerators",
        ),
        (".SHEAR.", ".PARAPET.", "it is on #50 IfcWallStandardCase, but its ApplicableEntity"),
        ("IFCWALLSTANDARDCASE", "IFCSLAB", "it is on #50 IfcSlab"),
        (
            "'IfcBoolean',$,$",
            "'IfcBoolean',$,#2",
            "#10 template Single: Enumerators does not belong on P_SINGLEVALUE",
        ),
        ("'IfcReal',$,$,$", "'IfcReal',$,$,#1", "SecondaryUnit does not belong on P_BOUNDEDVALUE"),
        (
            "'IfcInteger',$,$,$,$,$",
            "'IfcInteger',$,$,$,$,'x'",
            "Expression does not belong on P_LISTVALUE",
        ),
    ] {
        assert_eq!(SOUND.matches(sound).count(), 1, "{sound}");
        let (status, output) = check(&SOUND.replace(sound, planted));
        assert!(
            status == Some(1) && output.contains(message) && output.contains(" 1 faults"),
            "{planted}: {output}"
        );
    }
}

#[test]
fn templates_that_nest_in_a_cycle_end() {
    assert_eq!(check(&SOUND.replace("(#13)", "(#16)").replace("(#33)", "(#36)")).0, Some(0));
}
