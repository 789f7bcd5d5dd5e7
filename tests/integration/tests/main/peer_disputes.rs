//! Where IfcOpenShell and ifc-validate differ, what ISO 10303-11 decides.
//! The instances are cut down to what each rule reads.

use crate::{findings, open};
use express_runtime::schema::Schema;

/// Whether #1 breaks the rule. It must have been evaluated.
#[track_caller]
fn breaks(schema: &'static Schema, rule: &str, data: &str) -> bool {
    assert!(schema.rule_names().iter().any(|known| known == rule), "{rule}");
    let found = findings(&open(schema, data));
    assert!(!found.contains(&format!("#1 not-evaluated {rule}")), "{found:?}");
    found.contains(&format!("#1 where {rule}"))
}

const NEW: &Schema = &ifc4x3::SCHEMA;
const OLD: &Schema = &ifc2x3::SCHEMA;

#[test]
fn strings_compare_exactly() {
    let text =
        |alignment: &str| format!("#1=IFCTEXTLITERALWITHEXTENT('a',$,.UP.,$,'{alignment}');");
    assert!(
        breaks(OLD, "IfcBoxAlignment.WR1", &text("CENTER"))
            && !breaks(OLD, "IfcBoxAlignment.WR1", &text("center"))
    );
}

#[test]
fn attribute_names_ignore_case() {
    let callout = |name: &str| {
        format!(
            "#1=IFCSTRUCTUREDDIMENSIONCALLOUT((#2)); #2=IFCANNOTATIONTEXTOCCURRENCE($,(),'{name}');"
        )
    };
    let rule = "IfcStructuredDimensionCallout.WR31";
    assert!(breaks(OLD, rule, &callout("other")) && !breaks(OLD, rule, &callout("unit text")));
}

#[test]
fn equal_vertices_are_not_the_same_vertex() {
    let edges = "#2=IFCORIENTEDEDGE(*,*,#3,.T.); #3=IFCEDGE(#4,#5); #4=IFCVERTEX(); #5=IFCVERTEX(); #6=IFCORIENTEDEDGE(*,*,#3,.F.);";
    for (rule, entity) in
        [("IfcEdgeLoop.IsClosed", "IFCEDGELOOP"), ("IfcPath.IsContinuous", "IFCPATH")]
    {
        assert!(breaks(NEW, rule, &format!("#1={entity}((#2,#2)); {edges}")));
        assert!(!breaks(NEW, rule, &format!("#1={entity}((#2,#6)); {edges}")));
    }
}

#[test]
fn the_first_digit_of_a_binary_is_not_among_its_bits() {
    let texture = |pixel: &str| format!("#1=IFCPIXELTEXTURE(.T.,.T.,$,$,$,1,1,1,(\"{pixel}\"));");
    let rule = "IfcPixelTexture.PixelAsByteAndSameLength";
    assert!(!breaks(NEW, rule, &texture("0FF")) && breaks(NEW, rule, &texture("0FFF")));
}

#[test]
fn a_rule_over_an_unknown_entity_has_no_result() {
    let found =
        findings(&open(NEW, "#1=IFCRELASSOCIATESMATERIAL($,$,$,$,(#2),$); #2=IFCUNHEARDOF();"));
    for expected in [
        "#1 structure wrong-type",
        "#1 not-evaluated IfcRelAssociatesMaterial.AllowedElements",
        "#1 not-evaluated IfcRelAssociatesMaterial.NoVoidElement",
    ] {
        assert!(found.contains(&expected.to_owned()), "{found:?}");
    }
}

#[test]
fn repeats_break_sets_and_unique_clauses() {
    let found = findings(&open(
        NEW,
        "#1=IFCGROUP('0000000000000000000001',$,$,$,$); #2=IFCZONE('0000000000000000000001',$,$,$,$,$);
         #3=IFCPROPERTYENUMERATION('e',(IFCLABEL('a')),$); #4=IFCPROPERTYENUMERATION('e',(IFCLABEL('b')),$);
         #5=IFCGEOMETRICSET((#6,#6)); #6=IFCCARTESIANPOINT((0.,0.));",
    ));
    assert_eq!(
        found,
        [
            "#2 unique IfcRoot.UR1",
            "#4 unique IfcPropertyEnumeration.UR1",
            "#5 structure repeated-element"
        ]
    );
}

#[test]
fn a_union_with_an_absent_name_is_indeterminate() {
    let templates = |name: &str| {
        format!(
            "#2=IFCCOMPLEXPROPERTYTEMPLATE($,$,{name},$,$,$,$); #3=IFCCOMPLEXPROPERTYTEMPLATE($,$,{name},$,$,$,$);"
        )
    };
    let sets = |name: &str| {
        format!("#2=IFCPROPERTYSET($,$,{name},$,()); #3=IFCPROPERTYSET($,$,{name},$,());")
    };
    for (rule, owner, members) in [
        (
            "IfcPropertySetTemplate.UniquePropertyNames",
            "IFCPROPERTYSETTEMPLATE($,$,$,$,$,$,(#2,#3))",
            &templates as &dyn Fn(&str) -> String,
        ),
        (
            "IfcComplexPropertyTemplate.UniquePropertyNames",
            "IFCCOMPLEXPROPERTYTEMPLATE($,$,$,$,$,$,(#2,#3))",
            &templates,
        ),
        ("IfcTypeObject.UniquePropertySetNames", "IFCTYPEOBJECT($,$,$,$,$,(#2,#3))", &sets),
    ] {
        assert!(
            breaks(NEW, rule, &format!("#1={owner}; {}", members("'a'")))
                && !breaks(NEW, rule, &format!("#1={owner}; {}", members("$")))
        );
    }
}

#[test]
fn an_absent_value_makes_in_and_case_unknown() {
    for (schema, rule, instance) in [
        (OLD, "IfcDimensionCalloutRelationship.WR11", "IFCDIMENSIONCALLOUTRELATIONSHIP(@,$,$,$)"),
        (OLD, "IfcDimensionPair.WR11", "IFCDIMENSIONPAIR(@,$,$,$)"),
        (OLD, "IfcShapeRepresentation.WR24", "IFCSHAPEREPRESENTATION($,$,@,(#2))"),
        (NEW, "IfcShapeRepresentation.CorrectItemsForType", "IFCSHAPEREPRESENTATION($,$,@,(#2))"),
        (NEW, "IfcTopologyRepresentation.WR23", "IFCTOPOLOGYREPRESENTATION($,$,@,(#2))"),
    ] {
        let with =
            |value: &str| format!("#1={}; #2=IFCDIRECTION((1.,0.));", instance.replace('@', value));
        let wrong = if rule.contains("Topology") { "'Edge'" } else { "'Brep'" };
        assert!(breaks(schema, rule, &with(wrong)) && !breaks(schema, rule, &with("$")), "{rule}");
    }
}

#[test]
fn an_index_out_of_range_is_indeterminate() {
    let solid = |ratios: &str| {
        format!(
            "#1=IFCREVOLVEDAREASOLID($,$,#2,1.); #2=IFCAXIS1PLACEMENT(#3,#4); #3=IFCCARTESIANPOINT(({ratios})); #4=IFCDIRECTION(({ratios}));"
        )
    };
    for (schema, label) in
        [(NEW, "AxisStartInXY"), (NEW, "AxisDirectionInXY"), (OLD, "WR31"), (OLD, "WR32")]
    {
        let rule = format!("IfcRevolvedAreaSolid.{label}");
        assert!(
            breaks(schema, &rule, &solid("1.,1.,1.")) && !breaks(schema, &rule, &solid("1.,1.")),
            "{rule}"
        );
    }
    let seam = |curves: &str| {
        format!(
            "#1=IFCSEAMCURVE($,({curves}),$); #2=IFCPCURVE(#4,$); #3=IFCPCURVE(#5,$); #4=IFCPLANE($); #5=IFCSPHERICALSURFACE($,1.);"
        )
    };
    assert!(
        breaks(NEW, "IfcSeamCurve.SameSurface", &seam("#2,#3"))
            && !breaks(NEW, "IfcSeamCurve.SameSurface", &seam("#2"))
    );
}

#[test]
fn an_indeterminate_result_carries_through_functions() {
    let surface = |weights: &str| {
        format!(
            "#1=IFCRATIONALBSPLINESURFACEWITHKNOTS(1,1,((#2,#2),(#2,#2)),$,$,$,$,$,$,$,$,$,({weights})); #2=IFCCARTESIANPOINT((0.,0.));"
        )
    };
    let rule = "IfcRationalBSplineSurfaceWithKnots.WeightValuesGreaterZero";
    assert!(
        breaks(NEW, rule, &surface("(1.,1.),(1.,0.)"))
            && !breaks(NEW, rule, &surface("(1.,1.),(1.,0.,1.)"))
    );
    let curve = |parent: &str| {
        format!("#1=IFCBOUNDARYCURVE((#2),$); #2=IFCCOMPOSITECURVESEGMENT($,$,#3); #3={parent};")
    };
    let rule = "IfcCompositeCurveOnSurface.SameSurface";
    assert!(
        breaks(NEW, rule, &curve("IFCPOLYLINE(())"))
            && !breaks(NEW, rule, &curve("IFCSURFACECURVE($,(#4),$); #4=IFCPCURVE($,$)"))
    );
}

#[test]
fn nvl_gives_its_first_argument_whatever_the_second_is() {
    let contexts = |north: &str| {
        format!(
            "#1=IFCGEOMETRICREPRESENTATIONSUBCONTEXT($,$,*,*,*,*,#2,$,$,$); #2=IFCGEOMETRICREPRESENTATIONCONTEXT($,$,3,$,$,#3); #3=IFCDIRECTION(({north}));"
        )
    };
    let rule = "IfcGeometricRepresentationContext.North2D";
    assert!(!breaks(NEW, rule, &contexts("0.,1.")) && breaks(NEW, rule, &contexts("0.,1.,0.")));
}

/// The standard leaves the order of a SET open, so either peer may be right. Ours is file order.
#[test]
fn an_inverse_is_indexed_in_file_order() {
    let lining = "#1=IFCDOORLININGPROPERTIES($,$,$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);";
    let door = "#3=IFCDOORTYPE($,$,$,$,$,(#1),$,$,$,$,$,$,$);";
    let other = "#2=IFCTYPEOBJECT($,$,$,$,$,(#1));";
    let rule = "IfcDoorLiningProperties.WR35";
    assert!(
        !breaks(NEW, rule, &[lining, door, other].concat())
            && breaks(NEW, rule, &[lining, other, door].concat())
    );
}
