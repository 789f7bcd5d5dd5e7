//! What a changed cell does.

use super::{WALL, apply, assert_refused, wall};
use crate::{assert_valid, id, open, values};
use express_ifc::Sheet;

#[test]
fn each_kind_of_property_is_edited_and_keeps_its_measure() {
    let mut model = wall(
        5,
        "#101=IFCPROPERTYENUMERATEDVALUE('E',$,(IFCLABEL('a')),#20); #20=IFCPROPERTYENUMERATION('E',(IFCLABEL('a'),IFCLABEL('b')),$);
        #102=IFCPROPERTYLISTVALUE('L',$,(IFCLENGTHMEASURE(1.)),#4); #103=IFCPROPERTYBOUNDEDVALUE('B',$,IFCREAL(2.),IFCREAL(1.),$,$);
        #104=IFCPROPERTYREFERENCEVALUE('R',$,$,#30); #30=IFCMATERIAL('Oak',$,$); #31=IFCMATERIAL('Ash',$,$);
        #105=IFCPROPERTYSINGLEVALUE('T',$,IFCTEXT('t'),$);",
    );
    let sheet = format!(
        "global_id\tname\tS.E\tS.L [mm]\tS.B\tS.R\tS.T\n{WALL}\t'=W\tb\t[500,250]\t{{\"upper\":3}}\tAsh\t$\n"
    );
    assert_eq!(apply(&mut model, sheet), Ok(6));
    for part in [
        "'=W'",
        "(IFCLABEL('b')),#20",
        "(IFCLENGTHMEASURE(0.5),IFCLENGTHMEASURE(0.25))",
        "IFCREAL(3.),IFCREAL(1.)",
        "$,#31)",
        "('T',$,$,$)",
    ] {
        assert!(crate::text(&model).contains(part), "{part}");
    }
    assert_refused(apply(&mut model, format!("global_id,S.E\n{WALL},c\n")), "not among the values");
    assert_refused(
        apply(&mut model, format!("global_id,S.L [RADIAN]\n{WALL},1\n")),
        "cannot be converted",
    );
}

#[test]
fn every_fault_is_told_by_row_and_column() {
    let mut model = wall(1, "#101=IFCPROPERTYSINGLEVALUE('N',$,IFCINTEGER(1),$);");
    let sheet = format!(
        "Title\n\nglobal_id,entity,S.N,S.X [furlong]\n{WALL},IfcDoor,1.5,\n\n{WALL},,2,\nnone,,,\n"
    );
    let faults = apply(&mut model, sheet).unwrap_err();
    let places: Vec<_> = faults.lines().map(|line| line.split(" (").next().unwrap()).collect();
    assert_eq!(
        places,
        [
            "row 3, column D",
            "row 4, column B",
            "row 4, column C",
            "row 6, column A",
            "row 7, column A"
        ],
        "{faults}"
    );
}

#[test]
fn the_instance_tells_apart_objects_of_one_global_id() {
    let mut model =
        open("IFC4", "#1=IFCWALL('Twin',$,$,$,$,$,$,$,$); #2=IFCWALL('Twin',$,$,$,$,$,$,$,$);");
    assert_refused(apply(&mut model, "global_id,S.A\nTwin,x\n"), "`instance`");
    assert_eq!(apply(&mut model, "instance,global_id,S.A\n2,Twin,x\n1,Twin,\n"), Ok(1));
    assert_eq!([1, 2].map(|number| values(&model, id(&model, number)).len()), [0, 1]);
}

#[test]
fn a_new_value_takes_its_measure_from_its_template_its_unit_or_its_cell() {
    let library = open(
        "IFC4X3_ADD2",
        "#1=IFCPROPERTYSETTEMPLATE(@1,$,'Acme',$,$,$,(#2,#3));
        #2=IFCSIMPLEPROPERTYTEMPLATE(@2,$,'Code',$,.P_SINGLEVALUE.,'IfcIdentifier',$,$,$,$,$,$);
        #3=IFCSIMPLEPROPERTYTEMPLATE(@3,$,'Wood',$,.P_ENUMERATEDVALUE.,'IfcLabel',$,#4,$,$,$,$);
        #4=IFCPROPERTYENUMERATION('Wood',(IFCLABEL('Oak')),$);",
    );
    let mut model = wall(1, "#101=IFCPROPERTYSINGLEVALUE('N',$,$,$);");
    let sheet = |wood| {
        let text = format!(
            "global_id,Acme.Code,Acme.Wood,X.A,X.B,X.C,X.D,X.E [m],Qto_X.F [m]\n{WALL},12,{wood},007,7,7.5,FALSE,2,3\n"
        );
        Sheet::from_bytes(text.as_bytes()).unwrap()
    };
    assert!(
        sheet("Elm").apply(&mut model, Some(&library)).unwrap_err().to_string().contains("'Oak'")
    );
    sheet("Oak").apply(&mut model, Some(&library)).unwrap();
    let expected = [
        "Acme.Code = IfcIdentifier('12')",
        "Acme.Wood = IfcLabel('Oak')",
        "X.A = IfcLabel('007')",
        "X.B = IfcInteger(7)",
        "X.C = IfcReal(7.5)",
        "X.D = IfcBoolean(.F.)",
        "X.E = IfcLengthMeasure(2000.0) MILLIMETRE",
        "Qto_X.F = 3000.0 MILLIMETRE",
    ];
    assert_eq!(values(&model, id(&model, 10))[1..], expected);
    assert_valid(&model);
}

#[test]
fn an_empty_cell_changes_nothing_and_is_counted() {
    let mut model = wall(1, "#101=IFCPROPERTYSINGLEVALUE('N',$,IFCINTEGER(1),$);");
    let sheet =
        Sheet::from_bytes(format!("global_id,S.N,Notes\n{WALL},,ask\n").as_bytes()).unwrap();
    let applied = sheet.apply(&mut model, None).unwrap();
    assert_eq!((applied.changes.len(), applied.warnings.len()), (0, 2));
}
