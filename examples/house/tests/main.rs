//! Runs the example.

use express_ifc::{Properties, storey_of, validator};
use ifc4x3::{IfcWall, Model, SCHEMA, View};
use std::process::Command;

#[test]
fn the_house_is_short_and_valid_and_is_read_through_views_and_ids() {
    assert!(include_str!("../src/main.rs").lines().count() <= 35);
    let folder = tempfile::tempdir().unwrap();
    let ran = Command::new(env!("CARGO_BIN_EXE_house")).current_dir(&folder).output().unwrap();
    assert!(ran.status.success());
    let model = Model::open(folder.path().join("house.ifc")).unwrap();
    assert_eq!(validator(&SCHEMA).validate(&model).findings(), []);

    let wall = model.all::<IfcWall>().next().unwrap();
    assert_eq!(storey_of(wall).unwrap().unwrap().get("Name").unwrap().as_str(), Some("Ground"));
    let properties = Properties::new(&model).unwrap();
    assert_eq!(properties.of(wall).unwrap().len(), 2);
    assert!(properties.get(wall.instance_id(), "Pset_WallCommon", "IsExternal").unwrap().is_some());
}
