//! What an import shares with the model, and what it says of that.

use crate::units::{METRE, MILLIMETRE, project};
use crate::{assert_has, assert_valid, id, values};
use express_ifc::{ImportOptions, ImportReport, definitions, find_definition, import_with};
use express_runtime::{AnyModel, Result, View};

fn bring(model: &mut AnyModel, library: &AnyModel, numbers: &[u64]) -> Result<ImportReport> {
    import_with(
        model,
        library,
        numbers.iter().map(|&number| id(library, number)),
        &ImportOptions::new(),
    )
}

fn wall(number: u64, rating: &str) -> String {
    let [set, property] = [number + 1, number + 2];
    format!(
        "#{number}=IFCWALLTYPE(@{number},$,'T',$,$,(#{set}),$,$,$,.SHEAR.);
         #{set}=IFCPROPERTYSET(@99,$,'Common',$,(#{property}));
         #{property}=IFCPROPERTYSINGLEVALUE('Fire',$,IFCLABEL('{rating}'),$);"
    )
}

#[test]
fn a_set_with_the_global_id_of_one_that_differs_is_copied_once() {
    let mut model = project(METRE, &wall(10, "EI30"));
    for number in [20, 30] {
        let report = bring(&mut model, &project(METRE, &wall(number, "EI120")), &[number]).unwrap();
        assert_eq!(values(&model, report.imported[0].id), ["Common.Fire = IfcLabel('EI120')"]);
    }
    assert_eq!(model.counts()["IfcPropertySet"], 2);
    assert_valid(&model);
}

#[test]
fn a_type_that_is_there_and_differs_is_told() {
    let mut model = project(METRE, &wall(10, "EI30"));
    for (rating, differs) in [("EI30", false), ("EI120", true)] {
        let report = bring(&mut model, &project(METRE, &wall(10, rating)), &[10]).unwrap();
        assert_eq!((report.imported[0].is_new, report.reused[0].differs), (false, differs));
    }
}

const BRICK: &str = "#10=IFCMATERIAL('Brick',$,$);#11=IFCCLASSIFICATIONREFERENCE($,'M-12',$,$,$,$);
    #12=IFCEXTERNALREFERENCERELATIONSHIP($,$,#11,(#10));";

#[test]
fn a_material_that_is_reused_gains_its_classification_once() {
    let library = project(METRE, BRICK);
    let mut model = project(METRE, "#20=IFCMATERIAL('Brick',$,$);");
    for _ in 0..2 {
        let report = bring(&mut model, &library, &[10]).unwrap();
        assert_eq!(report.reused.last().unwrap().existing, id(&model, 20));
        assert_eq!(
            model.find(20).unwrap().get_inverse("HasExternalReferences").unwrap().count(),
            1
        );
    }
    assert_valid(&model);
}

#[test]
fn a_profile_comes_alone_by_its_name() {
    let library = project(MILLIMETRE, "#10=IFCCIRCLEPROFILEDEF(.AREA.,'Rod',$,20.);");
    let mut model = project(METRE, "");
    let rod =
        bring(&mut model, &library, &[find_definition(&library, "Rod").unwrap().number()]).unwrap();
    assert_eq!(
        model.instance(rod.imported[0].id).unwrap().get("Radius").unwrap().as_real(),
        Some(0.02)
    );
}

#[test]
fn all_that_a_library_offers_leaves_out_mere_parts() {
    let parts =
        "#20=IFCCIRCLEPROFILEDEF(.AREA.,'Rod',$,2.);#21=IFCCIRCLEPROFILEDEF(.AREA.,'Leg',$,2.);
        #22=IFCEXTRUDEDAREASOLID(#21,$,$,1.);";
    let library = project(METRE, &(wall(30, "EI30") + BRICK + parts));
    let offered: Vec<u64> =
        definitions(&library).iter().map(|one| one.instance_id().number()).collect();
    assert_eq!(offered, [30, 10, 20]);
}

fn template(number: u64, stages: &str) -> String {
    let [property, enumeration] = [number + 1, number + 2];
    format!(
        "#{number}=IFCPROPERTYSETTEMPLATE(@{number},$,'S{number}',$,$,$,(#{property}));
         #{property}=IFCSIMPLEPROPERTYTEMPLATE(@{property},$,'Stage',$,.P_ENUMERATEDVALUE.,'IfcLabel',$,#{enumeration},$,$,$,$);
         #{enumeration}=IFCPROPERTYENUMERATION('Stage',({stages}),$);"
    )
}

#[test]
fn enumerations_of_one_name_become_one_if_they_agree_and_are_else_refused() {
    let library = project(
        METRE,
        &[(10, "'a'"), (20, "'a'"), (30, "'b'")]
            .map(|(number, label)| template(number, &format!("IFCLABEL({label})")))
            .concat(),
    );
    let mut model = project(METRE, "");
    assert_has(bring(&mut model, &library, &[10, 30]).unwrap_err(), "has other values");
    assert_eq!(bring(&mut model, &library, &[10, 20]).unwrap().faults, []);
    assert_valid(&model);
}

#[test]
fn a_record_that_cannot_be_read_is_refused() {
    for (sound, damaged, reason) in [
        ("'Stage',$,.P_", "'Stage',.P_", "has 12 attributes, and the record has 11"),
        ("'IfcLabel',$", "7,$", "PrimaryMeasureType: expected IfcLabel"),
        ("IFCPROPERTYENUMERATION", "IFCPROPERTYCHOICE", "is unknown"),
    ] {
        let library = project(METRE, &template(10, "IFCLABEL('a')").replace(sound, damaged));
        assert_has(bring(&mut project(METRE, ""), &library, &[10]).unwrap_err(), reason);
    }
}

#[test]
fn other_faults_come_along_and_are_told() {
    let library = project(
        METRE,
        &(wall(10, "EI30").replace(".SHEAR.", ".USERDEFINED.")
            + &template(20, "IFCLABEL('a')").replace("S20", "Common")),
    );
    let faults = bring(&mut project(METRE, ""), &library, &[10]).unwrap().faults;
    let rules: Vec<_> = faults.iter().filter_map(|fault| fault.rule()).collect();
    assert_eq!(rules, ["IfcWallType.CorrectPredefinedType", "Template.Property"]);
}
