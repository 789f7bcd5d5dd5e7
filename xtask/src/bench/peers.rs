//! Installs the peers from their registries.

use super::Bench;
use crate::process::{cargo, command, run};
use anyhow::Result;
use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::Command;

pub struct Peers {
    folder: PathBuf,
    sources: PathBuf,
}

impl Peers {
    pub fn install(bench: &Bench) -> Result<Self> {
        let Self { folder, sources } = Self::python_only(bench)?;
        run(&mut cargo(&sources, &folder.join("build"), "build --release --quiet"))?;
        for package in ["espr@0.4.0", "iso-10303@0.5.0 --features gencode"] {
            run(&mut cargo(
                &folder,
                &folder.join("build"),
                &format!("install --quiet --root . {package}"),
            ))?;
        }
        Self { folder, sources }.with_web_ifc()
    }

    pub fn python_only(bench: &Bench) -> Result<Self> {
        Self::with_python(bench, &["ifcopenshell==0.9.*", "ifctester==0.9.*"])
    }

    pub fn for_a_browser(bench: &Bench) -> Result<Self> {
        Self::with_python(bench, &["playwright"])?.with_web_ifc()
    }

    fn with_python(bench: &Bench, packages: &[&str]) -> Result<Self> {
        let folder = bench.work.join("peers");
        std::fs::create_dir_all(&folder)?;
        run(&mut command("python3", &[&"-m", &"venv", &folder.join("python")]))?;
        run(command(folder.join("python/bin/pip"), &[&"install", &"--quiet"]).args(packages))?;
        Ok(Self { folder, sources: bench.root.join("bench/peers") })
    }

    fn with_web_ifc(self) -> Result<Self> {
        run(&mut command(
            "npm",
            &[&"install", &"--silent", &"--prefix", &self.folder, &"web-ifc@0.0.81"],
        ))?;
        Ok(self)
    }

    pub fn web_ifc_folder(&self) -> PathBuf {
        self.folder.join("node_modules/web-ifc")
    }

    pub fn installed(&self, name: &str, arguments: &[&dyn AsRef<OsStr>]) -> Command {
        command(self.folder.join("bin").join(name), arguments)
    }

    pub fn rust(&self, arguments: &[&dyn AsRef<OsStr>]) -> Command {
        command(self.folder.join("build/release/peers"), arguments)
    }

    pub fn ifcopenshell(&self, arguments: &[&dyn AsRef<OsStr>]) -> Command {
        self.python("with_ifcopenshell.py", arguments)
    }

    pub fn python(&self, script: &str, arguments: &[&dyn AsRef<OsStr>]) -> Command {
        let mut python =
            command(self.folder.join("python/bin/python"), &[&self.sources.join(script)]);
        python.args(arguments);
        python
    }

    pub fn web_ifc(&self, arguments: &[&dyn AsRef<OsStr>]) -> Command {
        let mut node = command("node", &[&self.sources.join("with_web_ifc.cjs")]);
        node.env("NODE_PATH", self.folder.join("node_modules")).args(arguments);
        node
    }
}
