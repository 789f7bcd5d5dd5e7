//! Setting properties.

use crate::reading::WALLS;
use crate::{assert_has, assert_valid, id, open, text, values};
use express_ifc::set_property;
use express_runtime::{AnyModel, Value};

/// Sets a value of one of the walls or their type, and checks that the others keep theirs.
#[track_caller]
fn set(number: u64, set: &str, name: &str, value: impl Into<Value>) -> (AnyModel, String) {
    let mut model = open("IFC4", WALLS);
    let object = id(&model, number);
    let others = |model: &AnyModel| {
        [11, 12].map(|wall| (wall != number).then(|| values(model, id(model, wall))))
    };
    let before = others(&model);
    set_property(&mut model, object, set, name, value).unwrap();
    assert_eq!(others(&model), before);
    assert_valid(&model);
    let lines = values(&model, object).join("\n");
    (model, lines)
}

#[test]
fn a_shared_set_is_copied() {
    assert_has(set(10, "Common", "Outside", false).1, "Common.Outside = IfcBoolean(.F.)");
}

#[test]
fn a_part_of_a_shared_complex_property_keeps_its_type() {
    assert_has(set(10, "Common", "Core.Depth", 120).1, "Core.Depth = IfcLengthMeasure(120");
}

#[test]
fn a_value_of_the_type_is_overridden_in_the_same_unit() {
    assert_has(set(10, "Common", "Span", 7.5).1, "Span = IfcPositiveLengthMeasure(7.5) METRE");
}

#[test]
fn a_set_is_made_for_an_occurrence_or_a_type() {
    for number in [10, 12] {
        assert_has(set(number, "Own", "Maker", "Acme").1, "Own.Maker = IfcLabel('Acme')");
    }
}

#[test]
fn a_set_of_quantities_is_made_for_its_prefix() {
    let (model, _) = set(10, "Qto_Wall", "Area", Value::typed("IfcAreaMeasure", 2.5));
    assert_eq!(model.counts()["IfcQuantityArea"], 1);
}

#[test]
fn what_is_not_shared_is_changed_in_place() {
    let (mut model, _) = set(10, "Common", "Outside", false);
    let count = model.len();
    let wall = id(&model, 10);
    set_property(&mut model, wall, "Common", "Outside", true).unwrap();
    assert_eq!(model.len(), count);
}

#[test]
fn a_refused_value_changes_nothing() {
    for (name, value, reason) in [
        ("Status", "Lost".into(), "not among the values"),
        ("Outside", "yes".into(), "expected"),
        ("Span", Value::typed("IfcMassMeasure", 1.0), "cannot be in its unit"),
        ("Core", 1.into(), "several values"),
    ] {
        let mut model = open("IFC4", WALLS);
        let before = text(&model);
        let wall = id(&model, 10);
        assert_has(set_property(&mut model, wall, "Common", name, value).unwrap_err(), reason);
        assert_eq!(text(&model), before);
    }
}

#[test]
fn a_refusal_keeps_the_old_text_even_of_a_damaged_value() {
    for old in ["IFCPOSITIVELENGTHMEASURE(/* surveyed */ 6.000)", "6.", "IFCLABEL(7)"] {
        let mut model = open("IFC4", &WALLS.replace("IFCPOSITIVELENGTHMEASURE(6.)", old));
        let before = text(&model);
        let wall_type = id(&model, 12);
        let mass = Value::typed("IfcMassMeasure", 1.0);
        assert!(set_property(&mut model, wall_type, "Common", "Span", mass).is_err());
        assert_eq!(text(&model), before);
    }
}

#[test]
fn a_new_set_in_ifc2x3_has_the_models_owner_history() {
    let mut model = open(
        "IFC2X3",
        "#1=IFCOWNERHISTORY($,$,$,.ADDED.,$,$,$,0); #10=IFCWALL(@10,#1,$,$,$,$,$,$);",
    );
    let wall = id(&model, 10);
    set_property(&mut model, wall, "Own", "Maker", "Acme").unwrap();
    assert_eq!(model.find(1).unwrap().referrers().len(), 3);
}

#[test]
fn a_bare_number_takes_the_measure_of_its_template_its_sibling_or_its_unit() {
    let template = "#40=IFCPROPERTYSETTEMPLATE(@40,$,'Common',$,$,$,(#41,#42));
        #41=IFCSIMPLEPROPERTYTEMPLATE(@41,$,'Blank',$,.P_SINGLEVALUE.,'IfcAreaMeasure',$,$,$,$,$,$);
        #42=IFCSIMPLEPROPERTYTEMPLATE(@42,$,'Absent',$,.P_SINGLEVALUE.,'IfcPositiveLengthMeasure',$,$,#4,$,$,$);
        #43=IFCPROPERTYSINGLEVALUE('Blank',$,$,$);#44=IFCPROPERTYSINGLEVALUE('Metres',$,$,#4);
        #45=IFCPROPERTYBOUNDEDVALUE('Load',$,$,IFCFORCEMEASURE(1.),$,$);";
    for (name, written) in [
        ("Blank", "IFCAREAMEASURE(4.),$"),
        ("Absent", "IFCPOSITIVELENGTHMEASURE(4.),#4"),
        ("Metres", "IFCLENGTHMEASURE(4.),#4"),
        ("Load.UpperBoundValue", "IFCFORCEMEASURE(4.),IFCFORCEMEASURE(1.)"),
    ] {
        let mut model = open("IFC4", &(WALLS.replace("(#21,#22)", "(#43,#44,#45)") + template));
        let wall = id(&model, 10);
        set_property(&mut model, wall, "Common", name, 4.0).unwrap();
        assert_has(text(&model), written);
    }
}
