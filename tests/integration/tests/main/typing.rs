//! The type checker: what it reports, what it lets pass, and what becomes of a faulty rule.

use crate::{findings, open, schema};
use insta::assert_snapshot;
use integration_tests::defects;

const DECLARATIONS: &str = "
TYPE wood = ENUMERATION OF (oak, ash); END_TYPE;
TYPE metal = ENUMERATION OF (iron); END_TYPE;
TYPE size = SELECT (span, nail); END_TYPE;
TYPE span = REAL; END_TYPE;
TYPE open_choice = EXTENSIBLE SELECT; END_TYPE;
ENTITY part SUPERTYPE OF (ONEOF (board, nail) ANDOR painted); END_ENTITY;
ENTITY board SUBTYPE OF (part); END_ENTITY;
ENTITY nail SUBTYPE OF (part); gauge : INTEGER; END_ENTITY;
ENTITY painted SUBTYPE OF (part); END_ENTITY;
FUNCTION twice(n : INTEGER) : INTEGER; RETURN (2 * n); END_FUNCTION;
FUNCTION is_bent(one : nail) : BOOLEAN; RETURN (FALSE); END_FUNCTION;
FUNCTION either(a, b : GENERIC : t) : GENERIC : t; RETURN (a); END_FUNCTION;
";

fn messages(body: &str) -> Vec<String> {
    let checked = schema(&format!("SCHEMA s; {DECLARATIONS} {body} END_SCHEMA;")).unwrap();
    checked.warnings().iter().map(|warning| warning.message().to_owned()).collect()
}

fn in_a_rule(rule: &str) -> String {
    format!(
        "ENTITY crate; name : STRING; n : INTEGER; tags : SET OF STRING; pair : LIST [2:2] OF nail;
         kind : wood; side : board; some : part; extent : size; other : open_choice;
         WHERE {rule}; END_ENTITY;"
    )
}

fn in_a_function(body: &str) -> String {
    format!(
        "FUNCTION f(n : INTEGER; all : LIST OF STRING) : INTEGER; {body} RETURN (n); END_FUNCTION;"
    )
}

/// Each mistake, with the one warning that it gets.
fn table(mistakes: &[&str], place: impl Fn(&str) -> String) -> String {
    let row = |mistake: &&str| match &messages(&place(mistake))[..] {
        [only] => format!("{mistake}\n    {only}\n"),
        other => panic!("{mistake}: {other:?}"),
    };
    mistakes.iter().map(row).collect()
}

#[test]
fn mistakes_in_expressions() {
    let rules = [
        "name > 0",
        "kind = 'oak'",
        "kind = metal.iron",
        "name <> ?",
        "n + 1",
        "NOT name IN tags",
        "EXISTS(name) AND n > 0",
        "n IN tags",
        "n IN n",
        "-name = n",
        "name + n = name",
        "tags * n = tags",
        "name / 2 = 1",
        "n LIKE 'a'",
        "side < side",
        "{0 < name < 9}",
        "QUERY(t <* tags | t = '') = 0",
        "SIZEOF(QUERY(t <* name | TRUE)) = 0",
        "SIZEOF(QUERY(t <* tags | t)) = 0",
        "SIZEOF(name) > 0",
        "LENGTH(tags) > 0",
        "NVL(n, 'none') = 1",
        "VALUE_IN(tags, n)",
        "n[1] = 1",
        "tags['a'] = name",
        "pair[3] :=: some",
        "tags[0] = name",
        "tags[1:2] = tags",
        "pair.gauge > 0",
        "side.gauge > 0",
        r"side\nail.gauge > 0",
        "extent = 'wide'",
        "twice(name) > 0",
        "twice(1.5) > 0",
        "is_bent(side)",
        "either(n, name) = n",
        "either(n, 2) = name",
        "nail('thin') = some",
        "some.gauge = name",
    ];
    assert_snapshot!(table(&rules, in_a_rule));
}

#[test]
fn mistakes_in_statements() {
    let bodies = [
        "n := 'a';",
        "all := [1, 2];",
        "all[1] := n;",
        "RETURN ('a');",
        "RETURN;",
        "IF n THEN ; END_IF;",
        "REPEAT WHILE all; ; END_REPEAT;",
        "REPEAT i := 1 TO all; ; END_REPEAT;",
        "REPEAT i := 1 TO 2; i := 3; END_REPEAT;",
        "CASE n OF 'a' : ; END_CASE;",
        "INSERT(all, n, 0);",
        "LOCAL k : STRING := 1; END_LOCAL;",
        "LOCAL k : GENERIC : t; END_LOCAL;",
    ];
    assert_snapshot!(table(&bodies, in_a_function));
}

#[test]
fn mistakes_in_declarations() {
    let declarations = [
        "ENTITY e; v : ARRAY [1:?] OF REAL; END_ENTITY;",
        "ENTITY e; v : LIST [3:1] OF REAL; END_ENTITY;",
        "ENTITY e; v : SET [-1:1] OF REAL; END_ENTITY;",
        "ENTITY e; v : LIST ['a':1] OF REAL; END_ENTITY;",
        "ENTITY e; v : STRING(-1); END_ENTITY;",
        "ENTITY e; v : GENERIC; END_ENTITY;",
        "ENTITY e; n : INTEGER; DERIVE d : STRING := n; END_ENTITY;",
        "ENTITY e; DERIVE d : INTEGER := d + 1; END_ENTITY;",
        "CONSTANT k : INTEGER := k + 1; END_CONSTANT;",
        "CONSTANT k : INTEGER := 'a'; END_CONSTANT;",
        "FUNCTION f : INTEGER; ; END_FUNCTION;",
        "PROCEDURE p; RETURN (1); END_PROCEDURE;",
        "USE FROM o (g); END_SCHEMA; SCHEMA o; FUNCTION g : REAL; RETURN (1); END_FUNCTION;",
    ];
    assert_snapshot!(table(&declarations, str::to_owned));
}

#[test]
fn what_can_never_do_what_was_meant() {
    let rules = [
        "'S.NAIL' IN TYPEOF(side)",
        "'S.NAIL' IN TYPEOF(pair)",
        "'STRING' IN TYPEOF(extent)",
        "SIZEOF(['S.NAIL', 'S.CRATE'] * TYPEOF(side)) = 1",
        "SIZEOF(USEDIN(side, 'S.CRATE.PAIR')) > 0",
        "SIZEOF(USEDIN(side, 'S.CRATE.NAME')) > 0",
        "pair - pair[1] = pair",
        "SIZEOF(pair + SELF) > 1",
    ];
    let bodies = [
        "LOCAL k : LIST [2:2] OF REAL := [1, 2, 3]; END_LOCAL;",
        "LOCAL k : LIST OF ARRAY [0:2] OF REAL := [[1, 2]]; END_LOCAL;",
        "LOCAL k : STRING(2); END_LOCAL; k := 'abc';",
        "LOCAL k : STRING(2) FIXED := 'a'; END_LOCAL;",
        "LOCAL k : BINARY(2) := %101; END_LOCAL;",
        "LOCAL k : SET OF INTEGER := []; END_LOCAL; INSERT(k, n, 0);",
        "LOCAL k : BAG OF INTEGER := []; END_LOCAL; REMOVE(k, 1);",
        "CASE n OF 1, -2 : ; -2 : ; END_CASE;",
    ];
    let declarations = [
        "ENTITY e SUBTYPE OF (board, nail); END_ENTITY; ENTITY below SUBTYPE OF (e); END_ENTITY;",
        "TYPE t = SELECT (nail, span, NAIL); END_TYPE;",
        "FUNCTION f(n : INTEGER) : REAL; IF n > 0 THEN RETURN (1); END_IF; END_FUNCTION;",
        "FUNCTION f(w : wood) : REAL; CASE w OF oak : RETURN (1); END_CASE; END_FUNCTION;",
        "FUNCTION f(n : INTEGER) : REAL; REPEAT i := 1 TO n; RETURN (1); END_REPEAT; END_FUNCTION;",
    ];
    let tables = [
        table(&rules, in_a_rule),
        table(&bodies, in_a_function),
        table(&declarations, str::to_owned),
    ];
    assert_snapshot!(tables.concat());
}

#[test]
fn what_could_do_what_was_meant_has_no_warning() {
    let function = |body| format!("FUNCTION f(n : INTEGER; w : wood) : REAL; {body} END_FUNCTION;");
    for sound in [
        in_a_rule("'S.PAINTED' IN TYPEOF(side)"),
        in_a_rule("SIZEOF(['S.NAIL', 'S.BOARD'] * TYPEOF(side)) = 1"),
        in_a_rule("SIZEOF(USEDIN(some, 'S.CRATE.PAIR') + USEDIN(side, 'S.CRATE.OTHER')) > 0"),
        in_a_rule("SIZEOF(pair + side) > SIZEOF(tags - name)"),
        in_a_function("LOCAL k : SET [1:2] OF STRING(1) := []; END_LOCAL; k := ['a', 'b'];"),
        function("CASE w OF oak : RETURN (1); ash : RETURN (2); END_CASE;"),
        function("REPEAT WHILE TRUE; IF n > 0 THEN RETURN (1); END_IF; n := n + 1; END_REPEAT;"),
        function(
            "IF {0 < n <= 2} THEN CASE n OF 1, 2 : RETURN (1); END_CASE; ELSE RETURN (?); END_IF;",
        ),
        "ENTITY e SUBTYPE OF (board, painted); END_ENTITY;".to_owned(),
    ] {
        assert_eq!(messages(&sound), [""; 0], "{sound}");
    }
}

fn redeclared(types: &str) -> String {
    let (old, new) = types.split_once(" as ").unwrap();
    format!(
        r"ENTITY a; v : {old}; END_ENTITY; ENTITY b SUBTYPE OF (a); SELF\a.v : {new}; END_ENTITY;"
    )
}

#[test]
fn redeclarations_that_widen() {
    let pairs = [
        "INTEGER as OPTIONAL INTEGER",
        "INTEGER as REAL",
        "BOOLEAN as LOGICAL",
        "REAL as STRING",
        "STRING(4) as STRING",
        "nail as part",
        "nail as board",
        "size as board",
        "SET OF nail as BAG OF nail",
        "LIST [1:3] OF INTEGER as LIST [0:?] OF INTEGER",
        "LIST OF UNIQUE nail as LIST OF nail",
    ];
    assert_snapshot!(table(&pairs, redeclared));
}

#[test]
fn what_could_be_right_is_right() {
    let rules = [
        "extent > 0",
        "extent.gauge > 0",
        "is_bent(some)",
        "is_bent(extent)",
        "other = 'any'",
        r"side\painted :=: some",
        "some.gauge > 0",
        "kind = oak",
        "kind IN [oak, ash]",
        "twice(n / 2) > 0",
        "SIZEOF(pair + side) = 3",
        "tags <= tags + name",
        "name[1] + name[2:3] = name",
        "either(side, some) :=: side",
    ];
    let narrowed =
        ["NUMBER as INTEGER", "size as span", "part as nail", "BAG OF part as SET [1:2] OF nail"];
    let others = ["ENTITY e ABSTRACT; v : GENERIC; END_ENTITY;".to_owned()];
    for body in rules.map(in_a_rule).into_iter().chain(narrowed.map(redeclared)).chain(others) {
        assert_eq!(messages(&body), [""; 0], "{body}");
    }
}

#[test]
fn a_message_shows_both_types_and_where_each_comes_from() {
    let text = "SCHEMA s;\nFUNCTION f(n : INTEGER) : BOOLEAN; RETURN (n > 0); END_FUNCTION;\n\
                ENTITY e;\n  name : STRING;\nWHERE\n  f(name);\nEND_ENTITY;\nEND_SCHEMA;";
    assert_snapshot!(schema(text).unwrap().warnings()[0]);
}

#[test]
fn a_rule_that_reaches_a_type_error_is_not_evaluated() {
    assert_eq!(
        findings(&open(&defects::SCHEMA, "#1=LABEL('a',.T.);#2=LABEL('a',.F.);")),
        [
            "#1 not-evaluated label.mistyped",
            "#2 not-evaluated label.mistyped",
            "#2 not-evaluated label.guarded"
        ]
    );
}

#[test]
fn a_value_is_held_to_both_sides_of_an_illegal_redeclaration() {
    assert_eq!(
        findings(&open(
            &defects::SCHEMA,
            "#1=MAYBE_COUNT($);#2=NAMED_COUNT(1);#3=NAMED_COUNT('a');"
        )),
        ["#1 structure missing-value", "#2 structure wrong-type", "#3 structure wrong-type"]
    );
}

#[test]
fn one_run_shows_every_syntax_error_with_its_hint() {
    let rules = [
        "n > 0 AND n < 9",
        "0 < n < 9",
        "n == 1",
        "n != 1",
        "n <> \"abc\"",
        "n > 0; // why",
        "n NOT IN [1]",
    ];
    let entities = rules.map(|rule| format!("ENTITY e; n : INTEGER; WHERE {rule}; END_ENTITY;\n"));
    let others = "ENTITY e; type : INTEGER; END_ENTITY;\nENTITY e; n : INTEGER END_ENTITY;\n\
                  FUNCTION f : REAL; IF a THEN ; ELSIF b THEN ; END_IF; END_FUNCTION;\n\
                  FUNCTION f : REAL; a = 1; END_FUNCTION;\nFUNCTION f : REAL; RETURN 1; END_FUNCTION;\n";
    let error =
        schema(&format!("SCHEMA s;\n{}{others}END_SCHEMA;", entities.concat())).unwrap_err();
    assert_eq!(error.diagnostics().len(), 12);
    assert_snapshot!(error);
}

#[test]
fn padding_may_follow_the_last_schema() {
    assert_eq!(schema("SCHEMA s; END_SCHEMA;\r\n\x1A\0\0").unwrap().name(), "s");
    assert!(schema("SCHEMA s; \0 END_SCHEMA;").is_err());
}
