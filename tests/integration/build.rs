//! Generates the test schemas, and tells the tests whether public data is at hand.

use express_codegen::{Config, Error, Rules};

fn main() -> Result<(), Error> {
    println!("cargo::rerun-if-env-changed=EXPRESS_DATA_DIR");
    println!("cargo::rustc-check-cfg=cfg(public_data)");
    if std::env::var_os("EXPRESS_DATA_DIR").is_some() {
        println!("cargo::rustc-cfg=public_data");
    }
    println!("cargo::rerun-if-changed=schemas");
    for name in ["corners", "deep", "hazards", "language", "reasons", "searches", "shapes", "yard"]
    {
        Config::new().serde(true).compile(&[format!("schemas/{name}.exp")])?;
    }
    express_codegen::compile("schemas/short_form")?;
    let shapes = ["schemas/shapes.exp"];
    Config::new().name("stubs").rules(Rules::Stubs).compile(&shapes)?;
    Config::new().name("off").rules(Rules::Off).compile(&shapes)?;
    Config::new()
        .name("unquoted")
        .quote_source(false)
        .identity(["sign.words"])
        .compile(&["schemas/reasons.exp"])?;
    Config::new().name("subset").only(["circle"]).compile(&shapes)?;
    Config::new()
        .name("hooked")
        .derive("lid", "Eq, std::hash::Hash, Clone, Debug")
        .derive("enumeration:*", "Default, Hash")
        .field_attribute("finish.gloss", "#[default]")
        .rename("circle", "Disc")
        .rename("square", "Circle")
        .rename("amount", "Measure")
        .rename("item.name", "label")
        .rename("gauge.limit", "most")
        .rename("priced.code", "price")
        .rename("finish.matt", "Dull")
        .serde(true)
        .compile(&shapes)?;
    Config::new()
        .earlier("1", "schemas/depot/yard.exp", "schemas/depot/yard.map")
        .earlier("2.0", "schemas/depot/old.exp", "schemas/depot/old.map")
        .compile(&["schemas/depot/new.exp"])?;
    from_the_readme()?;

    // This one has defects on purpose, which `compile` would print on every build.
    let config = Config::new();
    let folder =
        std::path::Path::new(&std::env::var_os("OUT_DIR").unwrap_or_default()).join("defects");
    let runtime = express_codegen::Runtime::Path(String::new());
    config.generate(&config.load(&["schemas/defects.exp"])?, &runtime)?.write(folder).map(drop)
}

/// Generates the schema on the README's first screen, and makes a block of the code that uses it.
fn from_the_readme() -> Result<(), Error> {
    println!("cargo::rerun-if-changed=../../README.md");
    let readme = std::fs::read_to_string("../../README.md").expect("there is a README");
    let block = |fence: &str| readme.split(fence).nth(1)?.split("```").next();
    let folder = std::path::PathBuf::from(std::env::var_os("OUT_DIR").unwrap_or_default());
    let write = |name: &str, text: String| {
        // Cargo watches the schema, so an unchanged one is left alone.
        if std::fs::read_to_string(folder.join(name)).ok().as_ref() != Some(&text) {
            std::fs::write(folder.join(name), text).expect("OUT_DIR is writable");
        }
    };
    let entity = block("```express").expect("the README has a schema");
    write("readme.exp", format!("SCHEMA readme; {entity} END_SCHEMA;"));
    write("readme.rs", format!("{{{}}}", block("```rust,ignore").expect("the README uses it")));
    express_codegen::compile(folder.join("readme.exp"))
}
