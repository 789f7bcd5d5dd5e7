//! Each shape as it is rewritten or proven, and changed in one or two places, over random graphs.

use super::shapes::{self, Shape};
use crate::{file, seeded};
use express_codegen::Config;
use express_runtime::{AnyModel, Finding, ReadOptions};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use std::collections::BTreeSet;

const NODES: u64 = 6;
const GRAPHS: usize = 12;
const PAIRS_OF_CHANGES: usize = 30;

/// Nodes from #1, zones from #10, marks from #20 and edges from #30.
fn graph(has_cycles: bool) -> impl Strategy<Value = String> {
    let some_nodes = || vec(1..=NODES, 0..3);
    let node = (some_nodes(), some_nodes(), proptest::option::of(some_nodes()), vec(20..25, 0..3));
    let marks = vec(10..14, 5);
    let edges = vec((1..=NODES, 1..=NODES, 0..2), 0..9);
    (vec(node, NODES as usize), marks, edges).prop_map(move |(nodes, marks, edges)| {
        let mut data: String = (10..14).map(|id| format!("#{id}=ZONE({id});\n")).collect();
        for ((links, closed, spare, tags), id) in nodes.into_iter().zip(1..) {
            let list = |numbers: Vec<u64>| {
                let kept = numbers.into_iter().filter(|to| has_cycles || *to > id);
                format!("({})", kept.map(|to| format!("#{to}")).collect::<Vec<_>>().join(","))
            };
            let spare = spare.map_or("$".to_owned(), list);
            let tags = tags.into_iter().map(|tag: i32| tag as u64).collect();
            let [links, closed, tags] = [links, closed, tags].map(list);
            data += &format!("#{id}=NODE({id},{links},{closed},{spare},{tags});\n");
        }
        for (zone, id) in marks.into_iter().zip(20..) {
            data += &format!("#{id}=MARK({id},#{zone});\n");
        }
        for ((from, to, kind), id) in edges.into_iter().zip(30..) {
            data += &format!("#{id}=EDGE({id},#{from},#{to},{kind});\n");
        }
        data
    })
}

/// What is not evaluated is no verdict, and as written a rule may not come to an end.
fn errors(model: &AnyModel) -> BTreeSet<String> {
    let brief = |error: &Finding| {
        format!("{:?}", (error.instance(), error.code(), error.rule(), error.attribute()))
    };
    model.validate().errors().map(brief).collect()
}

fn compare(shape: &Shape) {
    let mut runner = TestRunner::new(seeded());
    let count = shape.changes.len();
    let pairs = vec(vec(0..count, 2), PAIRS_OF_CHANGES).new_tree(&mut runner).unwrap().current();
    let singles = (0..count).map(|index| vec![index]);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("near.exp");
    let mut evaluated = 0;
    for chosen in [Vec::new()].into_iter().chain(singles).chain(pairs) {
        let text = shape.with(&chosen);
        std::fs::write(&path, &text).unwrap();
        let schemas = [&Config::new(), Config::new().without_shortcuts()]
            .map(|config| config.interpret(config.load(&[&path]).unwrap()).unwrap());
        for _ in 0..GRAPHS {
            let data = graph(shape.ends_on_cycles).new_tree(&mut runner).unwrap().current();
            let [quick, plain] = schemas.map(|schema| {
                AnyModel::from_bytes(file("NEAR", &data), &[schema], &ReadOptions::new()).unwrap()
            });
            let context = format!("{text}\n{data}");
            assert_eq!(errors(&quick), errors(&plain), "{context}");
            for (ours, reference) in quick.instances().zip(plain.instances()) {
                if let Ok(expected) = reference.get("result") {
                    let found = ours.get("result").map(|value| value.to_string()).ok();
                    assert_eq!(found, Some(expected.to_string()), "{ours:?}\n{context}");
                    evaluated += 1;
                }
            }
        }
    }
    assert!(evaluated > count * GRAPHS || !shape.with(&[]).contains("result :"), "{evaluated}");
}

#[test]
fn of_a_walk() {
    compare(&shapes::WALK);
}

#[test]
fn of_a_gathering() {
    compare(&shapes::GATHERING);
}

#[test]
fn of_a_search_for_cycles() {
    compare(&shapes::ACYCLIC);
}

#[test]
fn of_a_kept_opening() {
    compare(&shapes::OPENING);
}

#[test]
fn of_a_join() {
    compare(&shapes::JOIN);
}

#[test]
fn of_a_proof() {
    compare(&shapes::PROOF);
}
