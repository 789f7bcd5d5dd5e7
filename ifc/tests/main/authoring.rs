//! Writing and listing libraries.

use crate::{assert_has, assert_valid, text};
use express_ifc::*;
use express_runtime::{AnyModel, Id};

fn with_library() -> (AnyModel, Id) {
    let mut model = AnyModel::new(&ifc4x3::SCHEMA);
    let project = add_project(&mut model, "Catalogue", Some("MILLI")).unwrap();
    let parts = add_library(&mut model, project, "Parts").unwrap();
    let doors = add_library(&mut model, parts, "Doors").unwrap();
    (model, doors)
}

#[test]
fn an_authored_library_is_valid_and_lists() {
    let (mut model, doors) = with_library();
    let template = NewTemplate::new("Acme_Door", "IfcDoor")
        .single("Width", "IfcLengthMeasure")
        .enumerated("Wood", ["Oak", "Ash"]);
    add_template(&mut model, doors, &template).unwrap();
    let door = add_type(&mut model, doors, "IfcDoorType", "D1").unwrap();
    model.set(door, "GlobalId", "0".repeat(22)).unwrap();
    assert_valid(&model);
    insta::assert_snapshot!(tree(&model).0);
}

#[test]
fn a_faulty_template_is_refused_whole() {
    let (mut model, doors) = with_library();
    let before = text(&model);
    let template = NewTemplate::new("Acme_Door", "IfcDoor").single("Finish", "IfcLable");
    assert_has(add_template(&mut model, doors, &template).unwrap_err(), "IfcLable");
    assert_eq!(text(&model), before);
}

#[test]
fn a_definition_is_declared_once() {
    let (mut model, doors) = with_library();
    let door = add_type(&mut model, doors, "IfcDoorType", "D1").unwrap();
    assert_has(declare(&mut model, doors, [door]).unwrap_err(), "declared already");
}

#[test]
fn a_name_that_two_have_is_refused() {
    let (mut model, doors) = with_library();
    for entity in ["IfcDoorType", "IfcWindowType"] {
        add_type(&mut model, doors, entity, "Standard").unwrap();
    }
    assert_has(find_definition(&model, "Standard").unwrap_err(), "give a GlobalId");
}

#[test]
fn objects_share_their_parents_relationship_and_refuse_a_wrong_parent()
-> express_runtime::Result<()> {
    use ifc4::{IfcBuilding, IfcOpeningElement, IfcSlab, IfcTask, IfcWall};
    let mut model = ifc4::Model::new();
    let project = add_project(&mut model, "House", None)?;
    let building = add_object::<IfcBuilding>(&mut model, project, "House")?;
    let wall = add_object::<IfcWall>(&mut model, building, "Wall")?;
    add_object::<IfcSlab>(&mut model, building, "Floor")?;
    let leaf = add_object::<IfcWall>(&mut model, wall, "Leaf")?;
    assert_eq!(model.get(building)?.contains_elements().count(), 1);
    assert_eq!(model.get(leaf)?.decomposes().count(), 1);

    let before = model.len();
    assert!(add_object::<IfcWall>(&mut model, project, "Loose").is_err());
    assert!(add_object::<IfcBuilding>(&mut model, wall, "Inside").is_err());
    assert!(add_object::<IfcOpeningElement>(&mut model, wall, "Hole").is_err());
    assert!(add_object::<IfcTask>(&mut model, building, "Paint").is_err());
    assert!(add_object::<ifc4x3::IfcWall>(&mut model, building, "Foreign").is_err());
    assert_eq!(model.len(), before);
    assert_eq!(validator(model.schema()).validate(&model).findings(), []);
    Ok(())
}

#[test]
fn shapes_share_their_subcontext_and_are_not_given_twice() -> express_runtime::Result<()> {
    let mut model = ifc4::Model::new();
    add_project(&mut model, "House", None)?;
    let point = model.insert(ifc4::IfcCartesianPoint::new([0.0; 3]))?;
    let axes = model.insert(ifc4::IfcAxis2Placement3D::new(point))?;
    let ball = model.insert(ifc4::IfcSphere::new(axes, 1.0))?;
    for _ in 0..2 {
        let lamp = model.insert(ifc4::IfcLamp::new(GlobalId::random()))?;
        add_shape(&mut model, lamp, "Body", "CSG", [ball])?;
        add_shape(&mut model, lamp, "Clearance", "CSG", [ball])?;
        assert!(add_shape(&mut model, lamp, "body", "CSG", [ball]).is_err());
    }
    let context =
        model_context(&model)?.downcast::<ifc4::IfcGeometricRepresentationContext>(&model)?;
    assert_eq!(model.get(context)?.has_sub_contexts().count(), 2);
    assert_eq!(validator(model.schema()).validate(&model).findings(), []);
    Ok(())
}
