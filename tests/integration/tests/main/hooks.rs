//! What the user adds to generated code, and renames in it.

use crate::{assert_has, data, schema, text};
use express_codegen::{Config, Error, Runtime};
use integration_tests::hooked;
use std::collections::HashSet;

fn generate(configure: impl FnOnce(&mut Config) -> &mut Config) -> Result<String, Error> {
    let shapes = schema(include_str!("../../schemas/shapes.exp"))?;
    let output = configure(&mut Config::new()).generate(&shapes, &Runtime::Path(String::new()))?;
    Ok(output.files().map(|(_, text)| text).collect())
}

/// The lines that follow the mark.
fn marked(configure: impl FnOnce(&mut Config) -> &mut Config) -> Vec<String> {
    let code = generate(configure).unwrap();
    let line = |rest: &str| rest.lines().next().unwrap().trim().to_owned();
    code.split("#[mark]\n").skip(1).map(line).collect()
}

#[test]
fn renamed_code_reads_and_writes_the_schemas_names() {
    let mut model = hooked::Model::new();
    let disc = model.insert(hooked::Disc { label: "d".into(), radius: 1.0.into() }).unwrap();
    let product = hooked::Product::new("p", "red", 4);
    model.insert(hooked::Product { surface: Some(hooked::Finish::Dull), ..product }).unwrap();
    model.insert(hooked::Ruler { reach: 2.0.into(), most: 3 }).unwrap();
    assert_eq!(
        data(&text(&model)),
        "#1=CIRCLE('d',1.);\n#2=PRODUCT('p','red',4,.MATT.);\n#3=RULER(DISTANCE(2.),3.);"
    );

    let outline: hooked::CircleView<'_> = model.get(disc).unwrap().outline().unwrap();
    assert_eq!((outline.label().unwrap(), outline.side().unwrap()), ("d", 2.0));
    let product = model.all::<hooked::Product>().next().unwrap();
    assert_eq!((product.coloured_code().unwrap(), product.price().unwrap()), ("red", 4));
    let reading: hooked::MeasureView =
        model.all::<hooked::Gauge>().next().unwrap().reading().unwrap();
    assert_eq!(reading.as_real(), Some(2.0));
    assert_eq!(serde_json::to_value(hooked::Finish::Dull).unwrap(), "MATT");
}

#[test]
fn derives_are_added_once() {
    assert_eq!(hooked::Finish::default(), hooked::Finish::Gloss);
    assert_eq!(HashSet::from([hooked::Lid::new(), hooked::Lid::new()]).len(), 1);
}

#[test]
fn a_pattern_chooses_by_name_and_sort() {
    let types = |pattern| marked(|config| config.type_attribute(pattern, "#[mark]"));
    assert_eq!(types("LID"), ["pub struct Lid {}"]);
    assert_eq!(types("view:l*d"), ["pub struct LidView<'m>(rt::Instance<'m>);"]);
    assert_eq!(types("newtype:*"), ["pub struct Distance(pub f64);", "pub struct Ratio(pub f64);"]);
    assert_eq!(types("f*i*h"), ["pub enum Finish {"]);
    assert_eq!(types(".").len(), types("record:*").len() + 6);

    let fields = |pattern| marked(|config| config.field_attribute(pattern, "#[mark]"));
    assert_eq!(fields("item.name").len(), 6);
    assert_eq!(fields("coloured.name"), ["pub name: String,"; 2]);
    assert_eq!(fields("ratio"), ["Ratio(Ratio),"; 2]);
    assert_eq!(fields("enumeration:*.*"), ["Matt,", "Gloss,"]);
}

#[test]
fn a_mistake_is_an_error_that_says_what_would_do() {
    type Case = (fn(&mut Config) -> &mut Config, &'static str);
    let cases: [Case; 14] = [
        (|config| config.derive("cirlce", "Eq"), "the nearest name is `circle`"),
        (|config| config.derive("enumeration:circle", "Eq"), "matches no generated type"),
        (|config| config.derive("records:*", "Eq"), "did you mean `record`?"),
        (|config| config.derive("*", "Eq)] struct X; #[derive(Eq"), "give traits"),
        (|config| config.type_attribute("*", "#[a] struct X;"), "give attributes"),
        (|config| config.field_attribute("circle.radios", "#[a]"), "is `circle.radius`"),
        (|config| config.only(["circle"]).rename("lid", "Cap"), "names nothing generated"),
        (|config| config.rename("circle.name", "label"), "rename `item.name`"),
        (|config| config.rename("circle", "SquareView"), "it is taken among the types"),
        (|config| config.rename("circle", "disc"), "use a capital letter"),
        (|config| config.rename("item.name", "radius"), "it is taken in circle"),
        (|config| config.rename("item.name", "type"), "`type`: it is taken"),
        (|config| config.rename("finish.matt", "Gloss"), "it is taken in finish"),
        (|config| config.dependency("a = 1\n[b]"), "give one line"),
    ];
    for (configure, part) in cases {
        assert_has(generate(configure).unwrap_err(), part);
    }
}
