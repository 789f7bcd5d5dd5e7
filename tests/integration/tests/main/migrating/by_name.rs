//! What the two schemas alone give.

use super::{assert_becomes, migrate};
use crate::{assert_has, file};
use express_runtime::{AnyModel, ErrorKind, ReadOptions};
use integration_tests::depot;

const TYPES: &str = "TYPE mass = REAL; END_TYPE; TYPE length = REAL; END_TYPE;
    TYPE span = length; END_TYPE; TYPE word = STRING; END_TYPE;
    TYPE side = ENUMERATION OF (left, right); END_TYPE; TYPE hand = ENUMERATION OF (left); END_TYPE;
    TYPE either = SELECT (length, word); END_TYPE; TYPE amount = SELECT (length, mass); END_TYPE;";

#[test]
fn a_value_is_coerced_only_where_it_says_the_same() {
    let cases = [
        ("REAL", "INTEGER", "4.", Some("4")),
        ("REAL", "INTEGER", "4.5", None),
        ("REAL", "INTEGER", "1.E19", None),
        ("INTEGER", "REAL", "4", Some("4.")),
        ("INTEGER", "REAL", "9007199254740993", None),
        ("REAL", "length", "4", Some("4")),
        ("side", "STRING", ".LEFT.", Some("'LEFT'")),
        ("STRING", "side", "'left'", Some(".LEFT.")),
        ("side", "hand", ".RIGHT.", None),
        ("LOGICAL", "BOOLEAN", ".U.", None),
        ("BOOLEAN", "STRING", ".T.", None),
        ("span", "either", "2.", Some("LENGTH(2.)")),
        ("mass", "either", "2.", None),
        ("REAL", "either", "2.", Some("LENGTH(2.)")),
        ("REAL", "amount", "2.", None),
        ("amount", "length", "LENGTH(2.)", Some("2.")),
        ("amount", "length", "MASS(2.)", None),
        ("amount", "REAL", "MASS(2.)", None),
        ("word", "LIST OF either", "'\\Q\\'", Some("(WORD('\\\\Q\\\\'))")),
        ("LIST OF word", "word", "('a')", Some("'a'")),
        ("LIST OF word", "word", "('a','b')", None),
        ("LIST OF LIST OF REAL", "LIST OF LIST OF INTEGER", "((1.),(2.,3.))", Some("((1),(2,3))")),
    ];
    for (old, new, value, expected) in cases {
        let [old, new] =
            [old, new].map(|ty| format!("{TYPES} ENTITY e; a : OPTIONAL {ty}; END_ENTITY;"));
        let errors = if expected.is_some() { &[][..] } else { &["#1 loss a"] };
        let records = format!("#1=E({});", expected.unwrap_or("$"));
        assert_becomes(migrate(&old, &new, "", &format!("#1=E({value});")), &records, errors);
    }
}

#[test]
fn only_what_must_change_loses_its_text() {
    let old = "ENTITY p; x : REAL; END_ENTITY; ENTITY q; a : REAL; b : STRING; END_ENTITY;";
    let new = "ENTITY p; x : REAL; END_ENTITY; ENTITY q; b : STRING; c : OPTIONAL REAL; a : REAL; END_ENTITY;";
    let records = "#7 = P( 1.50E0 ) ; /* kept */\n#9=Q(2.50,/* too */'\\S\\d');";
    let expected = "#7 = P( 1.50E0 ) ; /* kept */\n/* too */#9=Q('\\S\\d',$,2.50);";
    assert_becomes(migrate(old, new, "", records), expected, &[]);
}

#[test]
fn what_was_derived_is_stored_inside_a_complex_instance() {
    let schema = |derivation: &str| {
        format!(
            "ENTITY powers; n : INTEGER; END_ENTITY; ENTITY unit; dimensions : powers; END_ENTITY;
            ENTITY long SUBTYPE OF (unit); END_ENTITY;
            ENTITY scaled SUBTYPE OF (unit); factor : INTEGER; {derivation} END_ENTITY;"
        )
    };
    let derived = schema("DERIVE SELF\\unit.dimensions : powers := powers(factor + 1);");
    let stored = "#1=(LONG()SCALED(2)UNIT(#2));\n#2=POWERS(3);";
    assert_becomes(migrate(&derived, &schema(""), "", "#1=(LONG()SCALED(2)UNIT(*));"), stored, &[]);

    let back = |records: &str| migrate(&schema(""), &derived, "", records);
    assert_becomes(back(stored), &stored.replace("UNIT(#2)", "UNIT(*)"), &[]);
    let differing = stored.replace("(3)", "(4)");
    assert_becomes(
        back(&differing),
        &differing.replace("UNIT(#2)", "UNIT(*)"),
        &["#1 loss dimensions"],
    );
}

#[test]
fn a_lost_instance_and_each_reference_to_it_are_located() {
    let holder = "ENTITY a; END_ENTITY; ENTITY h; all : LIST OF LIST OF a; END_ENTITY;";
    let old = format!("{holder} ENTITY b SUBTYPE OF (a); END_ENTITY;");
    let migrate = || migrate(&old, holder, "", "#1=A();\n#2=B();\n#3=H(((#1,#2)));");
    assert_becomes(migrate(), "#1=A();\n#3=H(((#1)));", &["#2 loss", "#3 loss all"]);
    let refusal = migrate().into_model().unwrap_err();
    assert_eq!((refusal.kind(), refusal.line()), (ErrorKind::Loss, Some(9)));
}

#[test]
fn old_faults_are_carried_and_new_ones_reported() {
    let old = "ENTITY e; a : INTEGER; WHERE wr1 : a <> 1; END_ENTITY;";
    let new = "ENTITY e; a : INTEGER; WHERE not_one : a <> 1; not_two : a <> 2; END_ENTITY;";
    let records =
        "#1=E(1);\n#2=E(2);\n#3=E('x');\n#4=E(#99);\n#5=E(3,4);\n#6=UNKNOWN(#1);\n#7=E();";
    let migrated = migrate(old, new, "", records);
    let waived = migrated.report().findings().iter().filter(|finding| finding.waiver().is_some());
    assert_eq!(waived.count(), 6);
    assert_becomes(migrated, records, &["#2 rule e.not_two"]);
}

#[test]
fn a_miscounted_record_whose_values_must_move_is_a_loss() {
    let old = "ENTITY e; a, b : OPTIONAL INTEGER; END_ENTITY;";
    let new = "ENTITY e; b, a : OPTIONAL INTEGER; END_ENTITY;";
    assert_becomes(migrate(old, new, "", "#1=E(1);"), "#1=E($,1);", &["#1 loss"]);
}

#[test]
fn a_miscounted_file_opens_with_a_word_or_is_refused() {
    let text = file("DEPOT", "#1=PERSON('a',$);\n#2=PERSON('b');\n#3=(BARREL()BOX('c'));");
    let model = depot::Model::from_bytes(text.clone()).unwrap();
    let [diagnostic] = model.diagnostics() else { panic!("{:?}", model.diagnostics()) };
    assert_eq!((diagnostic.code(), diagnostic.line()), ("other-version", Some(9)));
    assert_has(diagnostic, "one more record");
    assert_has(diagnostic, "`express migrate`");

    let refusal = depot::Model::from_bytes_with(text, &ReadOptions::new().refuse_miscounted(true));
    assert_eq!(refusal.unwrap_err().kind(), ErrorKind::Schema);
}

#[test]
fn an_incomplete_model_is_refused() {
    let text = file("DEPOT", "#1=PERSON('a',;");
    let model = AnyModel::from_bytes(text, &[&depot::SCHEMA], &ReadOptions::new().lenient(true));
    assert_has(model.unwrap().migrate(&depot::SCHEMA, &[]).unwrap_err(), "needs the whole model");
}
