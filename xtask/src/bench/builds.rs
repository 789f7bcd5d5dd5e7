//! Compile times, with cargo's default profiles.

use super::{Bench, released};
use crate::process::{Measured, cargo, measure, run as execute};
use anyhow::{Result, ensure};
use express_codegen::{Config, Runtime};
use std::fs;
use std::path::Path;

pub fn run(bench: &Bench) -> Result<()> {
    let folder = bench.work.join("builds");
    let subset = folder.join("subset");
    let mut config = Config::new();
    config.name("ifc4x3").quote_source(false).only(["IfcPropertySetTemplate", "IfcProjectLibrary"]);
    let schema = config.load(&[bench.schema("IFC4X3_ADD2")])?;
    config.generate(&schema, &Runtime::Path("../../../../runtime".to_owned()))?.write(&subset)?;

    let last = released::checkout(bench)?;
    // Each has its name, its package's folder, its profile and its other flags.
    let builds = [
        ("ifc4x3, debug", &bench.root, "dev", ""),
        ("The same, of the last release", &last, "dev", ""),
        ("ifc4x3, release", &bench.root, "release", ""),
        ("ifc4x3, debug, without rules", &bench.root, "dev", " --no-default-features"),
        ("The templates subset, debug", &subset, "dev", ""),
    ];
    let mut compilings = Vec::new();
    let mut cleanings = Vec::new();
    for (turn, (_, root, profile, flags)) in builds.iter().enumerate() {
        // In one folder, cargo would take the last release's crates for ours.
        let target = folder.join(format!("target-{turn}"));
        let what = format!("--quiet --package ifc4x3 --profile {profile}");
        let mut compiling = cargo(root, &target, &format!("build {what}{flags}"));
        // This leaves the dependencies built.
        execute(&mut compiling)?;
        compilings.push(compiling);
        cleanings.push(cargo(root, &target, &format!("clean {what}")));
    }
    let mut compilings: Vec<_> = compilings.iter_mut().collect();
    let medians = bench.medians_after(&mut compilings, |turn| execute(&mut cleanings[turn]))?;

    println!("\n| Build | Time | Memory |\n|---|---:|---:|");
    for ((name, ..), built) in builds.iter().zip(&medians) {
        report(name, built);
    }

    build_script(bench, &folder.join("script"), "", "default profile")?;
    build_script(
        bench,
        &folder.join("script"),
        "[profile.dev.build-override]\nopt-level = 1",
        "`build-override` at `opt-level = 1`",
    )
}

fn report(name: &str, built: &Measured) {
    println!("| {name} | {:.1} s | {:.0} MB |", built.seconds, built.megabytes);
}

fn build_script(bench: &Bench, package: &Path, profile: &str, name: &str) -> Result<()> {
    drop(fs::remove_dir_all(package));
    fs::create_dir_all(package.join("src"))?;
    let dependencies = "[dependencies]\nexpress-runtime.path = '../../../../runtime'\n[build-dependencies]\nexpress-codegen.path = '../../../../codegen'";
    fs::write(
        package.join("Cargo.toml"),
        format!("[package]\nname = 'script'\nedition = '2024'\n{dependencies}\n{profile}"),
    )?;
    fs::write(
        package.join("build.rs"),
        "fn main() { express_codegen::compile(\"ifc.exp\").unwrap() }",
    )?;
    fs::write(package.join("src/lib.rs"), "express_runtime::include_schema!(\"ifc4x3_add2\");")?;

    let schema = fs::read(bench.schema("IFC4X3_ADD2"))?;
    fs::write(package.join("ifc.exp"), &schema)?;
    let build = || cargo(package, &package.join("target"), "build --quiet --message-format json");
    let cold = measure(&mut build(), 0)?;
    report(&format!("build.rs on IFC4X3, {name}: cold, with every dependency"), &cold);
    ensure!(
        !measure(&mut build(), 0)?.output.contains("\"fresh\":false"),
        "an unchanged schema caused a rebuild"
    );
    fs::write(package.join("ifc.exp"), &schema)?;
    report("The same, once the schema is touched", &measure(&mut build(), 0)?);
    Ok(())
}
