//! Prints a checked schema as Rust. Each module here makes one sort of item.

mod conversion;
mod docs;
mod enumeration;
mod front_page;
mod hooks;
mod markdown;
mod newtype;
mod print;
mod prose;
mod record;
mod root;
mod rules;
mod rust_type;
mod select;
mod select_view;
mod serde;
mod subtype;
mod tables;
mod view;

use crate::base::error::Error;
use crate::base::parallel;
use crate::check::checked;
use crate::ir::{AttributeId, Definition, EntityId, Schema, TypeId};
use crate::plan::config::Config;
use crate::plan::earlier::{self, Version};
use crate::plan::hooks::{Additions, Site};
use crate::plan::names::{Names, group_of};
use crate::plan::subset::Subset;
use crate::plan::{identity, renames};
use proc_macro2::{Ident, Span, TokenStream};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// The file that `include_schema!` includes.
pub const INCLUDED_ROOT: &str = "include.rs";

#[derive(Clone, Copy)]
pub enum Target<'a> {
    Crate,
    /// For `include_schema!`.
    Included,
    /// A module in the code of a later schema.
    Earlier(&'a Version),
}

impl Target<'_> {
    fn is_crate(self) -> bool {
        matches!(self, Self::Crate)
    }
}

pub struct Emitted {
    /// Paths and texts.
    pub files: Vec<(String, String)>,
    /// As lines of Markdown.
    pub front_page: Vec<String>,
    /// Those of the mappings from earlier versions.
    pub warnings: Vec<express_parser::Diagnostic>,
}

/// `library` is the name that Rust code knows a crate by.
pub fn emit(
    schema: &checked::Schema,
    config: &Config,
    target: Target<'_>,
    library: &str,
) -> Result<Emitted, Error> {
    let versions = earlier::load(config, schema)?;
    let mut emitted = emit_one(&schema.ir, config, target, library, &versions)?;
    for version in &versions {
        let target = Target::Earlier(version);
        let files = emit_one(&version.mapping.ir, &version.config, target, library, &[])?.files;
        let in_its_folder = |(path, text)| (format!("earlier/{}/{path}", version.module), text);
        emitted.warnings.extend_from_slice(version.mapping.warnings());
        emitted.files.extend(files.into_iter().map(in_its_folder));
    }
    Ok(emitted)
}

fn emit_one(
    schema: &Schema,
    config: &Config,
    target: Target<'_>,
    library: &str,
    versions: &[Version],
) -> Result<Emitted, Error> {
    let subset = Subset::new(schema, &config.only)?;
    let names = Names::with_renames(schema, renames::resolve(schema, &subset, &config.renames)?)?;
    let entities = subset.entities.iter().map(|&id| (&schema[id].declared, names.entity(id)));
    let types = subset.types.iter().map(|&id| (&schema[id].declared, names.named_type(id)));
    let rust_names = entities.chain(types).map(|(declared, item_names)| {
        (declared.name.to_ascii_lowercase(), item_names.rust.clone())
    });
    let emitter = Emitter {
        schema,
        config,
        target,
        library,
        versions,
        rust_names: rust_names.collect(),
        names,
        identity: identity::attributes(schema, &config.identity)?,
        additions: crate::plan::hooks::resolve(schema, &subset, &config.hooks)?,
        selects_listing: conversion::selects_listing(schema, &subset),
        subset,
    };
    let layout = emitter.layout();
    let files = parallel::map(&layout.files, |(path, content)| {
        (path.clone(), print::file(emitter.items(content, &layout)))
    });
    Ok(Emitted { files, front_page: emitter.front_page(), warnings: Vec::new() })
}

struct Emitter<'a> {
    schema: &'a Schema,
    config: &'a Config,
    target: Target<'a>,
    library: &'a str,
    versions: &'a [Version],
    names: Names,
    /// Of the entities and types that have code, by their EXPRESS names in lower case.
    rust_names: HashMap<String, String>,
    subset: Subset,
    additions: HashMap<Site, Additions>,
    identity: BTreeSet<AttributeId>,
    /// For each entity, the selects that have it as a choice.
    selects_listing: Vec<Vec<TypeId>>,
}

#[derive(Clone, Copy)]
enum Item {
    Entity(EntityId),
    Type(TypeId),
}

/// Files are `include`d, not modules: generated names then need no imports, which are slow to
/// compile by the thousand, and rustfmt leaves the files alone.
struct Layout<'a> {
    files: Vec<(String, Content<'a>)>,
}

enum Content<'a> {
    Root,
    Schema,
    Serde,
    Mapping,
    Entity(EntityId),
    Types(Vec<TypeId>),
    TableIndex,
    Tables(Vec<Item>),
    RuleIndex,
    Rules(Vec<crate::plan::bodies::Entry<'a>>),
    Functions(Vec<crate::ir::AlgorithmId>),
}

impl<'a> Emitter<'a> {
    fn layout(&self) -> Layout<'a> {
        let schema = self.schema;
        let mut files = vec![
            match self.target {
                Target::Crate => ("lib.rs".to_owned(), Content::Root),
                Target::Included => (INCLUDED_ROOT.to_owned(), Content::Root),
                Target::Earlier(_) => ("mapping.rs".to_owned(), Content::Mapping),
            },
            ("schema.rs".to_owned(), Content::Schema),
            ("tables.rs".to_owned(), Content::TableIndex),
        ];

        files.extend(grouped(
            "rules",
            self.rule_entries().into_iter().map(|entry| (entry.owner, entry)),
            Content::Rules,
        ));

        files.extend(grouped(
            "functions",
            self.functions().map(|id| (self.names.algorithm(id), id)),
            Content::Functions,
        ));
        if self.config.rules != crate::plan::config::Rules::Off {
            files.push(("rules.rs".to_owned(), Content::RuleIndex));
        }

        let entities = schema.entity_ids().map(|id| (&*schema[id].declared.name, Item::Entity(id)));
        files.extend(grouped(
            "tables",
            entities
                .chain(schema.type_ids().map(|id| (&*schema[id].declared.name, Item::Type(id)))),
            Content::Tables,
        ));

        if self.config.has_no_types {
            return Layout { files };
        }
        if self.target.is_crate() || self.config.serde {
            files.push(("serde.rs".to_owned(), Content::Serde));
        }
        files.extend(grouped(
            "types",
            self.subset.types.iter().map(|&id| (&*schema[id].declared.name, id)),
            Content::Types,
        ));
        files.extend(self.subset.entities.iter().map(|&id| {
            (format!("entities/{}.rs", self.names.entity(id).file), Content::Entity(id))
        }));
        Layout { files }
    }

    fn items(&self, content: &Content<'_>, layout: &Layout<'_>) -> TokenStream {
        match content {
            Content::Root => self.root(),
            Content::Schema => self.schema_file(layout),
            Content::Serde => self.serde_file(),
            Content::Mapping => self.mapping_file(),
            Content::TableIndex => self.table_index(layout),
            Content::RuleIndex => self.rule_index(layout),
            Content::Entity(id) => {
                [self.record(*id), self.view(*id), self.subtype(*id)].into_iter().collect()
            }
            Content::Types(ids) => ids.iter().map(|&id| self.named_type(id)).collect(),
            Content::Tables(items) => items.iter().map(|&item| self.table(item)).collect(),
            Content::Rules(entries) => self.rule_file(entries),
            Content::Functions(ids) => ids.iter().map(|&id| self.function(id)).collect(),
        }
    }

    fn named_type(&self, id: TypeId) -> TokenStream {
        match &self.schema[id].definition {
            _ if self.schema.has_no_choices(id) => self.untyped_alias(id),
            Definition::Defined(underlying) => self.newtype(id, underlying),
            Definition::Enumeration(items) => self.enumeration(id, items),
            Definition::Select(_) => self.select(id),
        }
    }
}

impl Layout<'_> {
    fn paths_in<'l>(&'l self, folder: &'l str) -> impl Iterator<Item = &'l str> {
        self.files
            .iter()
            .map(|(path, _)| path.as_str())
            .filter(move |path| path.split_once('/').is_some_and(|(outer, _)| outer == folder))
    }

    fn includes(&self, folder: &str) -> TokenStream {
        self.paths_in(folder).map(|path| quote::quote!(include!(#path);)).collect()
    }
}

fn grouped<'n, 'a, T>(
    folder: &str,
    items: impl Iterator<Item = (&'n str, T)>,
    content: fn(Vec<T>) -> Content<'a>,
) -> impl Iterator<Item = (String, Content<'a>)> {
    let mut groups: BTreeMap<String, Vec<T>> = BTreeMap::new();
    for (name, item) in items {
        groups.entry(group_of(name)).or_default().push(item);
    }
    groups.into_iter().map(move |(group, items)| (format!("{folder}/{group}.rs"), content(items)))
}

fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

/// Allows lints on one item, where the schema leaves no other way to write it.
fn allow(lints: impl IntoIterator<Item = &'static str>) -> TokenStream {
    let lints: Vec<TokenStream> = lints.into_iter().flat_map(str::parse).collect();
    if lints.is_empty() { TokenStream::new() } else { quote::quote!(#[allow(#(#lints),*)]) }
}

/// The lint for a name that clippy takes for a placeholder.
fn placeholder(name: &str) -> Option<&'static str> {
    ["foo", "baz", "quux"].contains(&name).then_some("clippy::disallowed_names")
}
