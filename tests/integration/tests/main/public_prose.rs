//! buildingSMART's prose, from `EXPRESS_DATA_DIR`.

use crate::{assert_has, public};
use express_codegen::Schema;
use serde_json::Value;

fn documented(schema: &str, docs: &str) -> Schema {
    let schema = Schema::load(&[public(&format!("schemas/ifc/{schema}.exp"))], None).unwrap();
    schema.with_docs(public(&format!("prose/{docs}"))).unwrap()
}

#[test]
#[cfg_attr(not(public_data), ignore = "needs EXPRESS_DATA_DIR")]
fn ifc4x3_has_text_wherever_its_pages_do() {
    let json = documented("IFC4X3_ADD2", "ifc4x3").explain(None).unwrap().to_json();
    let all: Value = serde_json::from_str(&json).unwrap();
    let items = |list: &str| all[list].as_array().unwrap().iter();
    let with_text = |list| items(list).filter(|item| item["remark"] != "").count();
    let members_with_text = |list, members: &str| -> usize {
        let count = |item: &Value| {
            let listed = item[members].as_array().into_iter().flatten().filter_map(|member| {
                match member.as_str() {
                    Some(name) if members == "rules" => {
                        name.strip_prefix(item["name"].as_str()?)?.strip_prefix('.')
                    }
                    Some(name) => Some(name),
                    None => {
                        member["name"].as_str().filter(|_| member["declared_by"] == item["name"])
                    }
                }
            });
            listed.filter(|name| item["member_remarks"].get(name).is_some()).count()
        };
        items(list).map(count).sum()
    };
    let counts = [
        with_text("entities"),
        with_text("types"),
        members_with_text("entities", "attributes"),
        members_with_text("entities", "inverses"),
        members_with_text("types", "items"),
        members_with_text("entities", "rules"),
    ];
    // Of the 436 types, the page of IfcDistributionBoardTypeEnum has text only for its items.
    assert_eq!(counts, [876, 435, 1494, 159, 2088, 625]);
}

#[test]
#[cfg_attr(not(public_data), ignore = "needs EXPRESS_DATA_DIR")]
fn every_concept_draws_or_says_where_it_cannot() {
    let schema = documented("IFC4X3_ADD2", "ifc4x3");
    let files = walkdir::WalkDir::new(public("prose/ifc4x3/docs/templates"))
        .into_iter()
        .map(Result::unwrap);
    let has_a_diagram = |entry: &walkdir::DirEntry| {
        std::fs::read_to_string(entry.path()).is_ok_and(|text| text.contains("concept {"))
    };
    let mut count = 0;
    for file in files.filter(has_a_diagram) {
        let name = file.path().parent().unwrap().file_name().unwrap().to_str().unwrap();
        match schema.graph(&[name]) {
            Ok(graph) => assert_has(graph.to_svg(), name.split('&').next().unwrap()),
            Err(error) => assert!(error.diagnostics()[0].place().is_some(), "{error}"),
        }
        count += 1;
    }
    assert_eq!(count, 285);
}

#[test]
#[cfg_attr(not(public_data), ignore = "needs EXPRESS_DATA_DIR")]
fn ifc4_has_german_and_french_names() {
    let json = documented("IFC4_ADD2_TC1", "ifc4")
        .explain(Some("IfcSimplePropertyTemplate"))
        .unwrap()
        .to_json();
    let page: Value = serde_json::from_str(&json).unwrap();
    let locales: Vec<_> = page["entities"][0]["names"].as_object().unwrap().keys().collect();
    assert_eq!(locales, ["de", "en", "fr"]);
}
