//! An update does what was asked, or fails and changes nothing.

use crate::{assert_has, data, open, text};
use express_runtime::{Result, Value, View};
use integration_tests::yard::*;

const ATTRIBUTES: [(&str, &str); 9] = [
    ("name", "'a'"),
    ("age", "1"),
    ("size", "$"),
    ("weights", "()"),
    ("grid", "()"),
    ("readings", "()"),
    ("parts", "()"),
    ("flags", "()"),
    ("wood", ".OAK."),
];

/// A sound sample but for the attributes given, and three parts for it to list.
pub fn sample_with(given: &[(&str, &str)]) -> String {
    let value =
        |(name, sound)| given.iter().find(|pair| pair.0 == name).map_or(sound, |pair| pair.1);
    let parts = "#1=PAINTED('',$,'');#2=PAINTED('',$,'');#3=PAINTED('',$,'');";
    format!("{parts}#9=SAMPLE({});", ATTRIBUTES.map(value).join(","))
}

pub fn opened(records: &str) -> (Model, Id<Sample>) {
    let model = Model::try_from(open(&SCHEMA, records)).unwrap();
    let id = model.all::<Sample>().next().unwrap().instance_id();
    (model, id)
}

#[track_caller]
fn check(attribute: &str, before: &str, change: impl FnOnce(&mut Sample), after: &str) {
    let (mut model, id) = opened(&sample_with(&[(attribute, before)]));
    model.update(id, change).unwrap();
    assert_eq!(data(&text(&model)), sample_with(&[(attribute, after)]));
}

#[track_caller]
fn check_refused(attribute: &str, before: &str, change: impl FnOnce(&mut Sample), why: &str) {
    let records = sample_with(&[(attribute, before)]);
    let (mut model, id) = opened(&records);
    assert_has(model.update(id, change).unwrap_err(), why);
    assert_eq!(data(&text(&model)), records);
}

const BUILT_ON: &str = "built on the stand-in";

#[test]
fn one_bad_element_is_one_stand_in() {
    check("parts", "(#1,#2,$,#3)", |sample| _ = sample.parts.pop(), "(#1,#2,$)");
}

#[test]
fn bad_elements_move_with_their_own_text() {
    check("weights", "(1.#IND,2.0,'x')", |sample| sample.weights.reverse(), "('x',2.0,1.#IND)");
}

#[test]
fn a_bad_element_can_be_replaced() {
    check("weights", "(1.00,$,3.00)", |sample| sample.weights[1] = 2.0, "(1.00,2.,3.00)");
}

#[test]
fn a_bad_element_cannot_be_doubled() {
    check_refused("parts", "($)", |sample| sample.parts.push(sample.parts[0]), BUILT_ON);
}

#[test]
fn arithmetic_on_an_invalid_real_is_refused() {
    let scale = |sample: &mut Sample| sample.weights.iter_mut().for_each(|real| *real *= 1000.0);
    check_refused("weights", "(1.,1.#IND,3.)", scale, BUILT_ON);
}

#[test]
fn arithmetic_on_an_invalid_real_in_a_select_is_refused() {
    let scale = |sample: &mut Sample| {
        if let Reading::Span(span) = &mut sample.readings[0] {
            span.0 *= 2.0;
        }
    };
    check_refused("readings", "(SPAN(1.#IND))", scale, BUILT_ON);
}

#[test]
fn arithmetic_on_an_invalid_integer_is_refused() {
    let changes: [fn(i64) -> i64; 6] =
        [|n| n + 3600, |n| n - 1, |n| n * 1000, |n| n / 86_400, |n| -n, |n| 1_700_000_000 - n];
    for change in changes {
        check_refused("age", "$", |sample| sample.age.0 = change(sample.age.0), BUILT_ON);
    }
}

#[test]
fn text_made_from_an_invalid_string_is_refused() {
    let changes: [fn(&str) -> String; 5] = [
        str::to_uppercase,
        |name| format!("Copy of {name:?}"),
        |name| name.replace('a', "b"),
        |name| name.chars().take(3).collect(),
        |name| name.chars().filter(char::is_ascii).collect(),
    ];
    for change in changes {
        check_refused("name", "$", |sample| sample.name = change(&sample.name), BUILT_ON);
    }
}

#[test]
fn a_stand_in_cannot_reach_another_field() {
    check_refused("age", "$", |sample| sample.name = format!("{} s", sample.age), BUILT_ON);
    check_refused("age", "$", |sample| sample.size = Some(sample.age.0 as f64), BUILT_ON);
    check_refused("size", "'x'", |sample| sample.name = format!("{:?}", sample.size), BUILT_ON);
}

#[test]
fn a_stand_in_cannot_reach_another_instance() -> Result<()> {
    let (mut model, id) = opened(&sample_with(&[("name", "$")]));
    let mut escaped = String::new();
    model.update(id, |sample| escaped.clone_from(&sample.name))?;
    assert_has(model.insert(Stamp::new(escaped)).unwrap_err(), BUILT_ON);
    Ok(())
}

#[test]
fn a_missing_list_cannot_be_added_to_or_shortened() {
    check_refused("weights", "$", |sample| sample.weights.push(1.0), BUILT_ON);
    check_refused("weights", "$", |sample| _ = sample.weights.pop(), BUILT_ON);
    check_refused("flags", "$", |sample| sample.flags.push(true), "may hold the stand-in");
}

#[test]
fn assigning_repairs_a_bad_field() {
    check("name", "$", |sample| sample.name = "Oak".into(), "'Oak'");
    check("age", "'x'", |sample| sample.age.0 = 1_700_000_000_000, "1700000000000");
    check("size", "1.#IND", |sample| sample.size = None, "$");
    check("weights", "$", |sample| sample.weights = vec![], "()");
    check("weights", "SPAN((1.))", |sample| sample.weights = vec![2.0], "(2.)");
    check("flags", "$", |sample| sample.flags = vec![false, true], "(.F.,.T.)");
    check("wood", ".TEAK.", |sample| sample.wood = Timber::Elm, ".ELM.");
}

#[test]
fn the_good_fields_of_a_damaged_record_can_be_edited() -> Result<()> {
    let damage = [("age", "$"), ("weights", "(1.#IND)"), ("wood", "$")];
    let (mut model, id) = opened(&sample_with(&damage));
    model.update(id, |sample| sample.name.push('b'))?;
    assert_eq!(data(&text(&model)), sample_with(&damage).replace("'a'", "'ab'"));
    Ok(())
}

#[test]
fn a_list_with_an_invalid_boolean_is_not_guessed_at() {
    let remove = |sample: &mut Sample| _ = sample.flags.remove(1);
    check_refused("flags", "(.T.,$,.F.)", remove, "may hold the stand-in");
}

#[test]
fn the_checked_form_refuses_a_damaged_record() {
    let (mut model, id) = opened(&sample_with(&[("wood", "$")]));
    let error = model.update_checked(id, |_| panic!("it was called")).unwrap_err();
    assert_has(error, "#9.wood: expected timber, found $");
}

#[test]
fn the_checked_form_edits_a_sound_record() -> Result<()> {
    let (mut model, id) = opened(&sample_with(&[]));
    model.update_checked(id, |sample| sample.wood = Timber::Ash)?;
    assert_eq!(data(&text(&model)), sample_with(&[("wood", ".ASH.")]));
    Ok(())
}

#[test]
fn an_element_keeps_a_type_name_that_the_record_cannot_hold() {
    let pop = |sample: &mut Sample| _ = sample.readings.pop();
    check("readings", "(LANGUAGE('en'),LANGUAGE('de'))", pop, "(LANGUAGE('en'))");
}

#[test]
fn an_element_keeps_digits_that_the_record_cannot_hold() {
    let push = |sample: &mut Sample| sample.readings.push(Reading::Count(1.0.into()));
    check("readings", "(COUNT(9007199254740993))", push, "(COUNT(9007199254740993),COUNT(1.))");
}

#[test]
fn removing_one_of_two_lookalikes_is_refused() {
    let remove = |sample: &mut Sample| _ = sample.readings.remove(0);
    check_refused("readings", "(LANGUAGE('en'),TAG('en'))", remove, "not clear which");
}

#[test]
fn an_element_keeps_bytes_of_an_unknown_encoding() -> Result<()> {
    let file = |readings: &[u8]| {
        let whole = crate::file("YARD", &sample_with(&[("readings", "@")]));
        whole.split('@').map(str::as_bytes).collect::<Vec<_>>().join(readings)
    };
    let mut model = Model::from_bytes(file(b"(TAG('\xC3\xC5\xB4\xB0'))"))?;
    let id = model.all::<Sample>().next().unwrap().instance_id();
    model.update(id, |sample| sample.readings.push(Reading::Tag("b".into())))?;
    assert_eq!(crate::bytes(&model), file(b"(TAG('\xC3\xC5\xB4\xB0'),TAG('b'))"));
    Ok(())
}

#[test]
fn comments_in_a_list_stay() {
    let list = "( /*a*/ 1., /*b*/ 2. /*c*/, 3. )";
    check(
        "weights",
        list,
        |sample| sample.weights.push(4.0),
        "( /*a*/ 1., /*b*/ 2. /*c*/, 3.,4. )",
    );
    check("weights", list, |sample| sample.weights.truncate(1), "( /*a*/ 1./*b*//*c*/ )");
}

#[test]
fn an_inner_list_that_moves_and_changes_keeps_its_other_elements() {
    let change = |sample: &mut Sample| {
        sample.grid.remove(0);
        sample.grid[0][0] = 7;
    };
    check("grid", "((01,02),(03,$,04))", change, "((7,$,04))");
}

#[test]
fn setting_a_list_by_name_keeps_the_elements_that_stay() -> Result<()> {
    let (mut model, id) = opened(&sample_with(&[("weights", "(1.00, /*b*/ 2.00)")]));
    model.set(id, "weights", Value::from([1.0, 2.0, 3.0]))?;
    assert_eq!(data(&text(&model)), sample_with(&[("weights", "(1.00, /*b*/ 2.00,3.)")]));
    Ok(())
}
