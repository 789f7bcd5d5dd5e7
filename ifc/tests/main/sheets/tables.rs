//! What a table holds.

use super::{WALL, apply, table, wall};
use crate::{id, open, values};
use express_ifc::{Properties, Table, TableFormat, set_property};
use express_runtime::AnyModel;

fn csv(model: &AnyModel) -> String {
    String::from_utf8(table(model, TableFormat::Csv)).unwrap()
}

#[test]
fn one_bad_value_hides_no_other() {
    let model = wall(
        3,
        "#101=IFCPROPERTYSINGLEVALUE('A',$,IFCLABEL('a;=1'),$); #102=IFCPROPERTYSINGLEVALUE('B',$,IFCREAL(1.),*);",
    );
    let mut bytes = Vec::new();
    let left_out = Table::new(&model).unwrap().write(TableFormat::Csv, &mut bytes).unwrap();
    assert!(String::from_utf8(bytes).unwrap().contains(",S,A,\"a;=1\","));
    assert_eq!(left_out.len(), 2, "{left_out:?}");
    assert!(Properties::new(&model).unwrap().of(id(&model, 10)).is_err());
}

#[test]
fn ifc2x3_overrides_a_shared_set_and_has_predefined_sets_of_materials() {
    let mut model = open(
        "IFC2X3",
        "#1=IFCWALL(@1,$,$,$,$,$,$,$); #2=IFCPROPERTYSET(@2,$,'S',$,(#3,#4));
        #3=IFCPROPERTYSINGLEVALUE('A',$,IFCLABEL('old'),$); #4=IFCPROPERTYSINGLEVALUE('B',$,IFCLABEL('b'),$);
        #5=IFCPROPERTYSINGLEVALUE('A',$,IFCLABEL('new'),$); #6=IFCRELOVERRIDESPROPERTIES(@6,$,$,$,(#1),#2,(#5));
        #7=IFCMATERIAL('Steel'); #8=IFCGENERALMATERIALPROPERTIES(#7,$,$,7850.);",
    );
    assert_eq!(values(&model, id(&model, 1)), ["S.B = IfcLabel('b')", "S.A = IfcLabel('new')"]);
    assert_eq!(values(&model, id(&model, 7)), [".MassDensity = 7850.0"]);
    let object = id(&model, 1);
    set_property(&mut model, object, "S", "A", "newer").unwrap();
    assert!(crate::text(&model).contains("#5=IFCPROPERTYSINGLEVALUE('A',$,IFCLABEL('newer')"));

    let sheet = "instance,global_id,IfcGeneralMaterialProperties.Porosity\n7,,0.25\n";
    assert_eq!(apply(&mut model, sheet), Ok(1));
    assert!(crate::text(&model).contains("(#7,$,0.25,7850.)"));
}

#[test]
fn each_panel_of_a_door_has_its_own_columns() {
    let mut model = open(
        "IFC4",
        "#1=IFCDOORTYPE('Door',$,$,$,$,(#2,#3),$,$,$,.DOOR.,.NOTDEFINED.,$,$);
        #2=IFCDOORPANELPROPERTIES(@2,$,$,$,40.,.SWINGING.,$,.LEFT.,$); #3=IFCDOORPANELPROPERTIES(@3,$,$,$,40.,.SWINGING.,$,.RIGHT.,$);",
    );
    assert_eq!(values(&model, id(&model, 1)).len(), 6);
    assert_eq!(
        apply(&mut model, "global_id,IfcDoorPanelProperties (2).PanelDepth\nDoor,45\n"),
        Ok(1)
    );
    assert!(
        csv(&model).ends_with(",40.0,SWINGING,LEFT,45.0,SWINGING,RIGHT\r\n"),
        "{}",
        csv(&model)
    );
}

#[test]
fn a_row_says_what_and_where_its_object_is() {
    let model = wall(
        1,
        "#101=IFCPROPERTYREFERENCEVALUE('Core',$,$,#31);
        #20=IFCWALLTYPE(@20,$,'T',$,$,$,$,$,'Parapet',.USERDEFINED.); #21=IFCRELDEFINESBYTYPE(@21,$,$,$,(#10),#20);
        #30=IFCMATERIAL('Brick',$,$); #31=IFCMATERIAL('Wool',$,$); #32=IFCMATERIALLIST((#30,#31,#30));
        #33=IFCRELASSOCIATESMATERIAL(@33,$,$,$,(#20),#32);
        #40=IFCCLASSIFICATION($,$,$,'Uniclass',$,$,$); #41=IFCCLASSIFICATIONREFERENCE($,'EF_25',$,#40,$,$);
        #42=IFCRELASSOCIATESCLASSIFICATION(@42,$,$,$,(#10),#41);
        #50=IFCSPACE(@50,$,'Hall',$,$,$,$,$,$,$,$); #51=IFCRELCONTAINEDINSPATIALSTRUCTURE(@51,$,$,$,(#10),#50);
        #52=IFCBUILDINGSTOREY(@52,$,'Ground',$,$,$,$,$,$,$); #53=IFCRELAGGREGATES(@53,$,$,$,#52,(#50));",
    );
    let row = format!(
        "10,{WALL},IfcWall,Parapet,W,Ground,Hall,T,\"Brick; Wool\",Uniclass: EF_25,Wool\r\n"
    );
    assert!(csv(&model).contains(&row), "{}", csv(&model));
}

#[test]
fn units_that_cannot_be_converted_have_a_column_each() {
    let model = wall(
        1,
        "#101=IFCPROPERTYSINGLEVALUE('Cost',$,IFCMONETARYMEASURE(5.),#5); #5=IFCMONETARYUNIT('EUR'); #6=IFCMONETARYUNIT('USD');
        #20=IFCWALLTYPE(@20,$,'T',$,$,(#21),$,$,$,.SHEAR.); #21=IFCPROPERTYSET(@21,$,'S',$,(#22));
        #22=IFCPROPERTYSINGLEVALUE('Cost',$,IFCMONETARYMEASURE(7.),#6);",
    );
    let text = csv(&model);
    assert!(
        text.contains("S.Cost [EUR],S.Cost [USD]\r\n")
            && text.contains(",5.0,\r\n")
            && text.ends_with(",,7.0\r\n"),
        "{text}"
    );
}
