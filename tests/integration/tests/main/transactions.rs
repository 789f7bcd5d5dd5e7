//! Invariant: a transaction that fails leaves no trace. The reference is a model that only ever
//! gets the edits that are kept.

use crate::{file, findings, open, seeded, text};
use express_runtime::{AnyModel, CopyMap, Draft, Error, ErrorKind, Id, Instance, View};
use integration_tests::yard::{self, Model, Stamp};
use proptest::prelude::*;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// It has odd spellings, damage, a dangling reference and a number that is used twice.
const YARD: &str = "#1=STAMP( /* old */ 'mill');
#2=PLANK('a',#1,2.50,.OAK.);
#3=plank('b',#1,1.#IND,.ASH.); #4=STAMP('shop');
#5=FINISH((#2,#3),#4);
#4=STAMP('twin');
#6=STACK((#2),(#3,#9),$,#6);
#7=STAMP('spare');";

#[derive(Clone, Debug)]
enum Step {
    Edit(u8, usize, usize),
    /// Builds the indexes, which an edit otherwise finds absent.
    Look,
    Transaction(Vec<Step>, Ending),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Ending {
    Success,
    Error,
    Panic,
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let edit = (0..11_u8, 0..50_usize, 0..50_usize).prop_map(|(sort, a, b)| Step::Edit(sort, a, b));
    let step = prop_oneof![5 => edit, 1 => Just(Step::Look)].prop_recursive(3, 30, 6, |inner| {
        let ending = prop::sample::select(&[Ending::Success, Ending::Error, Ending::Panic][..]);
        (prop::collection::vec(inner, 0..7), ending)
            .prop_map(|(steps, ending)| Step::Transaction(steps, ending))
    });
    prop::collection::vec(step, 1..6)
}

fn edit(model: &mut AnyModel, sort: u8, first: usize, second: usize) -> bool {
    let ids: Vec<Id> = model.instances().map(|instance| instance.instance_id()).collect();
    if ids.is_empty() {
        return false;
    }
    let [one, other] = [first, second].map(|place| ids[place % ids.len()]);
    match sort {
        0 => model.create(Draft::new().entity("nail").set("stamp", one)).is_ok(),
        1 => model.set(one, "name", format!("n{second}")).is_ok(),
        2 => model.set(one, "stamp", other).is_ok(),
        3 => model.remove(one).is_ok(),
        4 => model.detach_and_remove_all([one, other]).is_ok(),
        5 => model.detach_and_remove_deep([one]).is_ok(),
        6 => model.replace_references(one, other).is_ok(),
        7 => model.change_entity(one, "beam").is_ok(),
        8 => model.copy([one], &mut CopyMap::new()).is_ok(),
        9 => model.duplicate(one).is_ok(),
        _ => {
            model.header_mut().name = format!("n{first}");
            true
        }
    }
}

/// All that can be seen of a model.
fn state(model: &AnyModel) -> impl PartialEq + std::fmt::Debug + use<> {
    let describe = |instance: Instance<'_>| {
        let first_of_its_number = model.find(instance.number()) == Some(instance);
        format!(
            "{instance:?} {:?} {first_of_its_number} {:?}",
            instance.line(),
            instance.referrers()
        )
    };
    let of_entity = |entity| model.instances_of(entity).unwrap().map(describe).collect::<Vec<_>>();
    let populations = ["part", "beam", "stamp", "finish", "stack"].map(of_entity);
    (text(model), model.len(), findings(model), populations)
}

fn run(model: &mut AnyModel, steps: &[Step]) {
    for step in steps {
        match step {
            Step::Edit(sort, first, second) => _ = edit(model, *sort, *first, *second),
            Step::Look => _ = state(model),
            Step::Transaction(inner, ending) => {
                let body = |model: &mut AnyModel| {
                    run(model, inner);
                    match ending {
                        Ending::Success => Ok(()),
                        Ending::Error => Err(()),
                        Ending::Panic => std::panic::resume_unwind(Box::new(*ending)),
                    }
                };
                if let Err(panic) = catch_unwind(AssertUnwindSafe(|| model.transaction(body))) {
                    assert!(panic.is::<Ending>());
                }
            }
        }
    }
}

fn run_what_is_kept(model: &mut AnyModel, steps: &[Step]) {
    for step in steps {
        match step {
            Step::Edit(sort, first, second) => _ = edit(model, *sort, *first, *second),
            Step::Transaction(inner, Ending::Success) => run_what_is_kept(model, inner),
            _ => {}
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, ..seeded() })]

    #[test]
    fn only_what_succeeded_is_in_the_model(steps in steps()) {
        let [mut model, mut reference] = [(); 2].map(|()| typed(YARD));
        run(&mut model, &steps);
        run_what_is_kept(&mut reference, &steps);
        prop_assert_eq!(state(&model), state(&reference));
    }
}

fn typed(records: &str) -> Model {
    Model::from_bytes(file("YARD", records)).unwrap()
}

#[test]
fn an_id_from_a_failed_transaction_is_stale_though_its_number_is_used_again() {
    let mut model = typed(YARD);
    let failed = model.transaction(|model| Err::<(), _>(model.insert(Stamp::new("lost")).unwrap()));
    let stale = failed.unwrap_err();
    assert_eq!(model.insert(Stamp::new("kept")).unwrap().number(), stale.number());
    assert_eq!(model.get(stale).unwrap_err().kind(), ErrorKind::Id);
    assert!(model.create(Draft::new().entity("nail").set("stamp", stale)).is_err());
}

#[test]
#[should_panic = "replaced inside a transaction"]
fn a_model_that_is_gone_is_not_passed_off_as_restored() {
    _ = open(&yard::SCHEMA, YARD).transaction(|model| {
        *model = AnyModel::new(&yard::SCHEMA);
        Err::<(), ()>(())
    });
}

#[test]
fn an_update_is_written_only_if_its_closure_succeeds() {
    let mut model = typed("#1=STAMP('7');");
    let stamp = model.all::<Stamp>().next().unwrap().instance_id();
    let mut add = |digits: &str| {
        model.try_update(stamp, |stamp| {
            stamp.maker += digits;
            stamp
                .maker
                .parse::<u8>()
                .map_err(|error| Error::new(ErrorKind::Value, error.to_string()))
        })
    };
    assert!(add("000").is_err());
    assert_eq!(add("1").unwrap(), 71);
    assert_eq!(model.get(stamp).unwrap().maker().unwrap(), "71");
}
