//! Searches that are rewritten keep their results, and stop being quadratic.

use crate::{file, findings, loading, open, seeded};
use express_runtime::{AnyModel, ReadOptions};
use integration_tests::searches::SCHEMA;
use proptest::collection::vec;
use proptest::prelude::*;

const JUNCTIONS: u64 = 7;
const DISTRICTS: u64 = 40;

fn references(numbers: impl IntoIterator<Item = u64>) -> String {
    numbers.into_iter().map(|number| format!("#{number}")).collect::<Vec<_>>().join(",")
}

/// Junctions from #1, districts from #100 and a survey of each junction from #300.
fn network(pipes: &[(u64, u64)], pumps: &[(u64, u64)]) -> [AnyModel; 2] {
    let mut data = String::new();
    for number in 1..=JUNCTIONS {
        let fed = pipes.iter().filter(|(from, _)| *from == number).map(|(_, to)| *to);
        data += &format!("#{number}=JUNCTION(({}));", references(fed));
        data += &format!(
            "#{}=SURVEY(#{number},({}));",
            299 + number,
            references((100..100 + DISTRICTS).rev())
        );
    }
    for number in 100..100 + DISTRICTS {
        data += &format!("#{number}=DISTRICT(1);");
    }
    for ((district, outlet), number) in pumps.iter().zip(200..) {
        data += &format!("#{number}=PUMP(#{},(#{outlet}));", 100 + district);
    }
    [&SCHEMA, loading::twin_of(&SCHEMA).unwrap()].map(|schema| {
        AnyModel::from_bytes(file("SEARCHES", &data), &[schema], &ReadOptions::new()).unwrap()
    })
}

#[track_caller]
fn assert_as_written(model: &AnyModel, number: u64, attribute: &str) {
    let derived = |name: &str| format!("{:?}", model.find(number).unwrap().get(name).unwrap());
    assert_eq!(derived(attribute), derived(&format!("{attribute}_as_written")));
}

fn pipes() -> impl Strategy<Value = Vec<(u64, u64)>> {
    vec((1..=JUNCTIONS, 1..=JUNCTIONS), 0..14)
}

fn pumps() -> impl Strategy<Value = Vec<(u64, u64)>> {
    vec((0..DISTRICTS, 1..=JUNCTIONS), 0..8)
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_walk_keeps_its_result_and_order_even_on_cycles(pipes in pipes(), pumps in pumps()) {
        for model in network(&pipes, &pumps) {
            for number in 1..=JUNCTIONS {
                assert_as_written(&model, number, "upstream");
                assert_as_written(&model, number, "serving");
            }
        }
    }

    #[test]
    fn a_join_keeps_its_result_and_order(mut pipes in pipes(), pumps in pumps()) {
        pipes.retain(|(from, to)| from < to);
        for model in network(&pipes, &pumps) {
            for number in 300..300 + JUNCTIONS {
                assert_as_written(&model, number, "found");
            }
        }
    }
}

#[test]
fn a_walk_over_many_paths_is_within_the_limit() {
    // Each of 40 rungs doubles the paths from #2 to the tap.
    let rungs = (2..82).map(|number| {
        let next = number / 2 * 2 + 2;
        format!("#{number}=JUNCTION((#{next},#{}));", next + 1)
    });
    let ends =
        "#82=JUNCTION(());#83=JUNCTION(());#90=TAP(#82,1);#91=PUMP(#92,(#2));#92=DISTRICT(1);";
    assert_eq!(findings(&open(&SCHEMA, &(rungs.collect::<String>() + ends))), [""; 0]);
}

#[test]
fn a_join_of_thousands_by_thousands_finds_the_one_fault() {
    let street = |street: u64| {
        let [a, b, c, d, e] = [1, 2, 3, 4, 5].map(|place| 5 * street + place);
        let pressure = 1 + u64::from(street == 77);
        format!(
            "#{a}=DISTRICT(1);#{b}=PUMP(#{a},(#{c}));#{c}=JUNCTION((#{d}));#{d}=JUNCTION(());#{e}=TAP(#{d},{pressure});\n"
        )
    };
    let model = open(&SCHEMA, &(0..5000).map(street).collect::<String>());
    assert_eq!(findings(&model), ["global pressures_agree.everywhere"]);
}
