//! Prose from a folder of docs, and from tagged remarks.

use crate::{assert_has, schema};
use express_codegen::{Config, Runtime, Schema};
use insta::assert_snapshot;

const SHED: &str = "SCHEMA shed;
TYPE finish = ENUMERATION OF (rough, planed); END_TYPE;
ENTITY plank; width : REAL; surface : finish;
INVERSE stacks : SET OF stack FOR planks; WHERE WR1 : width > 0; END_ENTITY;
ENTITY beam SUBTYPE OF (plank); END_ENTITY;
ENTITY stack; planks : LIST OF plank; END_ENTITY;
END_SCHEMA;";

fn with_docs() -> Schema {
    schema(SHED).unwrap().with_docs("docs").unwrap()
}

/// The doc comments and aliases in one generated file.
fn rustdoc(schema: &Schema, config: &Config, file: &str) -> String {
    let output = config.generate(schema, &Runtime::Path(String::new())).unwrap();
    let (_, text) = output.files().find(|(path, _)| path.contains(file)).unwrap();
    let lines = text.lines().map(str::trim_start);
    lines
        .filter(|line| line.starts_with("///") || line.starts_with("#[doc"))
        .collect::<Vec<_>>()
        .join("\n")
}

#[test]
fn a_page_becomes_rustdoc_with_links_and_nothing_else_alive() {
    assert_snapshot!(rustdoc(&with_docs(), &Config::new(), "entities/plank"));
}

#[test]
fn names_in_other_languages_are_shown_and_searchable() {
    assert_snapshot!(rustdoc(&with_docs(), &Config::new(), "entities/stack"));
}

#[test]
fn an_item_has_its_text_even_where_the_schema_is_not_quoted() {
    assert_has(rustdoc(&with_docs(), Config::new().quote_source(false), "types/"), "As sawn.");
}

#[test]
fn a_page_lists_concepts_by_the_supertype_that_brings_them() {
    assert_snapshot!(with_docs().explain(Some("beam")).unwrap());
}

#[test]
fn a_concept_is_drawn_with_numbered_attributes_and_only_its_edges() {
    assert_snapshot!(with_docs().graph(&["stacked timber"]).unwrap().to_dot());
}

#[test]
fn what_the_schema_lacks_is_found_where_it_is_written() {
    let schema = with_docs();
    let found: Vec<String> =
        schema.docs_findings().iter().map(|finding| finding.render(false)).collect();
    // Paths are shown as the system writes them.
    assert_snapshot!(found.join("\n").replace(std::path::MAIN_SEPARATOR, "/"));
}

#[test]
fn a_folder_with_no_docs_is_refused() {
    assert_has(schema(SHED).unwrap().with_docs("schemas").unwrap_err(), "has no documentation");
}

#[test]
fn tagged_remarks_fill_the_same_pages() {
    let remarks = r#"
        (*"shed.stack.__note" Keep it dry. *)
        (*"shed.stack" Some <<express:shed.plank,boards>>. *)
        (*"shed.stack.wr:IP1" It stands. *)
        (*"shed.plank.wr:WR1" It has some width. *)"#;
    let schema = schema(&format!("{SHED}{remarks}")).unwrap();
    assert_snapshot!(rustdoc(&schema, &Config::new(), "entities/stack"));
    assert_has(
        rustdoc(&schema, &Config::new(), "entities/plank"),
        "`plank.WR1`: It has some width.",
    );
}
