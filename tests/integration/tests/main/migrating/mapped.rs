//! What a mapping adds, compiled and loaded alike.

use super::{assert_becomes, migrate, outcome};
use crate::{assert_has, data, file, text};
use express_runtime::{AnyModel, ReadOptions};
use integration_tests::depot;

fn declarations(schema: &'static str) -> &'static str {
    schema.trim().trim_start_matches("SCHEMA depot;").trim_end_matches("END_SCHEMA;")
}

/// Through the compiled mapping, which must give what the loaded one does.
#[track_caller]
fn check(records: &str, expected: &str, errors: &[&str]) {
    let old = declarations(include_str!("../../../schemas/depot/old.exp"));
    let new = declarations(include_str!("../../../schemas/depot/new.exp"));
    let blocks = include_str!("../../../schemas/depot/old.map").split_once(';').unwrap().1;
    assert_becomes(migrate(old, new, blocks, records), expected, errors);

    let mapping = depot::SCHEMA.mappings()[1];
    let model =
        AnyModel::from_bytes(file("DEPOT", records), &[mapping.old_schema()], &ReadOptions::new());
    assert_becomes(model.unwrap().migrate(&depot::SCHEMA, &[mapping]).unwrap(), expected, errors);
}

#[test]
fn renames_are_inherited_and_types_converted() {
    check(
        "#1=CRATE('a',2.,.FAIR.,$);\n#2=BARREL('b',1.,.FINE.,$);",
        "#1=BOX('a',8.,50.,.USABLE.,$);\n#2=BARREL('b',1.,25.,.FINE.,$);",
        &[],
    );
}

#[test]
fn a_dropped_value_is_a_loss_unless_a_later_action_reads_it() {
    check(
        "#1=CRATE('a',1.,.SPOILT.,'small');\n#2=CRATE('b',10.,.FINE.,'large');",
        "#1=BOX('a',1.,25.,$,$);\n#2=BOX('b',1000.,250.,.FINE.,$);\n#3=NOTE(#1,'small');",
        &["#1 loss grade", "#2 loss memo"],
    );
}

#[test]
fn bundles_are_spliced_without_repeats_and_references_reversed() {
    check(
        "#1=CRATE('a',1.,.FINE.,$);\n#2=CRATE('b',1.,.FINE.,$);\n#3=BUNDLE((#1,#2));\n#4=BUNDLE((#3));\n\
         #5=SHELF((#1,#4),'Ada');\n#6=SHELF((),$);",
        "#1=BOX('a',1.,25.,.FINE.,#5);\n#2=BOX('b',1.,25.,.FINE.,$);\n#5=SHELF((#1,#2),#7);\n#7=PERSON('Ada',$);",
        &[],
    );
}

#[test]
fn a_cycle_of_replacements_and_an_unused_one_are_losses() {
    check(
        "#1=BUNDLE((#1,#1));\n#2=SHELF((#1),$);\n#3=BUNDLE(());",
        "#2=SHELF((),$);",
        &["#2 loss holds", "#3 loss"],
    );
}

#[test]
fn an_expression_that_fails_is_a_loss() {
    let schema = "ENTITY e; a : OPTIONAL INTEGER; END_ENTITY;";
    let blocks = "ENTITY e; a := forever(a); END_ENTITY;
        FUNCTION forever (n : INTEGER) : INTEGER; RETURN (forever(n + 1)); END_FUNCTION;";
    let migrated = migrate(schema, schema, blocks, "#1=E(1);");
    assert_has(migrated.report(), "the mapping's a for e was not evaluated");
    assert_eq!(outcome(migrated).0, "#1=E($);");
}

#[test]
fn a_value_that_is_overwritten_unread_is_a_loss() {
    let schema = "ENTITY e; a : INTEGER; END_ENTITY;";
    let migrated = migrate(schema, schema, "ENTITY e; a := 1; END_ENTITY;", "#1=E(1);\n#2=E(2);");
    assert_becomes(migrated, "#1=E(1);\n#2=E(1);", &["#2 loss a"]);
}

#[test]
fn mappings_chain_and_a_new_error_has_its_reason() {
    let old = file("STORE_YARD", "#1=HEAP('a');\n#2=HEAP('');");
    let migrated = depot::Model::from_bytes_migrated(old, &ReadOptions::new()).unwrap();
    assert_has(migrated.report(), "meaning: a title is for the owner to give");
    assert_eq!(migrated.report().errors().next().unwrap().line(), Some(9));
    let model = migrated.into_model().unwrap();
    assert_eq!(model.all::<depot::Box_>().next().unwrap().size().unwrap(), 25.0);
    assert_has(&model.header().schema_identifiers[0], "DEPOT { fingerprint(");
}

#[test]
fn a_version_that_the_file_does_not_tell_is_not_guessed() {
    let open = |records: &str, options: ReadOptions| {
        let migrated = depot::Model::from_bytes_migrated(file("DEPOT", records), &options);
        migrated
            .and_then(|migrated| migrated.into_model())
            .map(|model| data(&text(&model)).to_owned())
    };
    let old = "#1=CRATE('a',1.,.FINE.,$);";
    let new = "#1=BOX('a',1.,25.,.FINE.,$);";
    assert_has(
        open(old, ReadOptions::new()).unwrap_err(),
        "any of `2.0` (depot), `current` (depot)",
    );
    assert_has(open(old, ReadOptions::new().version("3")).unwrap_err(), "no version `3`");
    assert_eq!(open(old, ReadOptions::new().version("2.0")).unwrap(), new);
    assert_eq!(open(new, ReadOptions::new().version("current")).unwrap(), new);
}

#[test]
fn mappings_that_do_not_join_up_are_refused() {
    let refusal = depot::Model::new().migrate(&depot::SCHEMA, &[depot::SCHEMA.mappings()[1]]);
    assert_has(refusal.unwrap_err(), "depot meets another version of depot");
}

#[test]
fn threads_change_nothing() {
    let records: String =
        (1..10_000).map(|number| format!("#{number}=CRATE('a',1.,.FINE.,'{number}');\n")).collect();
    let [one, many] = [1, 4].map(|threads| {
        let options = ReadOptions::new().version("2.0").threads(threads);
        let migrated = depot::Model::from_bytes_migrated(file("DEPOT", &records), &options);
        text(&migrated.unwrap().into_model().unwrap())
    });
    assert!(one == many && one.contains("#19998=NOTE(#9999,'9999');"));
}
