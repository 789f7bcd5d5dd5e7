//! Invariants of importing and overriding, on random libraries and models:
//!
//! - every value means the same in SI afterwards;
//! - what was valid, by the schema and by its templates, still is;
//! - importing together gives what importing in turn does;
//! - an error leaves the bytes as they were.

mod generate;
mod reference;

use crate::{id, open, text};
use express_ifc::{Templates, import, set_property, validator};
use express_runtime::{AnyModel, Id};
use generate::Generator;
use reference::{Amounts, amounts};
use std::collections::BTreeMap;

const CASES: u64 = 100;

fn errors(model: &AnyModel, library: &AnyModel) -> Vec<String> {
    let validators = [validator(model.schema()), Templates::new(library).validator(model.schema())];
    let reports = validators.map(|validator| validator.validate(model));
    reports.iter().flat_map(|report| report.errors()).map(ToString::to_string).collect()
}

#[track_caller]
fn assert_same(before: &Amounts, after: &Amounts, seed: u64) {
    assert!(before.keys().eq(after.keys()), "seed {seed}: {before:?} became {after:?}");
    for ((path, before), after) in before.iter().zip(after.values()) {
        let is_close = (before.si - after.si).abs() <= 1e-9 * before.si.abs();
        assert!(is_close, "seed {seed}: {path} was {before:?}, and is {after:?}");
    }
}

/// Each import declares what it brings, and copies the origin that the types share.
fn counts(model: &AnyModel) -> BTreeMap<&str, usize> {
    let per_import = ["IfcRelDeclares", "IfcAxis2Placement3D", "IfcCartesianPoint"];
    model.counts().into_iter().filter(|(entity, _)| !per_import.contains(entity)).collect()
}

#[test]
fn an_import_keeps_every_meaning_and_adds_no_error() {
    let mut refused = 0;
    for seed in 0..CASES {
        let source = Generator::library(seed);
        let library = open("IFC4", &source.records);
        let empty = open("IFC4", &Generator::model(seed).records);
        let types: Vec<Id> = source.types.iter().map(|&number| id(&library, number)).collect();
        assert_eq!(errors(&library, &library), [""; 0], "seed {seed}");

        let [mut together, mut in_turn] = [empty.clone(), empty.clone()];
        let singly: Result<Vec<_>, _> =
            types.iter().map(|&one| import(&mut in_turn, &library, [one])).collect();
        let Ok(imported) = import(&mut together, &library, types.clone()) else {
            assert!(singly.is_err() && text(&together) == text(&empty), "seed {seed}");
            refused += 1;
            continue;
        };
        for (model, imported) in [(&together, imported), (&in_turn, singly.unwrap().concat())] {
            for (&original, copy) in types.iter().zip(imported) {
                assert_same(&amounts(&library, original), &amounts(model, copy.id), seed);
            }
            assert_eq!(errors(model, &library), [""; 0], "seed {seed}");
        }
        assert_eq!(counts(&together), counts(&in_turn), "seed {seed}");
    }
    assert!((1..CASES / 4).contains(&refused), "{refused} were refused");
}

#[test]
fn an_override_keeps_every_other_meaning_and_adds_no_error() {
    let mut outcomes = [0, 0];
    for seed in 0..CASES {
        let source = Generator::library(seed);
        let mut model = open("IFC4", &source.records);
        for edit in &source.edits {
            let object = id(&model, edit.object);
            let old_text = text(&model);
            let mut before = amounts(&model, object);
            let outcome = set_property(&mut model, object, &edit.set, &edit.name, edit.number);
            outcomes[usize::from(outcome.is_ok())] += 1;
            if outcome.is_err() {
                assert_eq!(text(&model), old_text, "seed {seed}");
                continue;
            }
            let mut after = amounts(&model, object);
            assert_eq!(after.remove(&edit.path).unwrap().written, edit.number, "seed {seed}");
            before.remove(&edit.path);
            assert_same(&before, &after, seed);
        }
        assert_eq!(errors(&model, &model), [""; 0], "seed {seed}");
    }
    assert!(outcomes[0] > 0 && outcomes[1] > 4 * outcomes[0], "{outcomes:?}");
}
