//! Schemas that are run from their text. `open` holds them against the compiled ones in every test.

use crate::{findings, open, public, schema};
use express_codegen::{Config, Rules};
use express_runtime::schema::Schema;
use express_runtime::{AnyModel, ReadOptions};
use integration_tests::{
    defects, hazards, kitchen, language, off, reasons, searches, shapes, stubs, unquoted, workshop,
    yard,
};
use std::path::Path;
use std::sync::LazyLock;

pub fn load(config: &Config, path: impl AsRef<Path>) -> &'static Schema {
    config.interpret(config.load(&[path]).unwrap()).unwrap()
}

/// The loaded schema that stands for one that `build.rs` compiled.
pub fn twin_of(compiled: &'static Schema) -> Option<&'static Schema> {
    static TWINS: LazyLock<Vec<[&'static Schema; 2]>> = LazyLock::new(|| {
        let plain = Config::new();
        let twins = [
            (&defects::SCHEMA, "defects.exp", &plain),
            (&hazards::SCHEMA, "hazards.exp", &plain),
            (&kitchen::SCHEMA, "corners.exp", &plain),
            (&language::SCHEMA, "language.exp", &plain),
            (&reasons::SCHEMA, "reasons.exp", &plain),
            (&searches::SCHEMA, "searches.exp", &plain),
            (&shapes::SCHEMA, "shapes.exp", &plain),
            (&workshop::SCHEMA, "short_form", &plain),
            (&yard::SCHEMA, "yard.exp", &plain),
            (&off::SCHEMA, "shapes.exp", &Config::new().rules(Rules::Off).clone()),
            (&stubs::SCHEMA, "shapes.exp", &Config::new().rules(Rules::Stubs).clone()),
            (
                &unquoted::SCHEMA,
                "reasons.exp",
                &Config::new().quote_source(false).identity(["sign.words"]).clone(),
            ),
        ];
        let loaded = |config, name| load(config, Path::new("schemas").join(name));
        twins.map(|(compiled, name, config)| [compiled, loaded(config, name)]).to_vec()
    });
    TWINS.iter().find(|[twin, _]| std::ptr::eq(*twin, compiled)).map(|[_, loaded]| *loaded)
}

const ORCHARD: &str = "SCHEMA orchard;
    ENTITY tree; age : INTEGER; DERIVE rings : INTEGER := age + 1; WHERE born : age > 0; END_ENTITY;
    END_SCHEMA;";

fn orchard() -> &'static Schema {
    Config::new().interpret(schema(ORCHARD).unwrap()).unwrap()
}

#[test]
fn a_loaded_rule_runs() {
    assert_eq!(findings(&open(orchard(), "#1=TREE(0);#2=TREE(1);")), ["#1 where tree.born"]);
}

#[test]
fn a_loaded_rule_is_quoted() {
    let report = open(orchard(), "#1=TREE(0);").validate();
    assert_eq!(report.findings()[0].rule_text(), Some("born : age > 0;"));
}

#[test]
fn a_loaded_attribute_is_derived() {
    let model = open(orchard(), "#1=TREE(4);");
    assert_eq!(model.find(1).unwrap().get("rings").unwrap().as_integer(), Some(5));
}

#[test]
#[cfg_attr(not(public_data), ignore = "needs EXPRESS_DATA_DIR")]
fn both_back_ends_find_the_same_in_every_ifc_model() {
    let compiled = [&ifc4x3::SCHEMA, &ifc4::SCHEMA, &ifc2x3::SCHEMA];
    let names = ["IFC4X3_ADD2", "IFC4_ADD2_TC1", "IFC2X3_TC1"];
    let loaded = [0, 1, 2].map(|place| {
        let mut config = Config::new();
        for alias in compiled[place].aliases() {
            config.alias(*alias);
        }
        let identity = compiled[place]
            .entity("IfcRoot")
            .into_iter()
            .flat_map(|_| ["IfcRoot.GlobalId", "IfcRoot.Name"]);
        config.quote_source(false).identity(identity);
        load(&config, public(&format!("schemas/ifc/{}.exp", names[place])))
    });

    let files = walkdir::WalkDir::new(public("models/ifc")).into_iter().map(Result::unwrap);
    let mut count = 0;
    for file in files.filter(|entry| entry.path().extension().is_some_and(|end| end == "ifc")) {
        let report = |schemas: &[&'static Schema]| {
            let options = ReadOptions::new().lenient(true);
            // One export is of a release candidate, which is read as the release.
            AnyModel::open(file.path(), schemas, &options)
                .or_else(|_| {
                    AnyModel::open(file.path(), schemas, &options.ignore_schema_name(true))
                })
                .unwrap()
                .validate()
        };
        assert_eq!(report(&loaded).findings(), report(&compiled).findings(), "{file:?}");
        count += 1;
    }
    assert!(count > 200);
}
