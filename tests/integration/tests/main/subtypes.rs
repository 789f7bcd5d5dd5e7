//! Matching on the direct subtypes of a view.

use crate::{file, open};
use express_runtime::{AnyModel, ReadOptions};
use integration_tests::{hazards, shapes, stubs, subset};

const ITEMS: &str = "#1=CIRCLE('c',1.);#2=SQUARE('s',2.);#3=PRODUCT('p','red',4,$);
    #4=(COLOURED('red')ITEM('all')PRICED(4)SQUARE(2.));#5=VEHICLE();#6=TOY();";

#[test]
fn each_instance_gives_its_direct_subtype_and_of_several_the_first() {
    use shapes::ItemSubtype::*;
    let model = shapes::Model::try_from(open(&shapes::SCHEMA, ITEMS)).unwrap();
    let describe = |item: shapes::ItemView<'_>| match item.subtype().unwrap() {
        Circle(circle) => format!("circle {}", circle.radius().unwrap()),
        Square(square) => format!("square {}", square.side().unwrap()),
        Coloured(coloured) => format!("coloured {}", coloured.code().unwrap()),
        Priced(priced) => format!("priced {}", priced.code().unwrap()),
    };
    let described: Vec<_> = model.all::<shapes::Item>().map(describe).collect();
    assert_eq!(described, ["circle 1", "square 2", "coloured red", "coloured red"]);

    let vehicles: Vec<_> = model.all::<shapes::Vehicle>().map(|view| view.subtype()).collect();
    assert!(matches!(vehicles[..], [None, Some(shapes::VehicleSubtype::Toy(_))]));
}

#[test]
fn a_subtype_outside_the_subset_is_not_taken_for_none() {
    let model = subset::Model::try_from(open(&subset::SCHEMA, ITEMS)).unwrap();
    let product = model.all::<subset::Item>().nth(2).unwrap();
    assert!(matches!(product.subtype(), Some(subset::ItemSubtype::Other(_))));
}

#[test]
fn the_schemas_own_names_win() {
    let model = hazards::Model::try_from(open(&hazards::SCHEMA, "#1=PET_SUBTYPE(7);")).unwrap();
    let pet = model.all::<hazards::Pet>().next().unwrap();
    assert_eq!(pet.subtype().unwrap(), 7);
    assert!(matches!(pet.subtype_(), Some(hazards::PetSubtype_::PetSubtype(_))));
}

#[test]
#[should_panic = "stubs::generated::Circle` is of another schema than this model's shapes"]
fn a_downcast_that_no_file_could_satisfy_is_loud() {
    let model = open(&shapes::SCHEMA, ITEMS);
    model.find(1).unwrap().downcast::<stubs::Circle>();
}

#[test]
fn a_downcast_to_a_schema_that_the_file_might_have_had_is_none() {
    let offered = [&hazards::SCHEMA, &shapes::SCHEMA];
    let model = AnyModel::from_bytes(file("SHAPES", ITEMS), &offered, &ReadOptions::new()).unwrap();
    let circle = model.find(1).unwrap();
    assert!(circle.downcast::<hazards::Pet>().is_none());
    assert!(circle.downcast::<shapes::Circle>().is_some());
    assert!(!circle.is::<stubs::Circle>());
}
