//! What makes generated code a crate: its manifest, README and example.

use crate::base::error::Error;
use crate::check::checked::Schema;
use crate::emit::{self, Target};
use crate::output::files::Output;
use crate::plan::config::Config;
use crate::plan::names;

/// Where a generated crate gets `express-runtime` from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Runtime {
    /// A folder, absolute or relative to the generated crate.
    Path(String),
    /// A git repository, with `#REVISION` after the URL to pin one.
    Git(String),
    /// A copy inside the generated crate, made from these paths and texts.
    #[doc(hidden)]
    Copied(&'static [(&'static str, &'static str)]),
}

const RUNTIME: &str = "express-runtime";

/// Names that cargo refuses, or that the crate's own example could not use.
const TAKEN: [&str; 11] = [
    "alloc",
    "build",
    "core",
    "deps",
    "examples",
    "express_runtime",
    "incremental",
    "main",
    "proc_macro",
    "std",
    "test",
];

pub fn package(schema: &Schema, config: &Config, runtime: &Runtime) -> Result<Output, Error> {
    let is_taken = |name: &str| TAKEN.contains(&name) || names::is_keyword(name);
    let default = schema
        .name()
        .to_ascii_lowercase()
        .split('_')
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_");
    let name = config
        .name
        .clone()
        .unwrap_or_else(|| if is_taken(&default) { format!("{default}_schema") } else { default });
    let library = name.replace('-', "_");
    check_name(&name)?;
    if is_taken(&library) {
        return Err(Error::options(format!("a crate cannot be named `{name}`"), None));
    }

    let emitted = emit::emit(schema, config, Target::Crate, &library)?;
    let mut output = Output::default();
    output.warnings = emitted.warnings;
    for (path, text) in &emitted.files {
        output.add(&format!("src/{path}"), text);
    }
    output.add("Cargo.toml", &manifest(&name, schema.name(), runtime, config)?);
    output.add(
        "README.md",
        &format!("# {name}\n\n{}\n", emitted.front_page.join("\n").replace("[`Model`]", "`Model`")),
    );
    // Cargo wants each example in a workspace to have a name of its own.
    output.add(
        &format!("examples/validate-{name}.rs"),
        &format!(
            "//! Validates files: `cargo run --release --example validate-{name} -- [--format json] FILE...`\n\n\
             use {library}::SCHEMA;\n\n\
             fn main() -> std::process::ExitCode {{\n    express_runtime::__private::validate_main(&SCHEMA)\n}}\n"
        ),
    );
    if let Runtime::Copied(files) = runtime {
        for (path, text) in *files {
            output.add(&format!("{RUNTIME}/{path}"), text);
        }
    }
    Ok(output)
}

pub fn check_name(name: &str) -> Result<(), Error> {
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'-' || byte == b'_';
    if name.starts_with(|first: char| first.is_ascii_alphabetic()) && name.bytes().all(is_allowed) {
        return Ok(());
    }
    Err(Error::options(
        format!("`{name}` cannot be the name of a crate"),
        "use a letter, and then letters, digits, `-` and `_`".to_owned(),
    ))
}

fn dependencies(config: &Config) -> Result<String, Error> {
    let line = |line: &String| match line.split_once('=') {
        Some((name, _)) if check_name(name.trim()).is_ok() && !line.contains(char::is_control) => {
            Ok(format!("{}\n", line.trim()))
        }
        _ => Err(Error::options(
            format!("`{line}` cannot be a dependency"),
            "give one line of Cargo.toml, as in `strum = \"0.27\"`".to_owned(),
        )),
    };
    config.dependencies.iter().map(line).collect()
}

/// The line of the manifest that states the crate's terms, if they are known.
fn license_line(config: &Config) -> String {
    match (&config.license, &config.notice) {
        (Some(license), _) => format!("license = {}\n", toml_string(license)),
        (None, Some(_)) => "license-file = \"README.md\"\n".to_owned(),
        (None, None) => String::new(),
    }
}

fn manifest(name: &str, schema: &str, runtime: &Runtime, config: &Config) -> Result<String, Error> {
    let dependencies = dependencies(config)?;
    let license = license_line(config);
    let contents = if config.has_no_types { "Tables" } else { "Types" };
    let rust_version = env!("CARGO_PKG_RUST_VERSION");
    let source = match runtime {
        Runtime::Path(path) => format!("path = {}", toml_string(path)),
        Runtime::Copied(_) => format!("path = \"{RUNTIME}\""),
        Runtime::Git(url) => match url.split_once('#') {
            Some((url, revision)) => {
                format!("git = {}, rev = {}", toml_string(url), toml_string(revision))
            }
            None => format!("git = {}", toml_string(url)),
        },
    };
    let version = concat!(env!("CARGO_PKG_VERSION_MAJOR"), ".", env!("CARGO_PKG_VERSION_MINOR"));
    Ok(format!(
        r#"[package]
name = "{name}"
description = "{contents} and rules of the EXPRESS schema {schema}"
version = "0.1.0"
edition = "2024"
rust-version = "{rust_version}"
{license}readme = "README.md"
keywords = ["express", "iso-10303", "schema"]

[package.metadata.docs.rs]
all-features = true

[lib]
test = false
bench = false
doctest = false

[features]
default = ["rules"]
rules = []
serde = ["{RUNTIME}/serde"]
xml = ["{RUNTIME}/xml"]
zip = ["{RUNTIME}/zip"]

[dependencies]
{RUNTIME} = {{ {source}, version = "{version}" }}
{dependencies}
[dev-dependencies]
{RUNTIME} = {{ {source}, version = "{version}", features = ["zip"] }}
"#
    ))
}

fn toml_string(text: &str) -> String {
    let escape = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        _ if character.is_control() => format!("\\u{:04X}", u32::from(character)),
        _ => character.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
