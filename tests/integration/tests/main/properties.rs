//! Properties that hold of any value and any run of edits.

use crate::{open, seeded, text};
use express_runtime::{AnyModel, Binary, Draft, Id, ReadOptions, Value, View};
use integration_tests::{hazards, language, shapes};
use proptest::prelude::*;
use std::collections::BTreeMap;

fn both_forms(model: &AnyModel) -> [AnyModel; 2] {
    let mut canonical = Vec::new();
    model.write_normalized_to(&mut canonical).unwrap();
    [text(model).into_bytes(), canonical]
        .map(|bytes| AnyModel::from_bytes(bytes, &[model.schema()], &ReadOptions::new()).unwrap())
}

#[track_caller]
fn check_round_trip(mut model: AnyModel, entity: &str, attribute: &str, value: Value) {
    model.create(Draft::new().entity(entity).set(attribute, value.clone())).unwrap();
    for again in both_forms(&model) {
        assert_eq!(again.len(), 1);
        assert_eq!(again.diagnostics(), &[][..]);
        // Debug tells the two zeros apart.
        assert_eq!(
            format!("{:?}", again.find(1).unwrap().get(attribute).unwrap().to_value()),
            format!("{value:?}")
        );
    }
}

fn tree() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        any::<i64>().prop_map(|leaf| Value::typed("leaf", leaf)),
        Just(Value::typed("result", Value::item("a_1")))
    ];
    leaf.prop_recursive(8, 64, 6, |inner| {
        prop::collection::vec(inner, 0..6).prop_map(|all| Value::typed("branches", all))
    })
}

#[derive(Clone, Debug)]
enum Edit {
    InsertPoint,
    InsertPath(Vec<usize>),
    SetPoints(usize, Vec<usize>),
    Remove(usize),
    Detach(usize),
}

fn edit() -> impl Strategy<Value = Edit> {
    let one = 0..100_usize;
    let some = || prop::collection::vec(0..100_usize, 0..4);
    prop_oneof![
        Just(Edit::InsertPoint),
        some().prop_map(Edit::InsertPath),
        (one.clone(), some()).prop_map(|(path, points)| Edit::SetPoints(path, points)),
        one.clone().prop_map(Edit::Remove),
        one.prop_map(Edit::Detach),
    ]
}

/// The plain reference: each instance, and for a path its points.
type Reference = BTreeMap<Id, Option<Vec<Id>>>;

fn apply(edit: Edit, model: &mut AnyModel, reference: &mut Reference) {
    let pick = |index: usize, is_wanted: fn(bool) -> bool| {
        let ids: Vec<Id> = reference
            .iter()
            .filter(|(_, points)| is_wanted(points.is_some()))
            .map(|(id, _)| *id)
            .collect();
        ids.get(index % ids.len().max(1)).copied()
    };
    let points = |indexes: Vec<usize>| {
        indexes.into_iter().filter_map(|index| pick(index, |is_path| !is_path)).collect::<Vec<Id>>()
    };
    match edit {
        Edit::InsertPoint => {
            _ = reference.insert(model.create(Draft::new().entity("point")).unwrap(), None)
        }
        Edit::InsertPath(indexes) => {
            let points = points(indexes);
            reference.insert(
                model.create(Draft::new().entity("path").set("points", points.clone())).unwrap(),
                Some(points),
            );
        }
        Edit::SetPoints(index, indexes) => {
            let Some(path) = pick(index, |is_path| is_path) else { return };
            let points = points(indexes);
            model.set(path, "points", points.clone()).unwrap();
            reference.insert(path, Some(points));
        }
        Edit::Remove(index) => {
            let Some(id) = pick(index, |_| true) else { return };
            let is_free = !reference.values().flatten().any(|points| points.contains(&id));
            assert_eq!(model.remove(id).is_ok(), is_free);
            reference.retain(|held, _| !is_free || *held != id);
        }
        Edit::Detach(index) => {
            let Some(id) = pick(index, |_| true) else { return };
            model.detach_and_remove(id).unwrap();
            reference.remove(&id);
            for points in reference.values_mut().flatten() {
                points.retain(|point| *point != id);
            }
        }
    }
}

fn check_indexes(model: &AnyModel, reference: &Reference) {
    let numbers = |instances: &mut dyn Iterator<Item = express_runtime::Instance<'_>>| {
        instances.map(|one| one.number()).collect::<Vec<_>>()
    };
    let points: Vec<Id> =
        reference.iter().filter(|(_, points)| points.is_none()).map(|(id, _)| *id).collect();
    assert_eq!(
        numbers(&mut model.instances_of("named").unwrap()),
        points.iter().map(|id| id.number()).collect::<Vec<_>>()
    );
    assert_eq!(model.len(), reference.len());
    for id in points {
        let visits = reference.iter().flat_map(|(path, points)| {
            points.iter().flatten().filter(|point| **point == id).map(|_| path.number())
        });
        let mut visits = visits.collect::<Vec<_>>();
        let point = model.find(id.number()).unwrap();
        assert_eq!(numbers(&mut point.get_inverse("visits").unwrap()), visits);
        visits.dedup();
        assert_eq!(numbers(&mut point.get_inverse("paths").unwrap()), visits);
        assert_eq!(numbers(&mut point.referrers().into_iter()), visits);
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn strings_read_back(parts in prop::collection::vec(prop_oneof![any::<char>().prop_map(String::from), r"\\(S|X|X2|X0|PA)\\|'|\);#2=A\(|/\*"], 0..12)) {
        check_round_trip(AnyModel::new(&hazards::SCHEMA), "option", "some", parts.concat().into());
    }

    #[test]
    fn reals_read_back(reals in prop::collection::vec(any::<u64>().prop_map(f64::from_bits).prop_filter("finite", |real| real.is_finite()), 0..20)) {
        check_round_trip(AnyModel::new(&shapes::SCHEMA), "table", "cells", reals.into());
    }

    #[test]
    fn decimals_are_read_as_the_standard_library_reads_them(decimal in r"-?[0-9]{1,12}\.[0-9]{0,12}(E-?[0-9]{1,2})?") {
        let model = open(&shapes::SCHEMA, &format!("#1=SQUARE('',{decimal});"));
        prop_assert_eq!(model.find(1).unwrap().get("side").unwrap().as_real().map(f64::to_bits), decimal.parse().ok().map(f64::to_bits));
    }

    #[test]
    fn binaries_read_back(bits in prop::collection::vec(any::<bool>(), 0..40)) {
        let binary: Binary = bits.iter().copied().collect();
        prop_assert_eq!(binary.bits().iter().collect::<Vec<_>>(), bits);
        check_round_trip(AnyModel::new(&shapes::SCHEMA), "note", "flags", binary.into());
    }

    #[test]
    fn nested_values_read_back(value in tree()) {
        check_round_trip(AnyModel::new(&hazards::SCHEMA), "holder", "woods", value);
    }

    #[test]
    fn indexes_follow_edits(edits in prop::collection::vec(edit(), 0..30), first_query in 0..10_usize) {
        let mut model = open(&language::SCHEMA, "#1=POINT($,$);\n#2=POINT($,$);\n#3=PATH((#1,#2,#1),$);");
        let ids: Vec<Id> = model.instances().map(|instance| instance.instance_id()).collect();
        let mut reference = Reference::from([(ids[0], None), (ids[1], None), (ids[2], Some(vec![ids[0], ids[1], ids[0]]))]);
        for (step, edit) in edits.into_iter().enumerate() {
            apply(edit, &mut model, &mut reference);
            if step >= first_query {
                check_indexes(&model, &reference);
            }
        }
        both_forms(&model).iter().for_each(|again| check_indexes(again, &reference));
    }
}
