//! `express generate`.

use crate::console::{self, Failure, Outcome, Status, print};
use crate::files::inputs::{Inputs, STANDARD_STREAM};
use crate::files::interrupt;
use crate::schema::load::Schemas;
use crate::schema::xsd;
use clap::Args;
use express_catalogue::__command::aliases;
use express_codegen::{Config, Runtime};
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    schemas: Schemas,
    /// The crate's folder
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The crate's name [default: the schema's]
    #[arg(long, value_name = "CRATE")]
    name: Option<String>,
    /// The crate's licence, as an SPDX expression such as MIT [default: none is stated]
    #[arg(long, value_name = "SPDX")]
    license: Option<String>,
    /// What becomes of rules, functions and derived attributes
    #[arg(long, default_value = "compiled", value_parser = ["compiled", "stubs", "off"])]
    rules: String,
    /// Generate types and rules only for these entities and what they need
    #[arg(long, value_name = "ENTITY,...", value_delimiter = ',')]
    only: Vec<String>,
    /// Where the crate gets express-runtime [default: a copy inside it]
    #[arg(long, value_name = "PATH_OR_GIT_URL")]
    runtime: Option<String>,
    /// How the crate lays out XML, in buildingSMART's format
    #[arg(long, value_name = "FILE")]
    xml_config: Option<PathBuf>,
    /// Another FILE_SCHEMA name that opens as this schema
    #[arg(long, value_name = "NAME")]
    alias: Vec<String>,
    /// The string attributes that findings identify an instance by [default: UNIQUE keys, id, name]
    #[arg(long, value_name = "ENTITY.ATTRIBUTE,...", value_delimiter = ',')]
    identity: Vec<String>,
    /// The published page of each entity and type, with {name} or {lowercase} in it
    #[arg(long, value_name = "PATTERN")]
    doc_url: Option<String>,
    /// Keep the schema's remarks and rule text out of the docs and the findings
    #[arg(long)]
    no_quotes: bool,
    /// Derive more traits for the types that match, as in 'enumeration:*=strum::EnumIter'
    #[arg(long, value_name = "PATTERN=TRAITS", value_parser = pair)]
    derive: Vec<(String, String)>,
    /// Add attributes to the types that match, as in 'select:*=#[non_exhaustive]'
    #[arg(long, value_name = "PATTERN=ATTRIBUTES", value_parser = pair)]
    type_attribute: Vec<(String, String)>,
    /// Add attributes to the fields and variants that match, as in 'tree.age=#[doc(hidden)]'
    #[arg(long, value_name = "PATTERN=ATTRIBUTES", value_parser = pair)]
    field_attribute: Vec<(String, String)>,
    /// Choose the Rust name of an entity, a type, an ENTITY.ATTRIBUTE or an ENUMERATION.ITEM
    #[arg(long, value_name = "NAME=RUST_NAME", value_parser = pair)]
    rename: Vec<(String, String)>,
    /// Add a line to the crate's dependencies, as in 'strum = "0.27"'
    #[arg(long, value_name = "LINE")]
    dependency: Vec<String>,
    /// An earlier version, whose files the crate then opens, and the mapping that leads on from it.
    /// Give them oldest first
    #[arg(long, value_name = "VERSION=SCHEMA,MAPPING", value_parser = pair)]
    earlier: Vec<(String, String)>,
    /// Write nothing, and exit 1 with a diff if any file is changed, missing or orphaned
    #[arg(long)]
    check: bool,
}

pub fn run(arguments: &Arguments) -> Outcome {
    if arguments.out == Path::new(STANDARD_STREAM) || arguments.out.is_file() {
        let out = arguments.out.display();
        return Err(format!("--out {out}: expected a folder, since a crate has many files").into());
    }
    let paths = arguments.schemas.paths();
    Inputs::default()
        .with("schema", &paths)
        .with("configuration", &arguments.xml_config)
        .check()?;
    let xml_configuration =
        arguments.xml_config.as_deref().map(xsd::Configuration::read).transpose()?;
    let mut config = config(arguments)?;
    if let Some(configuration) = &xml_configuration {
        config.xml_configuration(configuration.text());
    }
    let runtime = runtime(arguments.runtime.as_deref(), &arguments.out)?;
    let schema = config.load(&paths)?;
    for alias in aliases(schema.name()) {
        config.alias(alias);
    }
    console::diagnostics(schema.warnings());
    if let Some(configuration) = &xml_configuration {
        xsd::configured(config.load(&paths)?, Some(configuration))?;
    }
    let output = config.generate(&schema, &runtime)?;
    console::diagnostics(output.warnings());
    let out = arguments.out.display();
    let difference = if arguments.check {
        output.compare(&arguments.out)
    } else {
        interrupt::deferred(|| output.write(&arguments.out))
    }?;

    match (difference.paths().count(), arguments.check) {
        (0, _) => print(format_args!("{out} is up to date\n")),
        (_, true) => print(format_args!(
            "{difference}{out} is stale: run this command again without --check\n"
        )),
        (count, false) => {
            print(format_args!("{out}: {count} files written or removed, for {}\n", schema.name()))
        }
    }?;
    Ok(Status::faulty_if(arguments.check && !difference.is_empty()))
}

fn config(arguments: &Arguments) -> Result<Config, Failure> {
    let mut config = Config::new();
    config
        .rules(arguments.rules.parse()?)
        .only(arguments.only.iter().map(|name| name.trim()))
        .identity(arguments.identity.iter().map(|name| name.trim()))
        .quote_source(!arguments.no_quotes);
    if let Some(root) = &arguments.schemas.root {
        config.schema(root);
    }
    if let Some(folder) = &arguments.schemas.docs {
        config.docs(folder);
    }
    if let Some(name) = &arguments.name {
        config.name(name);
    }
    if let Some(license) = &arguments.license {
        config.license(license);
    }
    for alias in &arguments.alias {
        config.alias(alias);
    }
    if let Some(doc_url) = &arguments.doc_url {
        config.doc_url(doc_url);
    }
    add_hooks(arguments, &mut config);
    for (version, files) in &arguments.earlier {
        let malformed = || format!("--earlier {version}: it needs a schema, a comma and a mapping");
        let (schema, mapping) = files.rsplit_once(',').ok_or_else(malformed)?;
        config.earlier(version, schema, mapping);
    }
    Ok(config)
}

fn add_hooks(arguments: &Arguments, config: &mut Config) {
    for (pattern, traits) in &arguments.derive {
        config.derive(pattern, traits);
    }
    for (pattern, attributes) in &arguments.type_attribute {
        config.type_attribute(pattern, attributes);
    }
    for (pattern, attributes) in &arguments.field_attribute {
        config.field_attribute(pattern, attributes);
    }
    for (name, rust) in &arguments.rename {
        config.rename(name, rust);
    }
    for line in &arguments.dependency {
        config.dependency(line);
    }
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    let (left, right) = text.split_once('=').ok_or("it has no `=`")?;
    Ok((left.trim().to_owned(), right.trim().to_owned()))
}

/// A relative path is from the current folder, and is written as one from the crate's.
fn runtime(given: Option<&str>, out: &Path) -> Result<Runtime, Failure> {
    let Some(given) = given else {
        return Ok(Runtime::Copied(&express_runtime::__private::SOURCES));
    };
    if given.contains("://") {
        return Ok(Runtime::Git(given.to_owned()));
    }

    if let Some((host, path)) =
        given.split_once(':').filter(|(host, _)| host.contains('@') && !host.contains('/'))
    {
        return Ok(Runtime::Git(format!("ssh://{host}/{path}")));
    }

    let is_runtime =
        |folder: &PathBuf| folder.join("Cargo.toml").is_file() && folder.join("src/eval").is_dir();
    let folder = [Path::new(given).join("runtime"), given.into()].into_iter().find(is_runtime);
    let folder = folder.ok_or_else(|| {
        Failure::Other(format!(
            "--runtime {given} is neither a git URL, a checkout, nor its runtime folder"
        ))
    })?;

    let relative = folder
        .is_relative()
        .then(|| pathdiff::diff_paths(resolved(&folder)?, resolved(out)?))
        .flatten();
    Ok(Runtime::Path(
        relative.unwrap_or(folder).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"),
    ))
}

/// With links and `..` resolved, as far as the path exists.
fn resolved(path: &Path) -> Option<PathBuf> {
    let path = std::path::absolute(path).ok()?;
    path.ancestors().find_map(|existing| {
        Some(existing.canonicalize().ok()?.join(path.strip_prefix(existing).ok()?))
    })
}
