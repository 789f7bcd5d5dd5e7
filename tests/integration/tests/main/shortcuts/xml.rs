//! XML that is tried by one instance of each kind, or read in pieces, against the plain ways.

use crate::file;
use crate::random_models::RandomModel;
use express_codegen::Config;
use express_runtime::schema::Schema;
use express_runtime::{AnyModel, Finding, ReadOptions, SaveOptions};
use fastrand::Rng;

fn loaded(name: &str, config: &Config) -> &'static Schema {
    config.interpret(config.load(&[format!("schemas/{name}.exp")]).unwrap()).unwrap()
}

fn as_xml(schema: &'static Schema, records: &str) -> (Vec<Finding>, String) {
    let text = file(schema.name(), records);
    let model = AnyModel::from_bytes(text, &[schema], &ReadOptions::new()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.xml");
    let findings = model.save_with(&path, &SaveOptions::new().accept_loss(true)).unwrap();
    (findings, std::fs::read_to_string(path).unwrap())
}

#[test]
fn one_of_each_kind_finds_the_losses_that_reading_all_back_does() {
    let mut losses = 0;
    for name in ["corners", "shapes", "yard"] {
        let quick = loaded(name, &Config::new());
        let plain = loaded(name, Config::new().without_shortcuts());
        for seed in 0..9 {
            let records = RandomModel::of_up_to(900, quick, seed, [0, 40, 5][seed as usize % 3]);
            let written = as_xml(quick, &records);
            let expected = as_xml(plain, &records);
            let parting = expected.0.iter().zip(&written.0).find(|(one, other)| one != other);
            assert_eq!(parting, None, "{name}, seed {seed}");
            assert!(written == expected, "{name}, seed {seed}");
            losses += written.0.len();
        }
    }
    assert!(losses > 1000, "{losses}");
}

/// A stretch of IFC4 with every way to name an instance, and now and then a fault.
fn some_instances(rng: &mut Rng, number: usize) -> String {
    let far = rng.usize(1..4000);
    match rng.usize(..3000) {
        0 => format!(r#"<IfcDirection id="i{far}" DirectionRatios="1 0"/>"#),
        1 => format!(r#"<IfcDirection id="name{far}" DirectionRatios="1 0"/>"#),
        2..5 => "<!--\n <IfcDirection DirectionRatios='0 1'/> -->stray".to_owned(),
        5..9 => format!(r#"<IfcNothing id="i{number}"/>"#),
        9..1000 => format!(r#"<ifcdirection id="i{number}" DirectionRatios="0 {far}"/>"#),
        1000..2000 => format!(
            r#"<IfcPolyline id="name{number}"><Points>
 <IfcCartesianPoint Coordinates="{number} 0"/>
 <IfcCartesianPoint ref="name{far}"/><IfcCartesianPoint ref="i{far}"/></Points></IfcPolyline>"#
        ),
        2000..2500 => format!(r#"<IfcRelAggregates id="name{number}" Name="'#{far}"/>"#),
        _ => format!(
            r#"<IfcWall><IsDecomposedBy><IfcRelAggregates ref="name{far}"/></IsDecomposedBy></IfcWall>"#
        ),
    }
}

#[test]
fn xml_reads_the_same_on_one_thread_as_on_several() {
    for seed in 0..6 {
        let mut rng = Rng::with_seed(seed);
        // Room between them makes many pieces of few instances.
        let line = |number| format!("{}\n {}", " ".repeat(400), some_instances(&mut rng, number));
        let body: String = (1..4000).map(line).collect();
        let end = ["</ifcXML>", "", "</other>"][seed as usize % 3];
        let count = same_on_any_threads(&format!("<ifcXML>{body}\n{end}"), &format!("seed {seed}"));
        assert!(count > 4000, "seed {seed}");
    }
}

#[test]
fn a_syntax_error_at_the_end_of_a_piece_stops_every_thread() {
    const SOUND: &str = r#"<IfcDirection DirectionRatios="0 1"></IfcDirection>"#;
    let faults = [
        r#"<IfcDirection DirectionRatios="0 1"></Other>"#,
        r#"<IfcNothing></Other>"#,
        r#"<IfcPolyline><Points><IfcCartesianPoint a=b>"#,
        r#"</Other>"#,
    ];
    // The padding is most of a piece, so nearly every instance is the last of one.
    let padding = " ".repeat(200_000);
    for (fault, place) in faults.iter().flat_map(|fault| (1..4).map(move |place| (fault, place))) {
        let line = |number| format!("\n {}{padding}", if number == place { fault } else { SOUND });
        let body: String = (0..7).map(line).collect();
        let count = same_on_any_threads(&format!("<ifcXML>{body}</ifcXML>"), fault);
        assert!((place..=place + 1).contains(&count), "{fault} at {place}: {count}");
    }
}

/// Returns the number of instances.
fn same_on_any_threads(text: &str, case: &str) -> usize {
    let [one, several] = [1, 3].map(|threads| {
        let options = ReadOptions::new().ignore_schema_name(true).lenient(true).threads(threads);
        let model = AnyModel::from_bytes(text, &[&ifc4::SCHEMA], &options).unwrap();
        let record = |instance: express_runtime::Instance<'_>| {
            let values = express_runtime::ValueRef::List(instance.raw_values());
            format!("{instance:?} {:?} {values:#}", instance.line())
        };
        (model.instances().map(record).collect::<Vec<_>>(), model.diagnostics().to_vec())
    });
    assert!(one == several, "{case}");
    one.0.len()
}
