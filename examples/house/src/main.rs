//! Writes `house.ifc`: one brick wall, with its body and its properties.

use express_ifc::{GlobalId, add_object, add_project, add_shape, set_property, validator};
use ifc4x3::*;

fn main() -> runtime::Result<()> {
    let mut model = Model::new();
    let project = add_project(&mut model, "House", Some("MILLI"))?;
    let site = add_object::<IfcSite>(&mut model, project, "Site")?;
    let building = add_object::<IfcBuilding>(&mut model, site, "House")?;
    let storey = add_object::<IfcBuildingStorey>(&mut model, building, "Ground")?;
    let wall = add_object::<IfcWall>(&mut model, storey, "Wall")?;

    let plan = model.insert(IfcRectangleProfileDef::new(IfcProfileTypeEnum::Area, 5e3, 200.0))?;
    let up = model.insert(IfcDirection::new([0.0, 0.0, 1.0]))?;
    let solid = model.insert(IfcExtrudedAreaSolid::new(plan, up, 3000.0))?;
    add_shape(&mut model, wall, "Body", "SweptSolid", [solid])?;

    let brick = model.insert(IfcMaterial::new("Brick"))?;
    model.insert(IfcRelAssociatesMaterial::new(
        GlobalId::random(),
        selects![wall],
        brick.into(),
    ))?;
    let u_value = IfcThermalTransmittanceMeasure(0.3);
    set_property(&mut model, wall, "Pset_WallCommon", "IsExternal", true)?;
    set_property(&mut model, wall, "Pset_WallCommon", "ThermalTransmittance", u_value)?;

    print!("{}", validator(&SCHEMA).validate(&model));
    model.save("house.ifc")
}
