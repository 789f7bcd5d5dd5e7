//! Elements on their own, and out of their model.

use crate::{assert_valid, id, open, text};
use express_ifc::{remove, standalone};
use express_runtime::{AnyModel, ErrorKind};

/// A storey with two walls. #20 is turned and has a door, #40, in an opening, #30.
const HOUSE: &str = "
    #1=IFCPROJECT(@1,#2,'P',$,$,$,$,(#7),#90); #2=IFCOWNERHISTORY(#3,#6,$,.NOCHANGE.,$,$,$,0);
    #3=IFCPERSONANDORGANIZATION(#4,#5,$); #4=IFCPERSON($,'F',$,$,$,$,$,$); #5=IFCORGANIZATION($,'O',$,$,$);
    #6=IFCAPPLICATION(#5,'1','A','a'); #7=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#8,$);
    #8=IFCAXIS2PLACEMENT3D(#9,$,$); #9=IFCCARTESIANPOINT((0.,0.,0.));
    #90=IFCUNITASSIGNMENT((#91)); #91=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
    #10=IFCBUILDINGSTOREY(@10,#2,$,$,$,#11,$,$,.ELEMENT.,$); #11=IFCLOCALPLACEMENT($,#8);
    #12=IFCRELAGGREGATES(@12,#2,$,$,#1,(#10)); #13=IFCRELCONTAINEDINSPATIALSTRUCTURE(@13,#2,$,$,(#20,#40,#50),#10);
    #20=IFCWALL(@20,#2,$,$,$,#21,#25,$); #21=IFCLOCALPLACEMENT(#11,#22); #22=IFCAXIS2PLACEMENT3D(#23,#80,#24);
    #23=IFCCARTESIANPOINT((5.,0.,0.)); #24=IFCDIRECTION((0.,1.,0.)); #80=IFCDIRECTION((0.,0.,1.));
    #25=IFCPRODUCTDEFINITIONSHAPE($,$,(#26)); #26=IFCSHAPEREPRESENTATION(#7,'Box','BoundingBox',(#27));
    #27=IFCBOUNDINGBOX(#9,1.,1.,1.); #28=IFCSTYLEDITEM(#27,(#29),$); #29=IFCPRESENTATIONSTYLEASSIGNMENT((IFCNULLSTYLE(.NULL.)));
    #30=IFCOPENINGELEMENT(@30,#2,$,$,$,#31,$,$); #31=IFCLOCALPLACEMENT(#21,#32); #32=IFCAXIS2PLACEMENT3D(#33,$,$);
    #33=IFCCARTESIANPOINT((2.,0.,0.)); #34=IFCRELVOIDSELEMENT(@34,#2,$,$,#20,#30); #35=IFCRELFILLSELEMENT(@35,#2,$,$,#30,#40);
    #40=IFCDOOR(@40,#2,$,$,$,#41,$,$,$,$); #41=IFCLOCALPLACEMENT(#31,#8);
    #50=IFCWALL(@50,#2,$,$,$,$,$,$); #51=IFCMATERIAL('Brick'); #52=IFCRELASSOCIATESMATERIAL(@52,#2,$,$,(#20,#50),#51);
    #60=IFCPROPERTYSET(@60,#2,'S',$,(#61)); #61=IFCPROPERTYSINGLEVALUE('A',$,$,$); #62=IFCRELDEFINESBYPROPERTIES(@62,#2,$,$,(#20),#60);
    #70=IFCPRESENTATIONLAYERASSIGNMENT('L',$,(#26),$); #71=IFCGROUP(@71,#2,$,$,$); #72=IFCRELASSIGNSTOGROUP(@72,#2,$,$,(#20),$,#71);";

fn numbers(model: &AnyModel, from: u64) -> Vec<u64> {
    model
        .instances()
        .map(|instance| instance.number())
        .filter(|number| (from..80).contains(number))
        .collect()
}

#[track_caller]
fn assert_door_is_in_place(model: &AnyModel) {
    assert_eq!(
        model.find(41).unwrap().get("PlacementRelTo").unwrap().to_string(),
        "#11 IfcLocalPlacement"
    );
    assert!(
        ["IFCCARTESIANPOINT((5.,2.,0.))", "IFCDIRECTION((0.,1.,0.))"]
            .iter()
            .all(|record| text(model).contains(record))
    );
}

#[test]
fn a_wall_goes_with_what_only_it_used_and_leaves_its_door_in_place() {
    let mut model = open("IFC2X3", HOUSE);
    assert_valid(&model);
    let before = model.len();
    let wall = id(&model, 20);
    let removed = remove(&mut model, [wall]).unwrap();
    assert_eq!(numbers(&model, 7), [7, 8, 9, 10, 11, 12, 13, 40, 41, 50, 51, 52]);
    assert_eq!(before - removed.len() + 4, model.len());
    assert_door_is_in_place(&model);
    assert_valid(&model);
}

#[test]
fn a_storey_goes_only_with_all_that_is_in_it() {
    let mut model = open("IFC2X3", HOUSE);
    let before = text(&model);
    let all = [10, 20, 40, 50].map(|number| id(&model, number));
    assert_eq!(remove(&mut model, all[..3].to_vec()).unwrap_err().kind(), ErrorKind::InUse);
    assert_eq!(text(&model), before);
    remove(&mut model, all).unwrap();
    assert_eq!(numbers(&model, 7), [7, 8, 9]);
    assert_valid(&model);
}

#[test]
fn a_door_stands_alone_without_its_wall_and_a_wall_with_its_opening() {
    let model = open("IFC2X3", HOUSE);
    let door = standalone(&model, [id(&model, 40)]).unwrap();
    assert_eq!(numbers(&door, 10), [10, 11, 12, 13, 40, 41]);
    assert_door_is_in_place(&door);
    assert_valid(&door);

    let wall = standalone(&model, [id(&model, 20)]).unwrap();
    let lacking: Vec<_> =
        numbers(&model, 1).into_iter().filter(|number| wall.find(*number).is_none()).collect();
    assert_eq!(lacking, [35, 40, 41, 50]);
    assert_valid(&wall);
    assert!(standalone(&model, [id(&model, 27)]).is_err());
}
