//! Which old values count as carried when a mapping's expressions read them.

use super::{assert_becomes, migrate};
use crate::assert_has;

const OLD: &str = "ENTITY e; a, b : OPTIONAL STRING; END_ENTITY;";
const NEW: &str = "ENTITY e; c : OPTIONAL STRING; n : OPTIONAL REAL; END_ENTITY;";

#[test]
fn a_value_that_goes_into_a_question_mark_is_a_loss() {
    let functions = "
        FUNCTION joined (x, y : STRING) : STRING; LOCAL both : STRING := x + y; END_LOCAL;
          RETURN (NVL(both, 'none')); END_FUNCTION;
        FUNCTION first (x, y : STRING) : STRING; RETURN (x); END_FUNCTION;";
    let cases: [(&str, &str, &str, &[&str]); 10] = [
        ("c := a + b;", "'x','y'", "'xy',$", &[]),
        ("c := a + b;", "$,'y'", "$,$", &["#1 loss b"]),
        ("c := NVL(a + b, 'none');", "'x',$", "'none',$", &["#1 loss a"]),
        ("c := joined(a, b);", "'x',$", "'none',$", &["#1 loss a"]),
        ("c := joined(a, b);", "'x','y'", "'xy',$", &[]),
        ("c := first(a, b);", "'x','y'", "'x',$", &["#1 loss b"]),
        ("n := VALUE(a); c := b[2:9];", "'4,5','y'", "$,$", &["#1 loss a", "#1 loss b"]),
        ("n := VALUE(a) / VALUE(b);", "'4','0'", "$,$", &["#1 loss a", "#1 loss b"]),
        ("n := LENGTH(a);", "'xyz',$", "$,3.", &["#1 loss a"]),
        ("n := INTENDED(VALUE(a));", "'4,5',$", "$,$", &[]),
    ];
    for (actions, old, new, errors) in cases {
        let blocks = format!("ENTITY e; {actions} END_ENTITY; {functions}");
        let migrated = migrate(OLD, NEW, &blocks, &format!("#1=E({old});"));
        assert_becomes(migrated, &format!("#1=E({new});"), errors);
    }
}

#[test]
fn the_elements_that_are_not_in_the_result_are_losses() {
    let old = "ENTITY e; all : LIST OF STRING; END_ENTITY;";
    let new = "ENTITY e; some : LIST OF STRING; END_ENTITY;";
    let cases: [(&str, &str, &str, &[&str]); 6] = [
        ("[all[1]]", "('a')", "('a')", &[]),
        ("[all[1]]", "('a','a')", "('a')", &["#1 loss all"]),
        ("[all[2] + all[1]]", "('a','b')", "('ba')", &[]),
        ("QUERY(one <* all | one <> 'b')", "('a','b')", "('a')", &["#1 loss all"]),
        ("all + ['c']", "('a','b')", "('a','b','c')", &[]),
        ("[INTENDED(all[1])]", "('a','b')", "('a')", &[]),
    ];
    for (value, before, after, errors) in cases {
        let blocks = format!("ENTITY e; some := {value}; END_ENTITY;");
        let migrated = migrate(old, new, &blocks, &format!("#1=E({before});"));
        assert_becomes(migrated, &format!("#1=E({after});"), errors);
    }
}

#[test]
fn an_element_that_a_type_block_cannot_convert_is_a_loss() {
    let schema =
        |base: &str| format!("TYPE t = {base}; END_TYPE; ENTITY e; a : LIST OF t; END_ENTITY;");
    let blocks = "TYPE t; SELF := VALUE(SELF); END_TYPE;";
    let migrated = migrate(&schema("STRING"), &schema("REAL"), blocks, "#1=E(('1.5','4,5'));");
    assert_becomes(migrated, "#1=E((1.5));", &["#1 loss a"]);
}

#[test]
fn a_value_that_another_instance_takes_is_carried() {
    let old = "ENTITY pipe; inlet : port; END_ENTITY; ENTITY port; bore : REAL; END_ENTITY;";
    let new = "ENTITY pipe; inlet : port; bore : REAL; END_ENTITY; ENTITY port; END_ENTITY;";
    let blocks = "ENTITY pipe; bore := inlet.bore; END_ENTITY;";
    let migrated = migrate(old, new, blocks, "#1=PIPE(#2);\n#2=PORT(5.);\n#3=PORT(6.);");
    assert_becomes(migrated, "#1=PIPE(#2,5.);\n#2=PORT();\n#3=PORT();", &["#3 loss bore"]);
}

#[test]
fn a_derived_value_that_becomes_explicit_is_converted() {
    let schema =
        |rest: &str| format!("TYPE len = REAL; END_TYPE; ENTITY e; a : len; {rest} END_ENTITY;");
    let [old, new] = ["DERIVE b : len := 2.0 * a;", "b : len;"].map(schema);
    let migrated =
        migrate(&old, &new, "TYPE len; SELF := SELF / 1000.0; END_TYPE;", "#1=E(1000.);");
    assert_becomes(migrated, "#1=E(1.,2.);", &[]);
}

#[test]
fn filler_values_make_one_warning() {
    let blocks = "ENTITY e; OMIT a, b : 'exporters always write it'; END_ENTITY;";
    let migrated = migrate(OLD, NEW, blocks, "#1=E('x','y');\n#2=E('x',$);");
    let [summary] = migrated.report().findings() else { panic!("{}", migrated.report()) };
    assert_has(summary, "2 of e.a (exporters always write it); 1 of e.b");
    assert_becomes(migrated, "#1=E($,$);\n#2=E($,$);", &[]);
}

#[test]
fn an_entity_that_has_a_stand_in_is_a_loss_and_its_instance_stays() {
    let old = "ENTITY part; END_ENTITY; ENTITY kerb SUBTYPE OF (part); END_ENTITY;";
    let blocks = "ENTITY part AS part; DROP ENTITY : 'there are only parts'; END_ENTITY;";
    let migrated = migrate(old, "ENTITY part; END_ENTITY;", blocks, "#1=KERB();\n#2=PART();");
    assert_becomes(migrated, "#1=PART();\n#2=PART();", &["#1 loss"]);
}

#[test]
fn losses_are_accepted_by_entity_and_attribute() {
    let accepting = |name: &str| migrate(OLD, NEW, "", "#1=E('x','y');").accept_loss_of(name);
    assert_becomes(accepting("E.a").unwrap(), "#1=E($,$);", &["#1 loss b"]);
    assert!(accepting("e.a").unwrap().into_model().is_err());
    assert!(accepting("e").unwrap().into_model().is_ok());
    assert_has(accepting("e.z").unwrap_err(), "has no attribute `e.z`");
}

#[test]
fn an_expression_that_keeps_passing_the_limit_is_cut_off() {
    let blocks = "ENTITY e; c := forever(a); END_ENTITY;
        FUNCTION forever (x : STRING) : STRING; RETURN (forever(x)); END_FUNCTION;";
    let records: String = (1..=9).map(|number| format!("#{number}=E('x',$);")).collect();
    let migrated = migrate(OLD, NEW, blocks, &records);
    let cut_off = migrated.losses().filter(|loss| loss.message().contains("given few steps"));
    assert_eq!(cut_off.count(), 6);
}
