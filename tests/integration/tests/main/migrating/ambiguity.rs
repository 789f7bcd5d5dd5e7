//! What is a warning in a mapping of version 1, and an error in one of version 2.

use super::{assert_becomes, mapping, migrate, schemas};
use crate::assert_has;
use express_codegen::{Mapping, Source};

const TYPES: &str =
    "TYPE len = REAL; END_TYPE; TYPE gap = len; END_TYPE; TYPE metre = REAL; END_TYPE;
    TYPE hand = ENUMERATION OF (left, right); END_TYPE; TYPE any = SELECT (len, hand); END_TYPE;
    ENTITY base ABSTRACT; END_ENTITY; ENTITY note; words : STRING; END_ENTITY;";
const TANK: &str =
    "SUBTYPE OF (base); size : OPTIONAL len; n : INTEGER; side : hand; what : any; END_ENTITY;";

fn old() -> String {
    format!("{TYPES} ENTITY tank {TANK} ENTITY vat SUBTYPE OF (tank); END_ENTITY;")
}

fn new() -> String {
    format!(
        "{TYPES} ENTITY tank {TANK} ENTITY bin SUBTYPE OF (tank); depth : OPTIONAL metre; END_ENTITY;"
    )
}

/// Short for the blocks: `<<tank> actions` is a whole block, and so is `<<TYPE len> actions`.
fn blocks(short: &str) -> String {
    let block = |text: &str| {
        let (head, actions) = text.rsplit_once('>')?;
        let (overrides, head) =
            head.strip_prefix("OVERRIDE ").map_or(("", head), |rest| ("OVERRIDE", rest));
        Some(match head.strip_prefix("TYPE ") {
            Some(head) => format!("{overrides} TYPE {head}; {actions} END_TYPE;\n"),
            None => format!("{overrides} ENTITY {head}; {actions} END_ENTITY;\n"),
        })
    };
    short.split("<<").map(|text| block(text).unwrap_or(text.to_owned())).collect()
}

fn in_version_2(blocks: &str) -> Result<Mapping, express_codegen::Error> {
    let [old, new] = schemas(&old(), &new());
    Mapping::from_source(
        &Source::new("test.map", &format!("MAPPING 2 FROM s TO s;\n{blocks}")),
        &old,
        &new,
    )
}

#[test]
fn each_ambiguity_is_reported_and_has_an_answer() {
    let convert = "<<TYPE len> SELF := SELF / 1000.0;";
    // What is ambiguous, a part of its message, and what is not.
    let cases = [
        (format!("{convert} <<tank> size := NVL(size, 0.0);"), "`size` is read as it was", format!("{convert} <<tank> size := NVL(CONVERTED(size), 0.0);")),
        (format!("{convert} <<tank WHERE size = 1.0> n := 1;"), "`size` is read as it was", format!("{convert} <<tank WHERE ORIGINAL(size) = 1.0> n := 1;")),
        (format!("{convert} <<tank> size := NVL(what, 0.0);"), "`what` is read as it was", format!("{convert} <<tank WHERE EXISTS(size)> what := size;")),
        (format!("FUNCTION f (t : tank) : REAL; RETURN (t.size); END_FUNCTION; {convert}"), "`t.size` is read", "FUNCTION f (t : tank) : REAL; RETURN (t.size); END_FUNCTION;".to_owned()),
        (format!("{convert} <<TYPE gap> SELF := ABS(SELF);"), "cancels the earlier one for `len`", format!("{convert} <<OVERRIDE TYPE gap> SELF := ABS(SELF) / 1000.0;")),
        ("<<TYPE hand> left AS right; <<TYPE hand> DROP left : 'x';".into(), "cancels an earlier one", "<<TYPE hand> left AS right; <<TYPE hand> DROP right : 'x';".into()),
        ("<<vat AS bin> <<tank AS tank>".into(), "cancels the earlier one for `vat`", "<<tank AS tank> <<vat AS bin>".into()),
        ("<<tank AS bin>".into(), "`vat` would become a plain `bin`", "<<tank, vat AS bin>".into()),
        ("<<tank> n := 1; <<tank> n := 2;".into(), "two actions give `n`", "<<tank> n := 1; <<tank WHERE side = left> n := 2;".into()),
        ("<<tank WHERE n <= 5> n := 1; <<tank WHERE 5 <= n> n := 2;".into(), "two actions give `n`", "<<tank WHERE n < 5> n := 1; <<tank WHERE 4 < n> n := 2;".into()),
        ("<<tank WHERE 'S.LEN' IN TYPEOF(what)> n := 1; <<tank WHERE side = left> n := 2;".into(), "two actions", "<<tank WHERE 'S.LEN' IN TYPEOF(what)> n := 1; <<tank WHERE 'S.HAND' IN TYPEOF(what)> n := 2;".into()),
        ("<<tank, vat> CREATE note('a');".into(), "would create this twice", "<<tank> CREATE note('a'); <<vat> CREATE note('b');".into()),
        ("<<tank WHERE NOT EXISTS(n)> n := 1;".into(), "its condition is never TRUE", "<<tank WHERE NOT EXISTS(size)> n := 1;".into()),
        ("<<tank> n := 1; <<OVERRIDE tank> n := 2;".into(), "other actions always take its place", "<<tank> n := 1; <<OVERRIDE tank WHERE n = 0> n := 2;".into()),
        ("<<tank> n := 1; <<tank> DROP SELF : 'x';".into(), "never takes effect", "<<tank> n := 1; <<vat> DROP SELF : 'x';".into()),
        ("<<vat AS bin> depth := size;".into(), "from the type `len` to `metre`", "KEEP len AS metre; <<vat AS bin> depth := size;".into()),
    ];
    for (ambiguous, message, clear) in cases {
        let (ambiguous, clear) = (blocks(&ambiguous), blocks(&clear));
        let first = mapping(&old(), &new(), &ambiguous).unwrap();
        let warnings: String = first.warnings().iter().map(ToString::to_string).collect();
        assert_has(&warnings, message);
        assert_has(&warnings, "test.map:");
        assert_has(in_version_2(&ambiguous).unwrap_err(), message);
        assert!(in_version_2(&clear).unwrap().warnings().is_empty());
    }
}

#[test]
fn version_1_keeps_its_meaning_and_the_migration_warns() {
    let schema = "TYPE len = REAL; END_TYPE; ENTITY e; a, b, c : len; END_ENTITY;";
    let blocks = blocks(
        "<<TYPE len> SELF := SELF / 10.0; <<e> a := a + 1.0; b := CONVERTED(b) + 1.0; c := ORIGINAL(c);",
    );
    let migrated = migrate(schema, schema, &blocks, "#1=E(20.,20.,20.);");
    let codes: Vec<_> = migrated.report().findings().iter().map(|finding| finding.code()).collect();
    assert_eq!(codes, ["ambiguous-mapping", "schema-version"]);
    assert_becomes(migrated, "#1=E(21.,3.,20.);", &[]);
}

#[test]
fn a_skeleton_asks_about_types_merges_items_and_lists_an_attribute_once() {
    let schema = |items: &str, attributes: &str| {
        format!(
            "TYPE mm = REAL; END_TYPE; TYPE metre = REAL; END_TYPE; TYPE fuel = ENUMERATION OF ({items}); END_TYPE;
            ENTITY part; burns : fuel; {attributes} END_ENTITY;
            ENTITY a SUBTYPE OF (part); END_ENTITY; ENTITY b SUBTYPE OF (part); END_ENTITY;"
        )
    };
    let [old, new] = schemas(
        &schema("oak, pine, gas", "run : mm;"),
        &schema("wood, gas", "run : metre; code : STRING;"),
    );
    let skeleton = old.mapping_skeleton(&new, None);
    assert_has(&skeleton, "MAPPING 2 ");
    assert_has(&skeleton, "KEEP mm AS metre;");
    assert_has(&skeleton, "OAK, PINE AS WOOD;");
    assert_eq!(skeleton.matches("code := ...;").count(), 1);
}

#[test]
fn a_unit_is_followed_through_types_expressions_and_derivations() {
    let schema =
        |rest: &str| format!("TYPE mm = REAL; END_TYPE; TYPE metre = REAL; END_TYPE; {rest}");
    let half = "ENTITY e; a : mm; DERIVE r : REAL := half(SELF); END_ENTITY;
        FUNCTION half (x : e) : REAL; RETURN (x.a / 2.0); END_FUNCTION;";
    let explicit = "ENTITY e; a, r : metre; END_ENTITY;";
    let convert = "<<TYPE mm> SELF := SELF / 1000.0;";
    let cases = [
        (
            "TYPE p = LIST OF mm; END_TYPE; ENTITY e; a : p; END_ENTITY;",
            "TYPE p = LIST OF metre; END_TYPE; ENTITY e; a : p; END_ENTITY;",
            String::new(),
            "`mm` to `metre`",
        ),
        (
            "ENTITY e; b : LIST OF mm; END_ENTITY;",
            explicit,
            "<<e> a := NVL(b[1], 0.0);".into(),
            "`mm` to `metre`",
        ),
        (half, explicit, convert.into(), "`e.r` is derived from values that a TYPE block converts"),
        (
            half,
            explicit,
            format!("{convert} <<e> r := half(SELF);"),
            "`half(SELF)` is computed from",
        ),
    ];
    for (old, new, short, message) in cases {
        let checked = mapping(&schema(old), &schema(new), &blocks(&short)).unwrap();
        assert_has(checked.warnings()[0].message(), message);
    }
    let answered = blocks(&format!("{convert} <<e> r := ORIGINAL(r) / 1000.0;"));
    assert!(mapping(&schema(half), &schema(explicit), &answered).unwrap().warnings().is_empty());
}
