//! A mapping's errors, and the changes that it leaves uncovered.

use super::{mapping, schemas};
use crate::{assert_has, public};
use express_codegen::{Mapping, Schema, Source};

const OLD: &str = "TYPE side = ENUMERATION OF (left, right, both); END_TYPE;
    ENTITY part; label : STRING; hand : side; count : OPTIONAL REAL; WHERE wr1 : label <> ''; END_ENTITY;
    ENTITY spare; END_ENTITY;";
const NEW: &str = "TYPE side = ENUMERATION OF (left, right); END_TYPE;
    ENTITY part; title : STRING; hand : side; count : INTEGER; WHERE named : title <> ''; some : count > 0; END_ENTITY;
    ENTITY tag; words : STRING; END_ENTITY;";

#[test]
fn each_fault_of_a_mapping_is_a_located_error() {
    let cases = [
        ("ENTITY prat; END_ENTITY;", "did you mean `part`?"),
        ("ENTITY part AS tga; END_ENTITY;", "did you mean `tag`?"),
        ("ENTITY part; titel := label; END_ENTITY;", "did you mean `title`?"),
        ("ENTITY part; title := lable; END_ENTITY;", "did you mean `label`?"),
        ("ENTITY part; title := count; END_ENTITY;", "must be STRING, and this is REAL"),
        ("ENTITY part; hand := both; END_ENTITY;", "must be side, and this is `both`"),
        ("ENTITY part; count := 1.5; END_ENTITY;", "must be INTEGER"),
        ("ENTITY part; title := tag('a'); END_ENTITY;", "this is a new tag"),
        ("ENTITY part; CREATE tag(); END_ENTITY;", "it takes words"),
        ("ENTITY part; CREATE tag(1); END_ENTITY;", "must be STRING"),
        ("ENTITY part; CREATE spare(); END_ENTITY;", "no entity `spare` to create"),
        ("ENTITY part WHERE label; END_ENTITY;", "a condition must be LOGICAL"),
        ("ENTITY part WHERE 'S.PRAT' IN TYPEOF(SELF); END_ENTITY;", "S.PRAT"),
        ("ENTITY part; DROP title : 'x'; END_ENTITY;", "no attribute `title`"),
        ("ENTITY part; DROP label; END_ENTITY;", "expected"),
        ("ENTITY part; DROP label : ' '; END_ENTITY;", "a reason must say something"),
        ("ENTITY part; label AS title; END_ENTITY;", "write `title := label;`"),
        ("ENTITY spare; words := 'a'; END_ENTITY;", "say what its instances become"),
        ("TYPE side; both AS none; END_TYPE;", "has no item `none`"),
        ("ENTITY part; title := CONVERTED(label + 'a'); END_ENTITY;", "takes an attribute"),
        ("ENTITY part; OMIT SELF : 'x'; END_ENTITY;", "only the attributes"),
        ("ENTITY part; DROP ENTITY : 'x'; END_ENTITY;", "names a stand-in"),
        ("HEADER author := SELF : 'x';", "only the header's `description`"),
        ("KEEP side AS sied;", "did you mean `side`?"),
        ("REPORT part.smoe : 'x';", "did you mean `some`?"),
        ("FUNCTION f : REAL; ENTITY e; END_ENTITY; RETURN (1.); END_FUNCTION;", "may declare only"),
    ];
    for (blocks, message) in cases {
        let error = mapping(OLD, NEW, blocks).unwrap_err();
        assert_has(&error, message);
        assert_has(&error, "test.map:2:");
    }
}

#[test]
fn a_mapping_of_another_version_or_other_schemas_is_refused() {
    let [old, new] = schemas(OLD, NEW);
    let refusal =
        |text: &str| Mapping::from_source(&Source::new("", text), &old, &new).unwrap_err();
    assert_has(refusal("MAPPING 3 FROM s TO s; LATER;"), "only mappings of version 1 to 2");
    assert_has(refusal("MAPPING 1 FROM s TO t;"), "names `t`, and is given s");
}

fn gaps(blocks: &str) -> Vec<String> {
    let [old, new] = schemas(OLD, NEW);
    let changes = old.diff_with(&new, &mapping(OLD, NEW, blocks).unwrap());
    let path = |change: &express_codegen::Change| {
        [Some(change.item.clone()), change.member.clone()]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(".")
    };
    let mut paths: Vec<String> = changes.changes().iter().map(path).collect();
    paths.dedup();
    paths
}

#[test]
fn each_action_closes_its_own_gap_and_no_other() {
    let steps = [
        (
            "ENTITY part; title := label; END_ENTITY;",
            &["part.label", "part.named", "part.title"][..],
        ),
        ("ENTITY part; count := NVL(count, 1); END_ENTITY;", &["part.count"]),
        ("ENTITY spare WHERE SIZEOF(part) = 0; DROP SELF : 'some'; END_ENTITY;", &[]),
        ("ENTITY spare; DROP SELF : 'all'; END_ENTITY;", &["spare"]),
        ("REPORT * : 'rules only';", &["part.some"]),
        ("TYPE side; both AS left; END_TYPE;", &["side.BOTH"]),
    ];
    let mut blocks = String::new();
    for (block, closed) in steps {
        let mut before = gaps(&blocks);
        blocks += block;
        let after = gaps(&blocks);
        before.retain(|gap| !after.contains(gap));
        assert_eq!(before, closed, "{block}");
    }
    assert_eq!(gaps(&blocks), [""; 0]);
}

#[test]
fn a_skeleton_is_a_mapping_that_covers_nothing() {
    let [old, new] = schemas(OLD, NEW);
    let skeleton = old.mapping_skeleton(&new, None);
    assert_has(&skeleton, "--   title := label;");
    assert_eq!(gaps(skeleton.split_once(';').unwrap().1), gaps(""));
}

#[test]
#[cfg_attr(not(public_data), ignore = "needs EXPRESS_DATA_DIR")]
fn the_upward_mappings_of_ifc_cover_every_change() {
    for (old, new, name) in [
        ("ifc/IFC2X3_TC1", "ifc/IFC4_ADD2_TC1", "ifc2x3-to-ifc4"),
        ("ifc/IFC4_ADD2_TC1", "ifc/IFC4X3_ADD2", "ifc4-to-ifc4x3"),
        ("later/IFC4X3_RC2", "ifc/IFC4X3_ADD2", "ifc4x3-rc2-to-add2"),
    ] {
        let [old, new] = [old, new]
            .map(|path| Schema::load(&[public(&format!("schemas/{path}.exp"))], None).unwrap());
        let path = format!("{}/../../catalogue/mappings/{name}.map", env!("CARGO_MANIFEST_DIR"));
        assert_eq!(old.diff_with(&new, &Mapping::load(path, &old, &new).unwrap()).to_string(), "");
    }
}
