//! Reads a user's copy of a specification's pages, in either of buildingSMART's layouts, into the IR.

mod concept;
mod markdown;
mod pages;

use crate::base::error::Error;
use crate::base::order::Order;
use crate::base::suggest;
use crate::check::checked::Schema;
use crate::ir::{self, Declared, Definition, Prose};
use express_parser::{Diagnostic, Source};
use pages::{Heading, Page};
use std::collections::HashMap;
use std::io::Read;
use std::path::{Path, PathBuf};

const MAX_FILE_BYTES: u64 = 16 << 20;

/// The folders whose files are each the page of a declaration.
const PAGE_FOLDERS: [&str; 4] = ["Entities", "Types", "Functions", "GlobalRules"];

impl Schema {
    /// Takes definitions, names in other languages and concepts from a folder of buildingSMART's
    /// documentation. They then show in generated docs, pages and diagrams.
    ///
    /// # Errors
    /// If a file cannot be read, or the folder has nothing in either layout.
    pub fn with_docs(mut self, folder: impl AsRef<Path>) -> Result<Self, Error> {
        let files = files_in(folder.as_ref())?;
        let mut findings = Vec::new();
        let pages = pages_in(&files, &mut findings)?;
        let mut concepts = concept::read_all(&self.ir, &files, &mut findings)?;
        if pages.is_empty() && concepts.is_empty() {
            let help =
                "it should hold folders named `Entities` and `Types`, at any depth".to_owned();
            return Err(Error::options(
                format!("{} has no documentation", folder.as_ref().display()),
                help,
            ));
        }

        let owners = owners(&self.ir);
        for page in pages {
            let Some(&owner) = owners.get(&page.title.name.to_ascii_lowercase()) else {
                let message = format!("the schema has no `{}`", page.title.name);
                findings.push(lacks(
                    &page.source,
                    &page.title,
                    message,
                    owners.keys().map(String::as_str),
                ));
                continue;
            };
            concept::note_uses(&mut concepts, owner, &page, &mut findings);
            apply(&mut self.ir, owner, page, &mut findings);
        }
        findings.extend(concepts.iter().flat_map(|concept| concept.faults.clone()));
        self.ir.concepts = concepts;
        self.docs_findings = findings;
        Ok(self)
    }

    /// The pages, headings and edges in its [docs](Self::with_docs) that name what the schema lacks.
    pub fn docs_findings(&self) -> &[Diagnostic] {
        &self.docs_findings
    }
}

fn files_in(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let is_visible = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let mut files = Vec::new();
    for entry in
        walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(is_visible)
    {
        let path = entry.map_err(|error| Error::io("read", folder, error))?.into_path();
        files.extend(path.is_file().then_some(path));
    }
    Ok(files)
}

/// The name of the path itself, or of a folder that many levels above it.
fn name_at(path: &Path, levels: usize) -> &str {
    path.ancestors()
        .nth(levels)
        .and_then(Path::file_name)
        .and_then(|name| name.to_str())
        .unwrap_or_default()
}

fn read(path: &Path) -> Result<Source, Error> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| Error::io("read", path, error))?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(Error::io("read", path, "it is larger than the limit of 16 MiB"));
    }
    Ok(Source::decode(path.display().to_string(), &bytes))
}

fn pages_in(files: &[PathBuf], findings: &mut Vec<Diagnostic>) -> Result<Vec<Page>, Error> {
    let mut pages = Vec::new();
    for path in files {
        let file = name_at(path, 0);
        let is_in_own_folder = PAGE_FOLDERS.contains(&name_at(path, 2));
        match file.strip_suffix(".md") {
            Some("Documentation") if is_in_own_folder => {
                pages.push(pages::of_markdown(name_at(path, 1), read(path)?))
            }
            Some(name) if PAGE_FOLDERS.contains(&name_at(path, 1)) && name != "README" => {
                pages.push(pages::of_markdown(name, read(path)?))
            }
            None if is_in_own_folder && file.starts_with("Doc") && file.ends_with(".xml") => {
                pages.push(pages::of_xml(name_at(path, 1), read(path)?, findings));
            }
            _ => {}
        }
    }
    Ok(pages)
}

#[derive(Clone, Copy)]
enum Owner {
    Entity(ir::EntityId),
    Type(ir::TypeId),
    Algorithm(ir::AlgorithmId),
}

/// By name in lower case.
fn owners(schema: &ir::Schema) -> HashMap<String, Owner> {
    let algorithms = schema.algorithm_ids().filter(|&id| schema[id].parent.is_none());
    let all = algorithms
        .map(|id| (&schema[id].declared, Owner::Algorithm(id)))
        .chain(schema.type_ids().map(|id| (&schema[id].declared, Owner::Type(id))))
        .chain(schema.entity_ids().map(|id| (&schema[id].declared, Owner::Entity(id))));
    all.map(|(declared, owner)| (declared.name.to_ascii_lowercase(), owner)).collect()
}

/// The declaration itself, and then its attributes, items and rules.
fn declarations(schema: &mut ir::Schema, owner: Owner) -> Vec<&mut Declared> {
    let ir::Schema { entities, types, algorithms, attributes, .. } = schema;
    let (itself, rules, others): (_, _, Vec<&mut Declared>) = match owner {
        Owner::Entity(id) => {
            let entity = &mut entities[id.0];
            let attributes = attributes
                .iter_mut()
                .filter(|attribute| attribute.entity == id)
                .map(|attribute| &mut attribute.declared);
            let unique = entity.unique_rules.iter_mut().map(|rule| &mut rule.declared);
            (&mut entity.declared, &mut entity.rules, attributes.chain(unique).collect())
        }
        Owner::Type(id) => {
            let named = &mut types[id.0];
            let items = match &mut named.definition {
                Definition::Enumeration(items) => items.iter_mut().collect(),
                _ => Vec::new(),
            };
            (&mut named.declared, &mut named.rules, items)
        }
        Owner::Algorithm(id) => {
            let algorithm = &mut algorithms[id.0];
            (&mut algorithm.declared, &mut algorithm.clauses, Vec::new())
        }
    };
    [itself]
        .into_iter()
        .chain(others)
        .chain(rules.iter_mut().map(|rule| &mut rule.declared))
        .collect()
}

fn apply(schema: &mut ir::Schema, owner: Owner, page: Page, findings: &mut Vec<Diagnostic>) {
    let mut declared = declarations(schema, owner);
    let (itself, members) = declared.split_at_mut(1);
    fill(&mut itself[0].prose, page.title.prose);
    for heading in page.members {
        // An attribute and a rule may have one name.
        let mut named =
            members.iter_mut().filter(|member| member.name.eq_ignore_ascii_case(&heading.name));
        match if heading.is_a_rule { named.last() } else { named.next() } {
            Some(member) => fill(&mut member.prose, heading.prose),
            None => {
                let message =
                    format!("{} has no attribute, item or rule `{}`", itself[0].name, heading.name);
                findings.push(lacks(
                    &page.source,
                    &heading,
                    message,
                    members.iter().map(|member| member.name.as_str()),
                ));
            }
        }
    }
}

fn fill(prose: &mut Prose, new: Prose) {
    if !new.blocks.is_empty() {
        prose.blocks = new.blocks;
        prose.is_from_docs = true;
    }
    prose.names.extend(new.names);
}

fn lacks<'a>(
    source: &Source,
    heading: &Heading,
    message: String,
    candidates: impl Iterator<Item = &'a str>,
) -> Diagnostic {
    let mut candidates: Vec<&str> = candidates.collect();
    candidates.order();
    let help = suggest::nearest(&heading.name, candidates)
        .first()
        .map(|meant| format!("did you mean `{meant}`?"));
    Diagnostic::warning(message)
        .at(source, source.span(heading.place.clone()), "named here")
        .with_help(help)
}
