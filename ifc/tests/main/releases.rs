//! What the shipped mappings make of the entities that no public export has.

use express_runtime::{Migrated, ReadOptions};

/// `@` stands for a GlobalId, and an empty owner history after it.
fn migrated(release: &str, records: &str) -> Migrated<ifc4x3::Model> {
    let mut pieces = records.split('@');
    let first = pieces.next().unwrap_or_default().to_owned();
    let records =
        pieces.zip(1..).fold(first, |text, (piece, count)| format!("{text}'{count:022}',${piece}"));
    let text = format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('{release}'));ENDSEC;DATA;\n{records}\nENDSEC;END-ISO-10303-21;"
    );
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("old.ifc");
    std::fs::write(&path, text).unwrap();
    express_ifc::open_any_release(path, &ReadOptions::new()).unwrap()
}

/// Each of `parts` is in the result, which has `losses` and no other new error.
#[track_caller]
fn check(release: &str, records: &str, parts: &[&str], losses: usize) {
    let migrated = migrated(release, records);
    assert_eq!(migrated.losses().count(), losses, "{}", migrated.report());
    let migrated = migrated.accept_loss();
    assert!(migrated.report().is_valid(), "{}", migrated.report());
    let mut bytes = Vec::new();
    migrated.into_model().unwrap().write_to(&mut bytes).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}

#[test]
fn dates_become_text_and_references_name_their_document() {
    let records = "#1=IFCCALENDARDATE(3,7,2009);#2=IFCCOORDINATEDUNIVERSALTIMEOFFSET(3,30,.BEHIND.);
        #3=IFCLOCALTIME(8,5,9.25,#2,1);#4=IFCDATEANDTIME(#1,#3);#5=IFCDOCUMENTREFERENCE('a.pdf',$,$);
        #6=IFCDOCUMENTELECTRONICFORMAT($,'application','pdf');
        #7=IFCDOCUMENTINFORMATION('D1','Plan',$,(#5),$,$,$,$,$,$,#4,$,#6,#1,$,$,$);
        #8=IFCPROPERTYREFERENCEVALUE('Due',$,$,#1);";
    let parts = [
        "'2009-07-03T08:05:09.25-02:30',$,'application/pdf','2009-07-03'",
        "#5=IFCDOCUMENTREFERENCE('a.pdf',$,$,$,#7);",
        "#8=IFCPROPERTYSINGLEVALUE('Due',$,IFCDATE('2009-07-03'),$);",
    ];
    check("IFC2X3", records, &parts, 0);
}

#[test]
fn a_materials_values_become_properties() {
    let records = "#1=IFCMATERIAL('Oak');#2=IFCGENERALMATERIALPROPERTIES(#1,$,0.5,700.);
        #3=IFCWATERPROPERTIES(#1,.T.,$,$,$,$,$,$);#4=IFCFUELPROPERTIES(#1,$,$,$,$);";
    let parts = [
        "#2=IFCMATERIALPROPERTIES('Pset_MaterialCommon',$,(#5,#6),#1);",
        "#6=IFCPROPERTYSINGLEVALUE('MassDensity',$,IFCMASSDENSITYMEASURE(700.),$);",
        "('IsPotable',$,IFCBOOLEAN(.T.),$)",
    ];
    check("IFC2X3", records, &parts, 0);
}

#[test]
fn durations_are_in_seconds_whatever_the_unit() {
    let records = "#1=IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.);#2=IFCMEASUREWITHUNIT(IFCTIMEMEASURE(3600.),#1);
        #3=IFCDIMENSIONALEXPONENTS(0,0,1,0,0,0,0);#4=IFCCONVERSIONBASEDUNIT(#3,.TIMEUNIT.,'hour',#2);
        #5=IFCUNITASSIGNMENT((#4));#6=IFCPROJECT(@,'P',$,$,$,$,$,#5);
        #7=IFCTASK(@,'a',$,$,'1',$,$,.F.,$);#8=IFCTASK(@,'b',$,$,'2',$,$,.F.,$);
        #9=IFCRELSEQUENCE(@,$,$,#7,#8,1.5,.FINISH_START.);";
    check("IFC2X3", records, &["IFCDURATION('PT5400S')"], 0);
    let in_milliseconds = records.replace("$,.SECOND.", ".MILLI.,.SECOND.");
    check("IFC2X3", &in_milliseconds, &["#7,#8,$,.FINISH_START."], 1);
}

#[test]
fn items_and_entities_that_are_gone_keep_their_names() {
    let records = "#1=IFCTANKTYPE(@,'T',$,$,$,$,$,$,.SECTIONAL.);#2=IFCTANKTYPE(@,'U',$,$,$,$,$,'Mine',.PREFORMED.);
        #3=IFCELECTRICDISTRIBUTIONPOINT(@,'D',$,$,$,$,$,.SWITCHBOARD.,$);#4=IFCMONETARYUNIT(.EUR.);";
    let parts = [
        "'SECTIONAL',.USERDEFINED.",
        "'Mine',.USERDEFINED.",
        "'D',$,'SWITCHBOARD'",
        "('EUR')",
        "IFCLABEL('PREFORMED')",
    ];
    check("IFC2X3", records, &parts, 0);
}

#[test]
fn curves_keep_their_shapes_and_null_styles_go() {
    let records = "#1=IFCCARTESIANPOINT((0.,0.));#2=IFCCARTESIANPOINT((1.,1.));#3=IFCCARTESIANPOINT((2.,0.));
        #4=IFCRATIONALBEZIERCURVE(2,(#1,#2,#3),.UNSPECIFIED.,.F.,.F.,(1.,0.5,1.));
        #5=IFCCOMPOSITECURVESEGMENT(.DISCONTINUOUS.,.T.,#4);#6=IFC2DCOMPOSITECURVE((#5),.F.);
        #7=IFCPRESENTATIONSTYLEASSIGNMENT((IFCNULLSTYLE(.NULL.)));#8=IFCANNOTATIONCURVEOCCURRENCE(#6,(#7),$);";
    let parts = [
        ",(3,3),(0.,1.),.PIECEWISE_BEZIER_KNOTS.,(1.,0.5,1.));",
        "#6=IFCCOMPOSITECURVE((#5),.F.);\n        \nENDSEC",
    ];
    check("IFC2X3", records, &parts, 0);
}

#[test]
fn a_long_label_becomes_a_text() {
    let records = format!("#1=IFCPROPERTYLISTVALUE('a',$,(IFCLABEL('{}')),$);", "x".repeat(256));
    check("IFC2X3", &records, &["(IFCTEXT('xxx"], 0);
}

#[test]
fn counts_are_whole_or_no_longer_counts() {
    let records = "#1=IFCQUANTITYCOUNT('a',$,$,4.,$);#2=IFCQUANTITYCOUNT('b',$,$,4.5,$);
        #3=IFCPROPERTYSINGLEVALUE('c','why',IFCCOUNTMEASURE(0.5),$);#4=IFCBEAMSTANDARDCASE(@,$,$,$,$,$,$,$);";
    let parts = [
        "('a',$,$,4,$)",
        "#2=IFCQUANTITYNUMBER('b',$,$,4.5,$)",
        "'why',IFCNUMERICMEASURE(0.5)",
        "#4=IFCBEAM(",
    ];
    check("IFC4", records, &parts, 0);
}

#[test]
fn a_virtual_boundary_gets_the_same_element_each_time() {
    let records = "#1=IFCSPACE(@,$,$,$,$,$,$,.ELEMENT.,.INTERNAL.,$);
        #2=IFCRELSPACEBOUNDARY(@,$,$,#1,$,$,.VIRTUAL.,.INTERNAL.);";
    check("IFC2X3", records, &["#3=IFCVIRTUALELEMENT('0NYju3EPalw5GRcny7ITer',"], 0);
}

#[test]
fn filler_values_are_left_out_and_real_ones_become_properties() {
    let records = "#1=IFCDOORSTYLE(@,'A',$,$,$,$,$,.NOTDEFINED.,.NOTDEFINED.,.F.,.F.);
        #2=IFCWINDOWSTYLE(@,'B',$,$,$,$,$,.WOOD.,.NOTDEFINED.,.F.,.T.);
        #3=IFCTRANSPORTELEMENT(@,'C',$,$,$,$,$,$,630.,8.);
        #4=IFCLABORRESOURCE(@,'D',$,$,$,'Crew 1',$,$,'Masons');";
    let parts = [
        "'A',$,$,$,$,$,$,.NOTDEFINED.",
        "('ConstructionType',$,IFCLABEL('WOOD'),$)",
        "('Sizeable',$,IFCBOOLEAN(.T.),$)",
        "'Pset_TransportElementCommon'",
        "('CapacityPeople',$,IFCCOUNTMEASURE(8),$)",
        "'D',$,$,$,'Crew 1'",
        "('SkillSet',$,IFCTEXT('Masons'),$)",
    ];
    check("IFC2X3", records, &parts, 0);
}

#[test]
fn what_changed_its_meaning_is_converted() {
    let records = "#1=IFCPROPERTYSINGLEVALUE('a',$,IFCSOUNDPRESSUREMEASURE(40.),$);
        #2=IFCIMAGETEXTURE(.T.,.T.,.SELFILLUMINATION.,$,'a.png');
        #3=IFCCARTESIANPOINT((0.,0.));#4=IFCAXIS2PLACEMENT2D(#3,$);
        #5=IFCLSHAPEPROFILEDEF(.AREA.,$,#4,80.,$,8.,$,$,$,17.5,$);
        #6=IFCELECTRICHEATERTYPE(@,'H',$,$,$,$,$,$,.ELECTRICPOINTHEATER.);
        #7=IFCMATERIAL('C30');#8=IFCMECHANICALCONCRETEMATERIALPROPERTIES(#7,$,3.E10,$,$,$,3.E7,$,$,$,$,$);
        #9=IFCGENERALPROFILEPROPERTIES($,#5,9.6,$,$,$,$);";
    let parts = [
        "IFCSOUNDPRESSURELEVELMEASURE(40.)",
        "'EMISSIVE'",
        "#4,80.,80.,8.",
        "('CentreOfGravityInX',$,IFCLENGTHMEASURE(17.5),$)",
        ".CONVECTOR.",
        "(IFCLABEL('POINT'))",
        "#8=IFCMATERIALPROPERTIES('Pset_MaterialConcrete'",
        "=IFCMATERIALPROPERTIES('Pset_MaterialMechanical'",
        "('MassPerLength',$,IFCMASSPERLENGTHMEASURE(9.6),$)",
    ];
    check("IFC2X3", records, &parts, 0);
}

#[test]
fn a_date_takes_the_form_of_its_new_type() {
    let records = "#1=IFCCALENDARDATE(3,2,2011);#2=IFCLOCALTIME(8,30,$,$,$);#3=IFCDATEANDTIME(#1,#2);
        #4=IFCLIBRARYINFORMATION('L','1',$,#1,$);#5=IFCCOSTVALUE('c',$,IFCMONETARYMEASURE(1.),$,#3,#2,'t',$);";
    check("IFC2X3", records, &["'2011-02-03T00:00:00'", "$,'2011-02-03',$,'t'"], 2);
}

#[test]
fn a_grid_placement_follows_its_grid() {
    let records =
        "#1=IFCCARTESIANPOINT((0.,0.));#2=IFCCARTESIANPOINT((1.,0.));#3=IFCPOLYLINE((#1,#2));
        #4=IFCGRIDAXIS('A',#3,.T.);#5=IFCGRIDAXIS('1',#3,.T.);#6=IFCAXIS2PLACEMENT2D(#2,$);
        #7=IFCLOCALPLACEMENT($,#6);#8=IFCGRID(@,$,$,$,#7,$,(#5),(#4),$,$);
        #9=IFCVIRTUALGRIDINTERSECTION((#4,#5),(0.,0.));#10=IFCGRIDPLACEMENT(#9,$);";
    check("IFC4", records, &["#10=IFCGRIDPLACEMENT(#7,#9,$);"], 0);
}
