//! What a select's view can do without a `match`.

use crate::random_models::RandomModel;
use crate::{assert_has, file, open};
use express_runtime::{Logical, View, selects};
use ifc4x3::{IfcPropertySingleValue, IfcValue, IfcValueView};
use integration_tests::{hazards, shapes};

fn properties(values: &[&str]) -> ifc4x3::Model {
    let record =
        |(at, value)| format!("#{}=IFCPROPERTYSINGLEVALUE('p',$,{value},$);\n", at + 1_usize);
    let data: String = values.iter().enumerate().map(record).collect();
    ifc4x3::Model::from_bytes(file("IFC4X3_ADD2", &data)).unwrap()
}

fn values(model: &ifc4x3::Model) -> Vec<IfcValueView<'_>> {
    let all = model.all::<IfcPropertySingleValue>();
    all.map(|property| property.nominal_value().unwrap().unwrap()).collect()
}

#[test]
fn a_view_gives_its_plain_value_and_displays_as_that() {
    let model = properties(&[
        "IFCLENGTHMEASURE(2.5)",
        "IFCINTEGER(3)",
        "IFCLABEL('T')",
        "IFCBOOLEAN(.T.)",
        "IFCLOGICAL(.U.)",
        "IFCNUMERICMEASURE(4.)",
    ]);
    let all = values(&model);
    let reals: Vec<_> = all.iter().map(IfcValueView::as_real).collect();
    assert_eq!(reals, [Some(2.5), Some(3.0), None, None, None, Some(4.0)]);
    let integers: Vec<_> = all.iter().map(IfcValueView::as_integer).collect();
    assert_eq!(integers, [None, Some(3), None, None, None, Some(4)]);
    assert_eq!((all[2].as_str(), all[2].as_bool()), (Some("T"), None));
    assert_eq!((all[3].as_bool(), all[4].as_bool()), (Some(true), None));
    assert_eq!(all[4].as_logical(), Some(Logical::Unknown));

    let shown: Vec<_> = all.iter().map(ToString::to_string).collect();
    assert_eq!(shown, ["2.5", "3", "T", "true", "UNKNOWN", "4"]);
    assert_eq!(format!("{:6.2}", all[0]), "  2.50");
}

#[test]
fn views_are_equal_by_choice_and_value() {
    let model = properties(&["IFCLABEL('a')", "IFCLABEL('a')", "IFCTEXT('a')", "IFCLABEL('b')"]);
    let all = values(&model);
    assert_eq!(
        all.iter().map(|value| *value == all[0]).collect::<Vec<_>>(),
        [true, true, false, false]
    );
}

#[test]
fn a_list_with_a_wrong_element_is_not_made_owned() {
    let model = properties(&["IFCCOMPLEXNUMBER((1.,2.))", "IFCCOMPLEXNUMBER((1.,'x'))"]);
    let owned: Vec<_> = values(&model).into_iter().map(IfcValue::try_from).collect();
    assert_eq!(*owned[0].as_ref().unwrap(), IfcValue::IfcComplexNumber(vec![1.0, 2.0].into()));
    assert_has(owned[1].as_ref().unwrap_err(), "#2.NominalValue");
}

#[test]
fn a_view_becomes_the_select_that_the_record_has() {
    let mut compared = 0;
    for seed in 0..400 {
        let text = file("SHAPES", &RandomModel::data(&shapes::SCHEMA, seed, 0));
        let model = shapes::Model::from_bytes(text).unwrap();
        for (note, record) in model.all::<shapes::Note>().map(|note| (note, note.to_record())) {
            let Ok(record) = record else { continue };
            let views = note.about().unwrap().map(Result::unwrap);
            assert_eq!(views.map(shapes::Subject::from).collect::<Vec<_>>(), record.about);
            compared += record.about.len();
        }
    }
    assert!(compared > 100, "{compared}");

    let data = "#1=HOLDER(BRANCHES((LEAF(1),RESULT(.A1.))),(),.A1.,\"0FF\",LEAF(1),.T.,$,$,$);";
    let model = hazards::Model::try_from(open(&hazards::SCHEMA, data)).unwrap();
    let holder = model.all::<hazards::Holder>().next().unwrap();
    let woods = hazards::Tree::try_from(holder.woods().unwrap()).unwrap();
    assert_eq!(woods, holder.to_record().unwrap().woods.0);
}

#[test]
fn a_select_of_ids_is_copied_and_listed() {
    let mut model = shapes::Model::new();
    let circle = model.insert(shapes::Circle::new("c", 1.0)).unwrap();
    let shape = shapes::FlatShape::from(circle);
    assert_eq!([shape, shape], [shapes::FlatShape::Circle(circle); 2]);

    let note = shapes::Note::new(selects![circle, shapes::Ratio(0.5)], vec![], ["a"], true);
    assert_eq!(note.about, [shapes::Subject::Circle(circle), shapes::Subject::Ratio(0.5.into())]);
}

#[test]
fn a_global_id_is_text() {
    let id = express_ifc::GlobalId::random();
    assert_eq!(ifc4x3::IfcWall::new(id).global_id.0, id.to_string());
}
