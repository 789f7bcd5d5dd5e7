//! Units, releases and relations.

use super::{verdict, verdicts};
use crate::open;
use express_runtime::AnyModel;

/// A door, #10, with the property `S.P`, in a project of millimetres, grams, degrees and Celsius.
fn door(value: &str, unit: &str) -> AnyModel {
    open(
        "IFC4X3_ADD2",
        &format!(
            "#1=IFCPROJECT(@1,$,'P',$,$,$,$,$,#2); #2=IFCUNITASSIGNMENT((#3,#4,#5,#6,#20));
            #3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.); #4=IFCSIUNIT(*,.MASSUNIT.,$,.GRAM.);
            #5=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.);
            #6=IFCCONVERSIONBASEDUNIT(#7,.PLANEANGLEUNIT.,'degree',#8); #7=IFCDIMENSIONALEXPONENTS(0,0,0,0,0,0,0);
            #8=IFCMEASUREWITHUNIT(IFCREAL(0.0174532925),#9); #9=IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.);
            #20=IFCDERIVEDUNIT((#21,#22),.MASSDENSITYUNIT.,$,$); #21=IFCDERIVEDUNITELEMENT(#4,1); #22=IFCDERIVEDUNITELEMENT(#3,-3);
            #23=IFCCONTEXTDEPENDENTUNIT(#7,.LENGTHUNIT.,'brick'); #24=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);
            #10=IFCDOOR(@10,$,$,$,$,$,$,$,2100.,$,$,$,$); #11=IFCPROPERTYSET(@11,$,'S',$,(#13));
            #12=IFCRELDEFINESBYPROPERTIES(@12,$,$,$,(#10),#11); #13=IFCPROPERTYSINGLEVALUE('P',$,{value},{unit});"
        ),
    )
}

fn property(cardinality: &str, value: &str) -> String {
    format!(
        "<property cardinality='{cardinality}'><propertySet>[S]</propertySet><baseName>[P]</baseName><value>{value}</value></property>"
    )
}

#[test]
fn values_are_compared_in_si_units() {
    let cases = [
        ("IFCPOSITIVELENGTHMEASURE(900.)", "$", "0.9"),
        ("IFCLENGTHMEASURE(90.)", "#24", "0.9"),
        ("IFCAREAMEASURE(2.)", "$", "2"),
        ("IFCCOUNTMEASURE(5.)", "$", "5"),
        ("IFCMASSMEASURE(40000.)", "$", "40"),
        ("IFCTHERMODYNAMICTEMPERATUREMEASURE(20.)", "$", "293.15"),
        ("IFCPLANEANGLEMEASURE(180.)", "$", "3.1415927"),
        ("IFCMASSDENSITYMEASURE(0.0024)", "$", "2400"),
    ];
    for (value, unit, in_si) in cases {
        let model = door(value, unit);
        assert_eq!(
            verdict(&model, "IFCDOOR", &property("required", &format!("[{in_si}]"))),
            "pass 1 []",
            "{value}"
        );
        assert_eq!(
            verdict(&model, "IFCDOOR", &property("required", "[7]")),
            "fail 1 [10]",
            "{value}"
        );
    }
    let height = "<attribute><name>[OverallHeight]</name><value>{<xs:minInclusive value='2.1'/><xs:maxExclusive value='3'/>}</value></attribute>";
    assert_eq!(verdict(&door("$", "$"), "IFCDOOR", height), "pass 1 []");
}

#[test]
fn what_cannot_be_judged_passes_under_no_cardinality() {
    let cases = [
        (door("IFCLENGTHMEASURE(4.)", "#23"), "[4]"),
        (door("IFCLENGTHMEASURE(4.)", "#4"), "[4]"),
        (door("IFCLENGTHMEASURE(1.#IND)", "$"), "[4]"),
        (door("IFCLABEL('a')", "#99"), "[a]"),
        (door("IFCLABEL('a')", "$"), "{<xs:pattern value='(?:a)'/>}"),
    ];
    for (place, (model, value)) in cases.iter().enumerate() {
        for cardinality in ["required", "optional", "prohibited"] {
            assert_eq!(
                verdict(model, "IFCDOOR", &property(cardinality, value)),
                "not-evaluated 1 []",
                "{place}, {cardinality}"
            );
        }
    }
}

#[test]
fn ifc2x3_names_an_occurrence_by_its_type_where_the_table_says() {
    let model = open(
        "IFC2X3",
        "#1=IFCFLOWTERMINAL(@1,$,$,$,$,$,$,$); #2=IFCFLOWTERMINAL(@2,$,$,$,$,$,$,$); #3=IFCFLOWSEGMENT(@3,$,$,$,$,$,$,$);
        #4=IFCAIRTERMINALTYPE(@4,$,'T',$,$,$,$,$,$,.GRILLE.); #5=IFCRELDEFINESBYTYPE(@5,$,$,$,(#1,#3),#4);
        #6=IFCCLASSIFICATION('s','e',$,'NL'); #7=IFCCLASSIFICATIONREFERENCE($,'57',$,#6);
        #8=IFCRELASSOCIATESCLASSIFICATION(@8,$,$,$,(#4),#7);",
    );
    let wanted =
        "<entity><name>[IFCAIRTERMINAL]</name><predefinedType>[GRILLE]</predefinedType></entity>
        <classification><value>[57]</value><system>[NL]</system></classification>";
    assert_eq!(verdict(&model, "IFCAIRTERMINAL", wanted), "pass 1 []");
    assert_eq!(verdict(&model, "IFCFLOWTERMINAL", wanted), "fail 2 [2]");
}

#[test]
fn part_of_follows_its_relation_or_any_mixture() {
    let model = open(
        "IFC4",
        "#1=IFCDOOR(@1,$,$,$,$,$,$,$,$,$,$,$,$); #2=IFCOPENINGELEMENT(@2,$,$,$,$,$,$,$,$); #3=IFCWALL(@3,$,$,$,$,$,$,$,$);
        #4=IFCRELFILLSELEMENT(@4,$,$,$,#2,#1); #5=IFCRELVOIDSELEMENT(@5,$,$,$,#3,#2);
        #6=IFCGROUP(@6,$,$,$,$); #7=IFCSYSTEM(@7,$,$,$,$); #8=IFCRELASSIGNSTOGROUP(@8,$,$,$,(#3,#7),$,#6);
        #9=IFCRELASSIGNSTOGROUP(@9,$,$,$,(#3,#6),$,#7);",
    );
    let part_of = |relation: &str, whole: &str| {
        format!("<partOf {relation}><entity><name>[{whole}]</name></entity></partOf>")
    };
    let in_openings = "relation='IFCRELVOIDSELEMENT IFCRELFILLSELEMENT'";
    assert_eq!(verdict(&model, "IFCDOOR", &part_of(in_openings, "IFCWALL")), "pass 1 []");
    assert_eq!(verdict(&model, "IFCDOOR", &part_of(in_openings, "IFCSYSTEM")), "fail 1 [1]");
    assert_eq!(verdict(&model, "IFCDOOR", &part_of("", "IFCSYSTEM")), "pass 1 []");
    assert_eq!(verdict(&model, "IFCSYSTEM", &part_of("", "IFCSYSTEM")), "fail 1 [7]");
}

#[test]
fn an_applicability_without_an_entity_reaches_beyond_products() {
    let model = open("IFC4", "#1=IFCMATERIAL('Oak',$,$); #2=IFCWALL(@2,$,'Oak',$,$,$,$,$,$);");
    let prohibition = "<specification name='S' ifcVersion='IFC4'><applicability minOccurs='0' maxOccurs='0'>
        <attribute><name>[Name]</name><value>[Oak]</value></attribute></applicability></specification>";
    assert_eq!(verdicts(&model, prohibition), ["fail 2 [1, 2]"]);
}
