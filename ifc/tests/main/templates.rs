//! Checking against templates, and making sets from them.

use crate::{assert_has, assert_valid, id, open, text, values};
use express_ifc::{Templates, instantiate};
use express_runtime::{Report, Value};

const LIBRARY: &str = "
#1=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.); #2=IFCPROPERTYENUMERATION('Woods',(IFCLABEL('Oak'),IFCLABEL('Ash')),$);
#3=IFCPROPERTYSETTEMPLATE(@3,$,'Acme',$,.PSET_OCCURRENCEDRIVEN.,'IfcFan/VANEAXIAL,IfcWall',(#4,#5));
#4=IFCSIMPLEPROPERTYTEMPLATE(@4,$,'Gap',$,.P_SINGLEVALUE.,'IfcNonNegativeLengthMeasure',$,$,#1,$,$,$);
#5=IFCSIMPLEPROPERTYTEMPLATE(@5,$,'Wood',$,.P_ENUMERATEDVALUE.,'IfcLabel',$,#2,$,$,$,$);
#6=IFCWALL(@6,$,$,$,$,$,$,$,$); #7=IFCSLAB(@7,$,$,$,$,$,$,$,$);";

const MODEL: &str = "
#1=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.); #2=IFCWALL(@2,$,$,$,$,$,$,$,$);
#3=IFCRELDEFINESBYPROPERTIES(@3,$,$,$,(#2),#4); #4=IFCPROPERTYSET(@4,$,'Acme',$,(#5,#6));
#5=IFCPROPERTYSINGLEVALUE('Gap',$,IFCNONNEGATIVELENGTHMEASURE(3.),#1);
#6=IFCPROPERTYENUMERATEDVALUE('Wood',$,(IFCLABEL('Oak')),$);";

fn brief(report: &Report) -> Vec<String> {
    let line = |finding: &express_runtime::Finding| {
        format!(
            "#{} {} {}",
            finding.instance().unwrap(),
            finding.severity(),
            finding.rule().unwrap()
        )
    };
    report.findings().iter().map(line).collect()
}

fn check(library: &str, schema: &str, model: &str) -> Vec<String> {
    let model = open(schema, model);
    brief(&Templates::new(&open("IFC4", library)).validator(model.schema()).validate(&model))
}

#[test]
fn a_sound_set_passes() {
    assert_eq!(check(LIBRARY, "IFC4X3", MODEL), [""; 0]);
}

#[test]
fn each_kind_of_fault_has_its_rule() {
    for (sound, planted, finding) in [
        ("IFCWALL(", "IFCSLAB(", "#4 error Template.Applicability"),
        (
            "IFCWALL(@2,$,$,$,$,$,$,$,$)",
            "IFCWALLTYPE(@2,$,$,$,$,$,$,$,$,$)",
            "#4 error Template.TemplateType",
        ),
        ("ENUMERATEDVALUE", "LISTVALUE", "#6 error Template.TemplateType"),
        ("IFCNONNEGATIVELENGTH", "IFCLENGTH", "#5 error Template.MeasureType"),
        ("'Oak'", "'Elm'", "#6 error Template.Enumerator"),
        (".MILLI.", ".CENTI.", "#5 error Template.Unit"),
        ("(3.),#1", "(3.),$", "#5 error Template.Unit"),
        ("'Wood'", "'Timber'", "#6 error Template.Property"),
        ("(#5,#6)", "(#5,#99)", "#4 error Template.Unreadable"),
    ] {
        assert_eq!(check(LIBRARY, "IFC4", &MODEL.replace(sound, planted)), [finding]);
    }
}

#[test]
fn ifc2x3_has_the_nearest_entity_and_measure() {
    let fan = |kind: &str| {
        let typed = format!("#7=IFCRELDEFINESBYTYPE(@7,$,$,$,(#2),#8);#8={kind};");
        let model =
            MODEL.replace("IFCWALL(@2,$,", "IFCFLOWMOVINGDEVICE(@2,").replace("NONNEGATIVE", "");
        check(LIBRARY, "IFC2X3", &(model + &typed))
    };
    assert_eq!(fan("IFCFANTYPE(@8,$,$,$,$,$,$,$,$,.VANEAXIAL.)"), [""; 0]);
    assert_eq!(
        fan("IFCPUMPTYPE(@8,$,$,$,$,$,$,$,$,.CIRCULATOR.)"),
        ["#4 error Template.Applicability"]
    );
}

fn faulty_library() -> String {
    LIBRARY.replace("VANEAXIAL,IfcWall", "NOSUCHITEM,IfcWal").replace("'IfcLabel'", "'IfcLable'")
}

#[test]
fn a_librarys_faults_are_its_own() {
    let library = open("IFC4", &faulty_library());
    insta::assert_snapshot!(Templates::library_validator(library.schema()).validate(&library));
}

#[test]
fn what_a_librarys_fault_bears_on_is_not_evaluated() {
    let findings = ["#4 warning Template.Applicability", "#6 warning Template.MeasureType"];
    assert_eq!(check(&faulty_library(), "IFC4", MODEL), findings);
}

#[test]
fn a_librarys_fault_excuses_nothing_else() {
    let findings = check(&faulty_library(), "IFC4", &MODEL.replace("IFCWALL(", "IFCSLAB("));
    assert_eq!(findings[0], "#4 error Template.Applicability");
}

#[test]
fn a_set_takes_its_templates_measures_and_units_and_is_linked_to_it() {
    let mut model = open("IFC4", LIBRARY);
    let [template, wall] = [3, 6].map(|number| id(&model, number));
    let set = instantiate(&mut model, template, wall, &[("Gap", 3.into()), ("Wood", "Ash".into())])
        .unwrap();
    assert_valid(&model);
    assert_eq!(model.instance(set).unwrap().get_inverse("IsDefinedBy").unwrap().count(), 1);
    insta::assert_snapshot!(values(&model, wall).join("\n"));
}

#[test]
fn a_set_that_would_fail_the_check_is_not_made() {
    for (owner, name, value, reason) in [
        (7, "Gap", 3.into(), "ApplicableEntity"),
        (6, "Gap", Value::typed("IfcLengthMeasure", 3.0), "measure type"),
        (6, "Wood", "Elm".into(), "not among"),
        (6, "Timber", "Oak".into(), "has no property Timber"),
    ] {
        let mut model = open("IFC4", LIBRARY);
        let before = text(&model);
        let [template, owner] = [3, owner].map(|number| id(&model, number));
        assert_has(instantiate(&mut model, template, owner, &[(name, value)]).unwrap_err(), reason);
        assert_eq!(text(&model), before);
    }
}

#[test]
fn a_property_that_a_damaged_template_may_have_is_not_evaluated() {
    let shifted = LIBRARY.replace("(@5,$,'Wood'", "(@5,'Wood'");
    assert_eq!(check(&shifted, "IFC4", MODEL), ["#6 warning Template.Property"]);
}

#[test]
fn a_style_is_the_type_of_its_door() {
    let library = LIBRARY.replace("OCCURRENCEDRIVEN", "TYPEDRIVENOVERRIDE");
    let model = MODEL
        .replace(
            "IFCWALL(@2,$,$,$,$,$,$,$,$)",
            "IFCDOORSTYLE(@2,$,'D',$,$,(#4),$,$,.NOTDEFINED.,.WOOD.,.F.,.F.)",
        )
        .replace("NONNEGATIVE", "");
    for (entity, findings) in [("IfcElement", 0), ("IfcDoorType", 0), ("IfcWindow", 2)] {
        assert_eq!(
            check(&library.replace("IfcWall", entity), "IFC2X3", &model).len(),
            findings,
            "{entity}"
        );
    }
}

#[test]
fn a_set_with_a_standard_prefix_and_no_template_is_a_warning_with_the_nearest_name() {
    let templates = Templates::new(&open("IFC4", &LIBRARY.replace("'Acme'", "'Pset_Acme'")));
    for (name, findings) in [("'Pset_Acne'", 1), ("'Acne'", 0)] {
        let model = open("IFC4", &MODEL.replace("'Acme'", name));
        let report = templates.validator(model.schema()).validate(&model);
        assert!(report.is_valid() && report.findings().len() == findings);
        assert_eq!(report.to_string().matches("did you mean Pset_Acme?").count(), findings);
        assert_eq!(templates.sets_without_template(&model), [model.find(4).unwrap()]);
    }
}

#[test]
fn enumerators_are_compared_by_size() {
    let lengths = |text: &str| {
        text.replace("IFCLABEL('Oak')", "IFCLENGTHMEASURE(900.)")
            .replace("IFCLABEL('Ash')", "IFCLENGTHMEASURE(800.)")
    };
    let library = lengths(LIBRARY).replace("'IfcLabel',$,#2,$", "'IfcLengthMeasure',$,#2,#1");
    let in_metres = lengths(MODEL)
        + "#7=IFCPROJECT(@7,$,'P',$,$,$,$,$,#8);#8=IFCUNITASSIGNMENT((#9));#9=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);";
    assert_eq!(check(&library, "IFC4", &in_metres.replace("900.", "0.9")), [""; 0]);
    assert_eq!(check(&library, "IFC4", &in_metres), ["#6 error Template.Enumerator"]);
}
