//! Saving as XML, and what that cannot hold.

use crate::{assert_has, data, normalized, open, text};
use express_runtime::schema::Schema;
use express_runtime::{AnyModel, ErrorKind, ReadOptions, SaveOptions, View};
use integration_tests::kitchen;
use std::fs;

fn through(model: &AnyModel, name: &str) -> AnyModel {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    model.save(&path).unwrap();
    AnyModel::open(&path, &[model.schema()], &ReadOptions::new()).unwrap()
}

#[track_caller]
fn assert_comes_back(schema: &'static Schema, records: &str) {
    let model = open(schema, records);
    assert_eq!(data(&normalized(&through(&model, "model.xml"))), data(&normalized(&model)));
}

const WALL: &str =
    "#1=IFCWALL('a',$,'<\"&>',$,$,$,$,$,$);#2=IFCOPENINGELEMENT('b',$,$,$,$,$,$,$,$);
    #3=IFCRELVOIDSELEMENT('c',$,$,$,#1,#2);";

#[test]
fn ifc4_has_its_own_layout() {
    insta::assert_snapshot!(text(&through(&open(&ifc4::SCHEMA, WALL), "wall.ifcxml")));
}

#[test]
fn every_form_of_list_comes_back() {
    assert_comes_back(
        &ifc4::SCHEMA,
        "#1=IFCINDEXEDPOLYGONALFACEWITHVOIDS((1,2,3),((4,5,6),(7,8,9,10)));
         #2=IFCSTRUCTURALLOADCONFIGURATION($,(),((1.),(2.,3.)));
         #3=IFCINDEXEDPOLYCURVE($,(IFCLINEINDEX((1,2)),IFCARCINDEX((2,3,4))),.F.);
         #4=IFCBLOBTEXTURE(.T.,.T.,$,$,$,'PNG',\"316\");",
    );
}

#[test]
fn complex_instances_and_several_supertypes_come_back() {
    let model = template_library::Model::from_bytes(include_str!(
        "../../../../schemas/template_library.stp"
    ))
    .unwrap();
    assert_eq!(normalized(&through(&model, "model.xml")), normalized(&model));
}

#[test]
fn a_type_over_a_select_comes_back() {
    assert_comes_back(&kitchen::SCHEMA, "#1=PINCH(GRAMS(2.));#2=PINCH(BY_EYE(SPOONS(2.)));");
}

#[test]
fn ifc4x3_holds_a_second_opening() {
    assert_comes_back(&ifc4x3::SCHEMA, &format!("{WALL}#4=IFCRELVOIDSELEMENT('d',$,$,$,#1,#2);"));
}

#[test]
fn what_the_xsd_cannot_hold_is_kept_with_a_warning() {
    for (record, warned) in [
        ("#4=IFCRELVOIDSELEMENT('d',$,$,$,#1,#2);", &["HasOpenings"][..]),
        ("#4=IFCRELDEFINESBYOBJECT('d',$,$,$,(#1),#2);", &["RelatingObject"]),
        (
            "#4=IFCPERSON($,$,$,('Mary Ann',''),$,$,$,$);#5=IFCPERSON($,$,$,(' '),$,$,$,$);",
            &["MiddleNames"],
        ),
        ("#4=IFCMATERIAL('a\\X\\0D\\X\\0A\\X\\09b',$,$);", &[]),
    ] {
        let records = format!("{WALL}{record}");
        assert_comes_back(&ifc4::SCHEMA, &records);
        let folder = tempfile::tempdir().unwrap();
        let saved = open(&ifc4::SCHEMA, &records)
            .save_with(folder.path().join("a.ifcxml"), &SaveOptions::new());
        let attributes: Vec<_> =
            saved.unwrap().iter().filter_map(|warning| warning.attribute()).collect();
        assert_eq!(attributes, warned);
    }
}

#[test]
fn ifc2x3_has_the_old_layout() {
    let records = "#1=IFCDIRECTION((0.,1.));#2=IFCVECTOR(#1,2.);#3=IFCMEASUREWITHUNIT(IFCCOMPLEXNUMBER((1.,2.)),$);";
    assert_comes_back(&ifc2x3::SCHEMA, records);
    let written = text(&through(&open(&ifc2x3::SCHEMA, records), "a.ifcxml"));
    assert_has(&written, r#"<uos id="uos_1" xmlns="http://www.iai-tech.org/ifcXML/IFC2x3/FINAL">"#);
    assert_has(&written, r#"<Orientation><IfcDirection ref="i1" xsi:nil="true"/></Orientation>"#);
    assert_has(&written, r#"<IfcComplexNumber ex:cType="array"><ex:double-wrapper pos="0">1.0<"#);
}

#[test]
fn an_archive_that_is_named_for_xml_holds_it() {
    let zipped = through(&open(&ifc4::SCHEMA, WALL), "wall.ifczip");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("wall.ifcxmlzip");
    zipped.save(&path).unwrap();
    let mut archive = zip::ZipArchive::new(fs::File::open(path).unwrap()).unwrap();
    assert_has(
        std::io::read_to_string(archive.by_name("wall.ifcxml").unwrap()).unwrap(),
        "<ifcXML ",
    );
}

#[test]
fn what_xml_cannot_hold_is_refused_with_its_instance() {
    for (record, named) in [
        ("#4=IFCMATERIAL('a\\X\\01b',$,$);", "#4: Name"),
        (&format!("#4=IFCMATERIAL('{}\\X\\01b',$,$);", "a".repeat(200)), "aa\\u{1}b', which"),
        ("#4=IFCMEASUREWITHUNIT(2.,$);", "#4: ValueComponent"),
        ("#4=NEWER();", "#4: XML cannot hold it"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let error = open(&ifc4::SCHEMA, &format!("{WALL}{record}"))
            .save(folder.path().join("a.ifcxml"))
            .unwrap_err();
        assert_has(&error, named);
        assert_eq!((error.kind(), fs::read_dir(&folder).unwrap().count()), (ErrorKind::Loss, 0));
    }
}

#[test]
fn a_loss_can_be_accepted() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ifcxml");
    let losses = open(&ifc4::SCHEMA, "#4=IFCMATERIAL('a\\X\\01b',$,$);").save_lossy(&path).unwrap();
    assert_eq!(losses[0].instance(), Some(4));
    assert_has(fs::read_to_string(path).unwrap(), "Name=\"a\u{fffd}b\"");
}

#[test]
fn an_edited_model_is_saved_as_xml_with_the_edit() {
    let mut model = through(&open(&ifc4::SCHEMA, WALL), "wall.ifcxml");
    let wall = model.find(1).unwrap().instance_id();
    model.set(wall, "Name", "West").unwrap();
    assert_has(text(&model), r#"<IfcWall id="i1" GlobalId="a" Name="West">"#);
}

#[test]
fn an_edit_does_not_drop_in_silence_what_could_not_be_read() {
    let xml = text(&through(&open(&ifc4::SCHEMA, WALL), "wall.ifcxml"))
        .replace("<IfcWall ", "<IfcWall Colour='red' ");
    let mut model = ifc4::Model::from_bytes(xml).unwrap();
    model.header_mut().name = "other".into();
    assert_has(model.write_to(Vec::new()).unwrap_err(), "Colour");
}

#[test]
fn an_archive_keeps_the_format_that_was_read() {
    let xml = through(&open(&ifc4::SCHEMA, WALL), "wall.ifcxml");
    assert_eq!(text(&through(&xml, "wall.ifczip")), text(&xml));
}
