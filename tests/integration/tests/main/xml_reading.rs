//! The forms of XML that real writers use.

use crate::{assert_has, bytes, data, findings};
use express_runtime::{AnyModel, ErrorKind, ReadOptions, Result};

const XSI: &str = r#"xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance""#;

/// The first line of `body` is line 2.
fn new_layout(body: &str) -> String {
    format!("<ifcXML xmlns='http://example.org/ifcXML/IFC4/final' {XSI}>\n{body}\n</ifcXML>")
}

fn old_layout(before: &str, body: &str) -> String {
    format!(
        "<ex:iso_10303_28 xmlns:ex='urn:iso' {XSI}>{before}\
         <uos xmlns='http://example.org/ifcXML/IFC2x3/FINAL'>{body}</uos></ex:iso_10303_28>"
    )
}

fn open(text: impl Into<Vec<u8>>, lenient: bool) -> Result<AnyModel> {
    let schemas = [&ifc4x3::SCHEMA, &ifc4::SCHEMA, &ifc2x3::SCHEMA];
    AnyModel::from_bytes(text, &schemas, &ReadOptions::new().lenient(lenient))
}

/// Its records as Part 21, and then the code of each of the reader's findings.
fn read(text: String) -> String {
    let model = open(text, false).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("read.ifc");
    model.save_lossy(&path).unwrap();
    let codes = model.diagnostics().iter().map(|finding| format!(" {}", finding.code()));
    data(&std::fs::read_to_string(path).unwrap()).replace('\n', "") + &codes.collect::<String>()
}

macro_rules! forms {
    ($($name:ident: $layout:expr => $read:expr;)*) => {$(
        #[test]
        fn $name() {
            assert_eq!(read($layout), $read);
        }
    )*};
}

forms! {
    an_instance_is_defined_where_it_is_used:
        new_layout("<IfcVector Magnitude='2'><Orientation DirectionRatios='0 1'/></IfcVector>")
        => "#1=IFCVECTOR(#2,2.);#2=IFCDIRECTION((0.,1.));";
    a_reference_may_lead_forward_and_other_ids_come_after_numbers:
        new_layout("<IfcVertexPoint id='v'><VertexGeometry href='#i7'/></IfcVertexPoint><IfcCartesianPoint id='i7'/>")
        => "#8=IFCVERTEXPOINT(#7);#7=IFCCARTESIANPOINT($);";
    a_reference_with_children_stays_a_reference:
        new_layout("<IfcVertex id='i1'/><IfcEdge><EdgeStart ref='i1'><StyledByItem/></EdgeStart></IfcEdge>")
        => "#1=IFCVERTEX();#2=IFCEDGE(#1,$); reference-content";
    an_inverse_adds_its_owner_once:
        new_layout("<IfcActorRole/><IfcPerson id='i5'><EngagedIn><IfcPersonAndOrganization>
            <ThePerson ref='i5'/></IfcPersonAndOrganization></EngagedIn></IfcPerson>")
        => "#6=IFCACTORROLE($,$,$);#5=IFCPERSON($,$,$,$,$,$,$,$);#7=IFCPERSONANDORGANIZATION(#5,$,$);";
    two_inverses_make_a_set:
        new_layout("<IfcGroup><IsDefinedBy><IfcRelDefinesByProperties id='i1'/></IsDefinedBy></IfcGroup>
            <IfcGroup><IsDefinedBy><IfcRelDefinesByProperties ref='i1'/></IsDefinedBy></IfcGroup>")
        => "#2=IFCGROUP($,$,$,$,$);#1=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#2,#3),$);#3=IFCGROUP($,$,$,$,$);";
    an_aggregates_own_element_is_a_set_of_one:
        new_layout("<IfcGeometricSet><Elements xsi:type='IfcCartesianPoint'/></IfcGeometricSet>")
        => "#1=IFCGEOMETRICSET((#2));#2=IFCCARTESIANPOINT($);";
    a_select_holds_a_wrapper_and_a_string_is_never_trimmed:
        new_layout("<IfcMeasureWithUnit><ValueComponent><IfcLabel-wrapper> a&lt;<![CDATA[&]]> </IfcLabel-wrapper></ValueComponent></IfcMeasureWithUnit>")
        => "#1=IFCMEASUREWITHUNIT(IFCLABEL(' a<& '),$);";
    a_flat_list_is_cut_by_its_inner_bound:
        new_layout("<IfcCartesianPointList2D CoordList='0 1 2 3'/>")
        => "#1=IFCCARTESIANPOINTLIST2D(((0.,1.),(2.,3.)));";
    an_empty_list_of_names_is_unset_and_an_empty_container_is_not:
        new_layout("<IfcPerson FamilyName='' MiddleNames=''><Roles/></IfcPerson>")
        => "#1=IFCPERSON($,'',$,$,$,$,(),$);";
    a_decimal_comma_is_a_warning_and_what_is_no_number_an_error:
        new_layout("<IfcDirection DirectionRatios='0,5 NAN(SNAN)'/>")
        => "#1=IFCDIRECTION((0.5,'NAN(SNAN)')); real-syntax bad-value";
    a_derived_attribute_stays_derived:
        new_layout("<IfcOrientedEdge><EdgeStart ref='i9'/></IfcOrientedEdge>")
        => "#10=IFCORIENTEDEDGE(*,*,$,$); derived-given";
    another_letter_case_is_a_warning:
        new_layout("<IfcMaterial NAME='Oak'/>") => "#1=IFCMATERIAL('Oak',$,$); letter-case";
    what_has_no_place_is_reported:
        new_layout("<IfcMaterial Name='Oak' Age='3'><Name>Ash</Name>stray<Leaf/></IfcMaterial>")
        => "#1=IFCMATERIAL('Oak',$,$); unknown-attribute stray-text repeated-child unknown-element";
    the_old_layout_has_an_element_for_everything:
        old_layout("", "<IfcVector><Orientation><IfcDirection><DirectionRatios>0. 1.</DirectionRatios>
            </IfcDirection></Orientation><Magnitude>2</Magnitude></IfcVector>")
        => "#1=IFCVECTOR(#2,2.);#2=IFCDIRECTION((0.,1.));";
    items_are_sorted_by_their_places:
        old_layout("", "<IfcDirection><DirectionRatios><ex:double-wrapper ex:pos='1'>5</ex:double-wrapper>
            <ex:double-wrapper ex:pos='0'>4</ex:double-wrapper></DirectionRatios></IfcDirection>")
        => "#1=IFCDIRECTION((4.,5.));";
    a_gap_in_the_places_is_an_error:
        old_layout("", "<IfcDirection><DirectionRatios><ex:double-wrapper pos='2'>5</ex:double-wrapper>
            <ex:double-wrapper pos='0'>4</ex:double-wrapper></DirectionRatios></IfcDirection>")
        => "#1=IFCDIRECTION((4.,5.)); position";
    places_that_repeat_leave_the_order_of_the_file:
        new_layout("<IfcCartesianPointList2D><CoordList><double-wrapper pos='0'>1</double-wrapper>
            <double-wrapper pos='1'>2</double-wrapper><double-wrapper pos='0'>3</double-wrapper>
            <double-wrapper pos='1'>4</double-wrapper></CoordList></IfcCartesianPointList2D>")
        => "#1=IFCCARTESIANPOINTLIST2D(((1.,2.),(3.,4.))); position";
    an_empty_number_is_reported:
        new_layout("<IfcVector Magnitude=''/>") => "#1=IFCVECTOR($,$); empty-value";
    nil_with_a_type_is_no_instance:
        new_layout("<IfcVector><Orientation xsi:type='IfcDirection' xsi:nil='true'/></IfcVector>")
        => "#1=IFCVECTOR($,$);";
    a_type_must_be_a_subtype_of_its_element:
        new_layout("<IfcVertex xsi:type='IfcVertexPoint'/><IfcVertex xsi:type='IfcLoop'/>")
        => "#1=IFCVERTEXPOINT($);#2=IFCLOOP(); xsi-type";
    what_is_not_well_formed_is_an_error:
        new_layout("<IfcMaterial Name='a' Name='b'/><IfcMaterial p:Name='<'/><!-- -- -->")
        => "#1=IFCMATERIAL('a',$,$);#2=IFCMATERIAL('<',$,$); bad-xml bad-xml bad-xml bad-xml";
    a_declared_encoding_is_decoded:
        "<?xml version='1.0' encoding='ISO-2022-JP'?>".to_owned() + &new_layout("<IfcMaterial Name='\x1b$BJI\x1b(B'/>")
        => r"#1=IFCMATERIAL('\X2\58C1\X0\',$,$);";
    an_encoding_that_is_not_handled_is_an_error:
        "<?xml version='1.0' encoding='UTF-7'?>".to_owned() + &new_layout("<IfcVertex/>")
        => "#1=IFCVERTEX(); encoding";
    an_entity_of_a_dtd_is_not_expanded:
        "<!DOCTYPE a [<!ENTITY big 'text'>]>".to_owned() + &new_layout("<IfcMaterial Name='&big;'/>")
        => "#1=IFCMATERIAL('&big;',$,$); doctype xml-entity";
}

#[test]
fn a_stated_schema_comes_before_the_namespace() {
    let model = open(old_layout("<ex:express schema_name='IFC4'/>", ""), false).unwrap();
    assert_eq!(model.schema().name(), "IFC4");
}

#[test]
fn a_configuration_gives_more_namespaces() {
    let text = "<ifcXML xmlns='http://www.buildingsmart-tech.org/ifcXML/MVD4/IFC'/>";
    assert_eq!(open(text, false).unwrap().schema().name(), "IFC4");
}

#[test]
fn utf_32_is_named() {
    let text: Vec<char> = "\u{feff}<ifcXML/>".chars().collect();
    for encode in [u32::to_le_bytes, u32::to_be_bytes] {
        for characters in [&text[..], &text[1..]] {
            let bytes: Vec<u8> =
                characters.iter().flat_map(|&character| encode(character.into())).collect();
            assert_has(open(bytes, true).unwrap_err(), "UTF-32");
        }
    }
}

#[test]
fn an_unknown_namespace_is_refused_with_the_override() {
    assert_has(open(new_layout("").replace("IFC4", "IFC9"), true).unwrap_err(), "`--schema NAME`");
}

#[test]
fn findings_are_on_the_lines_of_the_xml() {
    let model = open(new_layout("<IfcMaterial Name='Oak'/>\n\n  <IfcMaterial/>"), false).unwrap();
    let report = model.validate();
    assert_eq!(findings(&model), ["#2 structure missing-value"]);
    assert_eq!(report.findings()[0].line().zip(report.findings()[0].column()), Some((4, 3)));
}

#[test]
fn a_file_that_is_cut_short_opens_only_leniently() {
    let text = new_layout("<IfcMaterial Name='Oak'/>").replace("</ifcXML>", "");
    assert_eq!(open(&*text, false).unwrap_err().kind(), ErrorKind::Syntax);
    assert_eq!(
        open(text, true).map(|model| (model.len(), model.is_complete())).unwrap(),
        (1, false)
    );
}

#[test]
fn instances_nest_deeply_but_within_a_limit() {
    let nested = |depth: usize| {
        let inner = "<PlacementRelTo xsi:type='IfcLocalPlacement'>".repeat(depth)
            + &"</PlacementRelTo>".repeat(depth);
        open(new_layout(&format!("<IfcLocalPlacement>{inner}</IfcLocalPlacement>")), false)
    };
    assert_eq!(nested(9990).unwrap().len(), 9991);
    assert_eq!(nested(10_000).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn any_encoding_is_read_and_saved_as_it_was() {
    let text = new_layout("<IfcMaterial Name='Föhre'/>");
    let latin = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{text}")
        .chars()
        .map(|character| character as u8)
        .collect();
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for file in [latin, utf16] as [Vec<u8>; 2] {
        let model = open(file.clone(), false).unwrap();
        assert_eq!(model.find(1).unwrap().get("Name").unwrap().as_str(), Some("Föhre"));
        assert_eq!(bytes(&model), file);
    }
}
