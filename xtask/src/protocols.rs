//! `cargo xtask protocols`: generates, builds and tests crates for the published STEP schemas.

use crate::process::{cargo, measure, public_data, run};
use anyhow::{Result, ensure};
use express_codegen::{Config, Runtime};
use std::path::{Path, PathBuf};

const LONG_FORMS: [&str; 8] =
    ["ap203", "ap203e2", "ap209", "ap214", "ap239", "ap242", "iso15926", "pdm"];
const SHORT_FORM: &str = "ap239_arm";

/// The short form's root, and then the edition to use of each schema that the folder has twice.
const SHORT_FORM_FILES: [&str; 5] = [
    "10303-0439-arm-ap239_product_life_cycle_support.exp",
    "10303-1004-arm-e2-elemental_geometric_shape.exp",
    "10303-1006-arm-e2-foundation_representation.exp",
    "10303-1105-arm-multi_linguism.exp",
    "10303-1251-arm-interface.exp",
];

pub fn protocols(root: &Path, names: &[String]) -> Result<()> {
    let data = public_data()?;
    let folder = root.join("target/protocols");
    let all: Vec<&str> = LONG_FORMS.into_iter().chain([SHORT_FORM]).collect();
    ensure!(
        names.iter().all(|name| all.contains(&name.as_str())),
        "the protocols are {}",
        all.join(", ")
    );

    let chosen: Vec<&str> = all
        .iter()
        .copied()
        .filter(|known| names.is_empty() || names.iter().any(|name| name == known))
        .collect();
    // Cargo wants every path dependency to exist, built or not.
    for name in all.iter().filter(|name| chosen.contains(name) || !folder.join(name).exists()) {
        generate(name, &data, &folder.join(name))?;
    }

    let cargo = |arguments: &str| {
        let mut command = cargo(&root.join("tests/protocols"), &folder.join("build"), arguments);
        command.env("RUSTFLAGS", "-D warnings").env("EXPRESS_DATA_DIR", &data);
        command
    };
    run(&mut cargo("build --quiet"))?;
    for name in &chosen {
        run(&mut cargo(&format!("clean --quiet --package {name}")))?;
        let built = measure(&mut cargo(&format!("build --quiet --features {name}")), 0)?;
        println!(
            "{name}: built in debug, with no warning, in {:.0} s and {:.0} MB",
            built.seconds, built.megabytes
        );
    }

    run(&mut cargo(&format!(
        "test --lib --features {} -- --nocapture --test-threads 1",
        chosen.join(",")
    )))
}

fn generate(name: &str, data: &Path, folder: &Path) -> Result<()> {
    let modules = data.join("schemas/modules/modules");
    let mut config = Config::new();
    let mut paths: Vec<PathBuf> = vec![data.join(format!("schemas/step/{name}.exp"))];
    if name == SHORT_FORM {
        paths = SHORT_FORM_FILES
            .iter()
            .map(|file| modules.join(file))
            .chain([modules.clone()])
            .collect();
    }

    let schema = config.name(name).load(&paths)?;
    let output = config.generate(&schema, &Runtime::Path("../../../runtime".to_owned()))?;
    let lacks_a_body = |text: &str| text.contains("cx.stub(");
    ensure!(
        !output.files().any(|(_, text)| lacks_a_body(text)),
        "{name} has a rule with no body: {:?}",
        schema.warnings()
    );
    output.write(folder)?;
    println!(
        "{name}: {} entities, {} warnings from the schema",
        schema.entity_count(),
        schema.warnings().len()
    );
    Ok(())
}
