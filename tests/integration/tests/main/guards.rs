//! Operations that must refuse, where going on would hide a fault or a loss.

use crate::{assert_has, data, file, open, text};
use express_runtime::{AnyModel, CopyMap, Draft, ErrorKind, Id, ReadOptions, Validator, View};
use integration_tests::{shapes, yard};

fn id(model: &AnyModel, number: u64) -> Id {
    model.find(number).unwrap().instance_id()
}

#[test]
fn no_typed_edit_refers_to_an_instance_that_became_another_entity() {
    let mut model = yard::Model::new();
    let plank = model.insert(yard::Plank::new("p", 1.0, yard::Timber::Oak)).unwrap();
    let stack = model.insert(yard::Stack::new()).unwrap();
    model.change_entity(plank, "seal").unwrap();
    let before = text(&model);

    let records = [
        yard::Stack { planks: Some(vec![plank]), ..yard::Stack::new() },
        yard::Stack { load: Some(plank.into()), ..yard::Stack::new() },
        yard::Stack { load: Some(yard::Bundle(vec![plank.upcast()]).into()), ..yard::Stack::new() },
    ];
    for record in records {
        assert_has(model.insert(record.clone()).unwrap_err(), "found #1 seal");
        assert_has(model.create(Draft::new().record(&record)).unwrap_err(), "found #1 seal");
        assert_has(model.update(stack, |stack| *stack = record).unwrap_err(), "found #1 seal");
    }
    assert_eq!(text(&model), before);
}

#[test]
fn a_map_whose_original_is_of_another_model_is_refused() {
    let source = open(&yard::SCHEMA, "#1=STAMP('a');#2=NAIL('n',#1,.IRON.,1.);");
    let mut target = open(&yard::SCHEMA, "#1=STAMP('b');");
    let mut map = CopyMap::new();
    map.insert(id(&source, 1), id(&target, 1));
    map.insert(id(&target, 1), id(&source, 1));
    let error = target.copy_from(&source, [id(&source, 2)], &mut map).unwrap_err();
    assert_eq!((error.kind(), target.len()), (ErrorKind::Id, 1));
}

#[test]
fn wrapping_an_instance_makes_no_cycle_at_any_depth() {
    let stacks = |links: [&str; 4]| {
        let record = |(link, number)| format!("#{number}=STACK($,$,$,{link});");
        links.into_iter().zip(1..).map(record).collect::<String>()
    };
    for (before, after) in [
        (["$", "#1", "$", "#1"], ["$", "#1", "$", "#2"]),
        (["$", "#3", "#1", "#1"], ["$", "#3", "#1", "#2"]),
        // This cycle was there before.
        (["#3", "#3", "#1", "$"], ["#3", "#3", "#2", "$"]),
    ] {
        let mut model = open(&yard::SCHEMA, &stacks(before));
        model.replace_references(id(&model, 1), id(&model, 2)).unwrap();
        assert_eq!(data(&text(&model)), stacks(after));
    }
}

#[test]
fn checks_for_another_schema_are_an_error_and_not_a_pass() {
    let model = open(&yard::SCHEMA, "#1=STAMP('a');");
    let validator = Validator::new(&shapes::SCHEMA).check("stamp", &["House.Rule"], |_, _| {});
    for report in [validator.validate(&model), validator.validate_instance(model.find(1).unwrap())]
    {
        assert_eq!(report.errors().map(|error| error.code()).collect::<Vec<_>>(), ["wrong-schema"]);
    }
}

#[test]
fn some_instances_get_the_findings_that_each_would() {
    let model = open(&yard::SCHEMA, "#1=STAMP($);#2=STAMP($);#3=SEAL();");
    let report = Validator::new(&yard::SCHEMA)
        .validate_instances(&model, [3, 1].map(|number| id(&model, number)));
    let each = [1, 3].map(|number| model.find(number).unwrap().validate().findings().to_vec());
    assert_eq!(report.unwrap().findings(), each.concat());
}

fn lenient(text: String) -> AnyModel {
    AnyModel::from_bytes(text, &[&yard::SCHEMA], &ReadOptions::new().lenient(true)).unwrap()
}

#[test]
fn what_needs_a_part_that_was_not_read_refuses_in_either_format() {
    let part21 =
        file("YARD", "#1=STACK($,(#2),$,$);\n#2=NAIL('n',$,.IRON.,1.;\n#3=STACK($,$,$,$);");
    let xml = r#"<yard xmlns="urn:yard"><stack id="i1"><spares><nale id="i2"/></spares></stack><stack id="i3"/></yard>"#;
    for model in [lenient(part21), lenient(xml.to_owned())] {
        let [stack, other] = [1, 3].map(|number| id(&model, number));
        let errors = [
            model.extract([stack]).err(),
            AnyModel::new(&yard::SCHEMA).copy_from(&model, [stack], &mut CopyMap::new()).err(),
            model.clone().remove_deep([stack]).err(),
            model.clone().replace_references(stack, other).err(),
        ];
        assert!(!model.is_complete());
        for error in errors {
            assert_has(error.unwrap(), "needs the whole model");
        }
    }
}

#[test]
fn a_whole_closure_is_still_saved_from_a_damaged_file_of_part_21() {
    let model = lenient(file("YARD", "#1=STAMP('a');\n#2=STAMP(;"));
    assert_eq!(model.extract([id(&model, 1)]).unwrap().len(), 1);
}

#[test]
fn an_errors_cause_is_its_source_and_not_also_its_text() {
    let error = integration_tests::shapes::Model::open("absent.stp").unwrap_err();
    let cause =
        std::error::Error::source(&error).unwrap().downcast_ref::<std::io::Error>().unwrap();
    assert_eq!(cause.kind(), std::io::ErrorKind::NotFound);
    assert_eq!(error.to_string(), "absent.stp: it cannot be read");
    assert_eq!(
        [format!("{error:#}"), format!("{error:?}")],
        [(); 2].map(|()| format!("{error}: {cause}"))
    );
}
