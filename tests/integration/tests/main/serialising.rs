//! serde, for models and for generated types.

use crate::random_models::RandomModel;
use crate::{assert_has, data, file, normalized, open, public};
use express_runtime::schema::Schema;
use express_runtime::{AnyModel, Binary, Header, Logical, ReadOptions, View};
use integration_tests::{hazards, kitchen, language, reasons, searches, shapes, workshop, yard};
use serde_json::{Value as Json, from_value, json, to_string, to_value};

fn through_json(model: &AnyModel) -> AnyModel {
    let text = to_string(model).unwrap();
    let mut deserializer = serde_json::Deserializer::from_str(&text);
    AnyModel::deserialize_as(model.schema(), &mut deserializer)
        .unwrap_or_else(|error| panic!("{error} in {text:.4000}"))
}

/// Every value as it is held, which tells 4 from 4. and an item from a string.
fn held(model: &AnyModel) -> Vec<String> {
    let record = |instance: express_runtime::Instance<'_>| {
        let mut values: Vec<_> = (instance.attributes())
            .map(|(attribute, value)| format!("{:?}.{attribute:?} {value:#}", attribute.entity()))
            .collect();
        values.sort();
        format!("{instance:?} {} {values:?}", instance.raw_values().len())
    };
    model.instances().map(record).collect()
}

fn shapes(data: &str) -> shapes::Model {
    open(&shapes::SCHEMA, data).try_into().unwrap()
}

#[test]
fn any_model_comes_back_equal() {
    let schemas: [&'static Schema; 9] = [
        &hazards::SCHEMA,
        &kitchen::SCHEMA,
        &language::SCHEMA,
        &reasons::SCHEMA,
        &searches::SCHEMA,
        &shapes::SCHEMA,
        &workshop::SCHEMA,
        &yard::SCHEMA,
        &ifc4x3::SCHEMA,
    ];
    for (schema, seed) in schemas.into_iter().flat_map(|schema| (0..150).map(move |n| (schema, n)))
    {
        let records = RandomModel::data(schema, seed, [0, 30, 4][seed as usize % 3]);
        let text = file(schema.name(), &records);
        let model = AnyModel::from_bytes(text, &[schema], &ReadOptions::new()).unwrap();
        let again = through_json(&model);
        assert_eq!(held(&again), held(&model), "{records}");
        assert_eq!(data(&normalized(&again)), data(&normalized(&model)));
    }
}

#[test]
#[cfg_attr(not(public_data), ignore = "needs EXPRESS_DATA_DIR")]
fn real_files_come_back_equal() {
    let schemas = [&ifc2x3::SCHEMA, &ifc4::SCHEMA, &ifc4x3::SCHEMA];
    let folders = ["models/ifc/conformance", "models/libraries"].map(public);
    let mut count = 0;
    for entry in folders.iter().flat_map(|folder| std::fs::read_dir(folder).unwrap()) {
        if let Ok(model) = AnyModel::open(entry.unwrap().path(), &schemas, &ReadOptions::new()) {
            assert_eq!(held(&through_json(&model)), held(&model));
            count += 1;
        }
    }
    assert!(count > 150, "{count}");
}

#[test]
fn records_and_views_have_the_form_of_instances() {
    let model = shapes(
        "#1=CIRCLE('c',2.);#2=NOTE((#1,RATIO(0.5)),(1,$),('a'),\"0F\",.T.);
         #3=FIXED_GAUGE(DISTANCE(1.),*);#4=PRODUCT('p','red',4,.MATT.);#5=RULER(DISTANCE(2.),3.);",
    );
    macro_rules! check {
        ($($entity:ident),*) => {$(
            let view = model.all::<shapes::$entity>().next().unwrap();
            let mut instance = to_value(view.as_instance()).unwrap();
            assert_eq!(to_value(view).unwrap(), instance);
            instance.as_object_mut().unwrap().remove("id").unwrap();
            assert_eq!(to_value(view.to_record().unwrap()).unwrap(), instance);
        )*};
    }
    check!(Circle, Note, FixedGauge, Product, Ruler);

    let note = model.all::<shapes::Note>().next().unwrap();
    let about = json!([{"ref": 1}, {"type": "ratio", "value": 0.5}]);
    assert_eq!(to_value(note.about().unwrap()).unwrap(), about);
    assert_eq!(to_value(note.to_record().unwrap().about).unwrap(), about);
    assert_eq!(to_value(note.instance_id()).unwrap(), json!({"ref": 2}));
}

#[test]
fn types_without_references_go_both_ways() {
    macro_rules! check {
        ($($value:expr => $json:tt;)*) => {$(
            assert_eq!(to_value(&$value).unwrap(), json!($json));
            assert_eq!(Some($value), from_value(json!($json)).ok());
        )*};
    }
    check! {
        shapes::Finish::Matt => "MATT";
        shapes::Distance(2.5) => 2.5;
        shapes::Amount::Ratio(0.5.into()) => {"type": "ratio", "value": 0.5};
        hazards::Result_(hazards::Vec_::A1_) => "A1";
        hazards::Box_(Binary::from_bytes(&[15])) => {"binary": "00F"};
        hazards::Cube(vec![vec![vec![vec![vec![None, Some(1.0)]]]]]) => [[[[[null, 1.0]]]]];
        Logical::Unknown => "U";
        template_library::Switch(true) => true;
    }
    let error = from_value::<shapes::Finish>(json!("satin")).unwrap_err();
    assert_has(error, "expected finish, found .SATIN.");
    assert!(from_value::<hazards::Leaf>(json!(1.5)).is_err());
    assert!(from_value::<shapes::Amount>(json!({"type": "finish", "value": "MATT"})).is_err());
    assert_has(to_value(shapes::Distance(f64::NAN)).unwrap_err(), "a real is finite");
}

#[test]
fn a_serialised_record_is_inserted_if_it_fits() {
    let mut model = shapes("#1=LID();#2=JAR((#1));#3=RULER(DISTANCE(2.),3.);");
    for number in [2, 3] {
        let original = to_value(model.find(number).unwrap()).unwrap();
        let copy = model.insert_serialized(&original).unwrap();
        assert_eq!(
            to_value(model.instance(copy).unwrap()).unwrap()["attributes"],
            original["attributes"]
        );
    }
    for (lids, why) in
        [(json!([{"ref": 2}]), "expected lid"), (json!([{"ref": 9}]), "no such instance")]
    {
        let jar = json!({"entity": "jar", "attributes": {"lids": lids}});
        assert_has(model.insert_serialized(jar).unwrap_err(), why);
    }
    assert_eq!(model.len(), 5);
}

#[test]
fn what_has_no_place_is_refused() {
    let square =
        |attributes: Json| json!([{"id": 1, "entity": "square", "attributes": attributes}]);
    let as_text = |side: f64, record: &str| json!([{"id": 1, "entity": "square", "attributes": {"name": "A", "side": side}, "record": record}]);
    let deep = (0..1000).fold(json!(1), |inner, _| Json::Array(vec![inner]));
    let cases = [
        (json!([{"id": 1, "entity": "oval", "attributes": {}}]), "#1: shapes has no entity `oval`"),
        (json!([{"entity": "lid", "attributes": {}}]), "instance 1 of the list has no `id`"),
        (json!([{"id": 1, "entity": "lid", "attributes": {}, "more": [1]}]), "`more` has no place"),
        (square(json!({"width": 1})), "square has no attribute `width`"),
        (square(json!({"side": 1, "SIDE": 2})), "#1.side: it is given twice"),
        (square(json!({"side": {"size": 1}})), "#1.side: an object here has"),
        (square(json!({"side": {"invalid": "1);#2=LID("}})), "`invalid` of one value"),
        (square(json!({"name": "a", "side": {"invalid": "1,2"}})), "does not read as"),
        (square(json!({"side": deep})), "nest deeper than the limit"),
        (as_text(2.0, "#1=SQUARE(.A.,1.);"), "#1: its `record` or `invalid` text does not read as"),
        (as_text(1.0, "#1=SQUARE(.A.,1.);#2=LID();"), "exactly one instance"),
    ];
    for (given, why) in cases {
        assert_has(from_value::<shapes::Model>(given).unwrap_err(), why);
    }
    assert_eq!(from_value::<shapes::Model>(as_text(1.0, "#1=SQUARE(.A.,1.);")).unwrap().len(), 1);
}

#[test]
fn a_model_with_unread_text_is_not_serialised_as_if_whole() {
    let text = file("SHAPES", "#1=LID();\n#2=JAR((#1;");
    let model = shapes::Model::from_bytes_with(text, &ReadOptions::new().lenient(true)).unwrap();
    assert_has(to_value(&model).unwrap_err(), "this needs the whole model");
}

#[test]
fn a_report_has_the_fields_of_its_json() {
    let report = shapes("#1=SQUARE('s',1.);#2=SQUARE('s',2000.);#3=LID();#4=OVAL();").validate();
    let mut printed: Json = serde_json::from_str(&report.json("").to_string()).unwrap();
    printed.as_object_mut().unwrap().remove("file").unwrap();
    assert_eq!(report.findings().len(), 5);
    assert_eq!(to_value(&report).unwrap(), printed);
}

#[test]
fn a_header_goes_both_ways() {
    let mut header = shapes::Model::new().header().clone();
    header.author = vec!["Standards office".to_owned()];
    assert_eq!(from_value::<Header>(to_value(&header).unwrap()).unwrap(), header);
}
