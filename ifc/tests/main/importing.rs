//! Importing from a library.

use crate::{assert_has, assert_valid, id, open, text, values};
use express_ifc::{Imported, add_project, declared, find_definition, import};
use express_runtime::{AnyModel, ReadOptions, Result, View};

const DOORS: &str = include_str!("doors.ifc");

fn library(text: &str) -> AnyModel {
    AnyModel::from_bytes(text, &[&ifc4::SCHEMA], &ReadOptions::new()).unwrap()
}

fn in_metres() -> AnyModel {
    let mut model = AnyModel::new(&ifc4::SCHEMA);
    add_project(&mut model, "House", None).unwrap();
    model
}

fn bring(model: &mut AnyModel, library_text: &str, name: &str) -> Result<Imported> {
    let library = library(library_text);
    Ok(import(model, &library, [find_definition(&library, name)?.instance_id()])?[0])
}

/// The two doors, one after the other.
fn with_both() -> AnyModel {
    let mut model = in_metres();
    for name in ["Plain", "Round"] {
        bring(&mut model, DOORS, name).unwrap();
    }
    model
}

#[track_caller]
fn assert_refused(mut model: AnyModel, library: &str, name: &str, reason: &str) {
    let before = text(&model);
    assert_has(bring(&mut model, library, name).unwrap_err(), reason);
    assert_eq!(text(&model), before);
}

#[test]
fn an_import_adds_no_finding() {
    assert_valid(&library(DOORS));
    assert_valid(&with_both());
}

#[test]
fn lengths_are_converted() {
    assert_has(text(&with_both()), "IFCRECTANGLEPROFILEDEF(.AREA.,$,$,0.9,0.04)");
}

#[test]
fn the_trim_of_a_circle_is_converted_as_an_angle() {
    assert_has(text(&with_both()), "IFCPARAMETERVALUE(1.5707963267949)");
}

#[test]
fn a_value_with_a_unit_of_its_own_is_not_converted() {
    let mut model = in_metres();
    let door = bring(&mut model, DOORS, "Plain").unwrap().id;
    insta::assert_snapshot!(values(&model, door).join("\n"));
}

#[test]
fn what_two_imports_share_is_there_once() {
    let model = with_both();
    let counts = model.counts();
    let shared = [
        "IfcGeometricRepresentationContext",
        "IfcGeometricRepresentationSubContext",
        "IfcMaterial",
        "IfcMaterialDefinitionRepresentation",
        "IfcMaterialProperties",
        "IfcPresentationLayerAssignment",
        "IfcRelAssociatesMaterial",
        "IfcSurfaceStyle",
    ];
    assert_eq!(shared.map(|entity| (entity, counts[entity])), shared.map(|entity| (entity, 1)));
}

#[test]
fn a_shared_relationship_gains_the_second_type() {
    let model = with_both();
    let relation = model.instances_of("IfcRelAssociatesMaterial").unwrap().next().unwrap();
    assert_eq!(relation.get("RelatedObjects").unwrap().as_list().unwrap().len(), 2);
}

#[test]
fn a_material_of_the_same_name_and_another_look_is_not_taken_for_it() {
    let mut model = in_metres();
    bring(&mut model, DOORS, "Plain").unwrap();
    bring(&mut model, &DOORS.replace("0.6,0.4", "0.1,0.1"), "Round").unwrap();
    assert_eq!(model.counts()["IfcMaterial"], 2);
    assert_valid(&model);
}

#[test]
fn the_project_declares_the_types_and_their_template() {
    let model = with_both();
    let project = model.instances_of("IfcProject").unwrap().next().unwrap();
    let names: Vec<_> = declared(project)
        .unwrap()
        .iter()
        .map(|definition| definition.get("Name").unwrap().to_string())
        .collect();
    assert_eq!(names, ["'Plain'", "'Acme_Door'", "'Round'"]);
}

#[test]
fn the_second_time_does_nothing() {
    let mut model = with_both();
    let before = text(&model);
    assert!(!bring(&mut model, DOORS, "Plain").unwrap().is_new);
    assert_eq!(text(&model), before);
}

#[test]
fn a_context_that_the_model_lacks_joins_its_project() {
    let mut model = in_metres();
    bring(&mut model, &DOORS.replace("'Model'", "'Plan'"), "Plain").unwrap();
    let project = model.instances_of("IfcProject").unwrap().next().unwrap();
    assert_eq!(project.get("RepresentationContexts").unwrap().as_list().unwrap().len(), 2);
    assert_valid(&model);
}

#[test]
fn a_library_that_states_no_length_unit_is_refused() {
    let reason = "from the library's unstated unit to the model's METRE";
    assert_refused(in_metres(), &DOORS.replace("((#3,#4))", "((#4))"), "Plain", reason);
}

#[test]
fn a_parameter_that_mixes_units_is_refused_with_their_names() {
    let composite = DOORS.replace(
        "(#44,20.,$,$,$);",
        "(#47,20.,$,0.,45.);#47=IFCCOMPOSITECURVE((#48),.F.);#48=IFCCOMPOSITECURVESEGMENT(.DISCONTINUOUS.,.T.,#44);",
    );
    assert_refused(
        in_metres(),
        &composite,
        "Round",
        "from the library's degree to the model's RADIAN",
    );
}

#[test]
fn a_dangling_reference_is_refused() {
    assert_refused(in_metres(), &DOORS.replace("#62,0.", "#99,0."), "Plain", "#99");
}

#[test]
fn another_release_is_refused() {
    let mut model = AnyModel::new(&ifc4x3::SCHEMA);
    add_project(&mut model, "House", None).unwrap();
    assert_refused(model, DOORS, "Plain", "IFC4X3");
}

#[test]
fn ifc2x3_brings_the_properties_of_a_material() {
    let project = |prefix| {
        format!(
            "#1=IFCPROJECT(@1,$,'P',$,$,$,$,(),#2);#2=IFCUNITASSIGNMENT((#3));#3=IFCSIUNIT(*,.LENGTHUNIT.,{prefix},.METRE.);"
        )
    };
    let wall = "#4=IFCWALLTYPE(@4,$,'W',$,$,$,$,$,$,.SHEAR.);#5=IFCRELASSOCIATESMATERIAL(@5,$,$,$,(#4),#6);
        #6=IFCMATERIAL('Brick');#7=IFCEXTENDEDMATERIALPROPERTIES(#6,(#8),$,'Size');
        #8=IFCPROPERTYSINGLEVALUE('Length',$,IFCLENGTHMEASURE(240.),$);";
    let library = open("IFC2X3", &(project(".MILLI.") + wall));
    let mut model = open("IFC2X3", &project("$"));
    import(&mut model, &library, [id(&library, 4)]).unwrap();
    let material = model.instances_of("IfcMaterial").unwrap().next().unwrap().instance_id();
    assert_eq!(values(&model, material), ["Size.Length = IfcLengthMeasure(0.24) METRE"]);
}
