//! Concepts: their diagrams, and the entities that each applies to.

use super::pages::Page;
use super::{Owner, name_at, read};
use crate::base::error::Error;
use crate::base::order::Order;
use crate::ir::{AttributeId, Concept, ConceptEdge, ConceptNode, Schema, Type, concept_key};
use express_parser::{Diagnostic, Source};
use std::collections::HashSet;
use std::ops::Range;
use std::path::PathBuf;

/// Far more than any real concept has, and few enough to lay out.
const MAX_STATEMENTS: usize = 500;

pub fn read_all(
    schema: &Schema,
    files: &[PathBuf],
    findings: &mut Vec<Diagnostic>,
) -> Result<Vec<Concept>, Error> {
    let is_a_concept = |path: &&PathBuf| {
        name_at(path, 0) == "README.md"
            && path.ancestors().skip(2).any(|ancestor| ancestor.ends_with("templates"))
    };
    let pages: Vec<&PathBuf> = files.iter().filter(is_a_concept).collect();
    let known: HashSet<String> = pages.iter().map(|path| concept_key(name_at(path, 1))).collect();
    let mut concepts = Vec::new();
    for path in pages {
        let source = read(path)?;
        let name = name_at(path, 1).to_owned();
        let concept = Concept {
            name,
            applies_to: Vec::new(),
            nodes: Vec::new(),
            edges: Vec::new(),
            faults: Vec::new(),
        };
        concepts.push(Diagram { schema, known: &known, concept }.read(&source));
    }

    for path in files.iter().filter(|path| name_at(path, 1) == "GeneralUsage") {
        let Some(key) = name_at(path, 0).strip_suffix(".csv").map(concept_key) else { continue };
        let source = read(path)?;
        match concepts.iter_mut().find(|known_concept| concept_key(&known_concept.name) == key) {
            Some(concept) => read_usage(schema, concept, &source, findings),
            None => {
                findings.push(fault(&source, 0..0, "no concept has this file's name".to_owned()))
            }
        }
    }
    Ok(concepts)
}

/// The first column of each row, which is an entity's name and so is never more than quoted.
fn read_usage(
    schema: &Schema,
    concept: &mut Concept,
    source: &Source,
    findings: &mut Vec<Diagnostic>,
) {
    for (place, line) in lines(source.text()).skip(1) {
        let name = line.split(',').next().unwrap_or_default().trim_matches(['"', ' ']);
        match schema.entity_named(name) {
            Some(entity) if !concept.applies_to.contains(&entity) => {
                concept.applies_to.push(entity)
            }
            None if !name.is_empty() => {
                findings.push(fault(source, place, format!("the schema has no entity `{name}`")))
            }
            _ => {}
        }
    }
}

/// An entity's page names concepts that apply to it.
pub(super) fn note_uses(
    concepts: &mut [Concept],
    owner: Owner,
    page: &Page,
    findings: &mut Vec<Diagnostic>,
) {
    let Owner::Entity(entity) = owner else { return };
    for heading in &page.concepts {
        let key = concept_key(&heading.name);
        let has_concepts = !concepts.is_empty();
        match concepts.iter_mut().find(|known_concept| concept_key(&known_concept.name) == key) {
            Some(concept) if !concept.applies_to.contains(&entity) => {
                concept.applies_to.push(entity)
            }
            None if has_concepts => findings.push(fault(
                &page.source,
                heading.place.clone(),
                format!("there is no concept `{}`", heading.name),
            )),
            _ => {}
        }
    }
}

fn fault(source: &Source, place: Range<usize>, message: String) -> Diagnostic {
    Diagnostic::warning(message).at(source, source.span(place), "here")
}

/// Each without its blanks, and where it is.
fn lines(text: &str) -> impl Iterator<Item = (Range<usize>, &str)> {
    text.split_inclusive('\n').scan(0, |end, line| {
        *end += line.len();
        let start = *end - line.trim_start().len();
        Some((start..start + line.trim().len(), line.trim()))
    })
}

struct Diagram<'a> {
    schema: &'a Schema,
    /// The keys of all concepts, since one may lead to another.
    known: &'a HashSet<String>,
    concept: Concept,
}

type End = (usize, Option<AttributeId>);

impl Diagram<'_> {
    fn read(mut self, source: &Source) -> Concept {
        let is_opening =
            |line: &str| line.strip_prefix("concept").is_some_and(|rest| rest.trim() == "{");
        let block = lines(source.text()).skip_while(|(_, line)| !is_opening(line)).skip(1);
        let statements =
            block.take_while(|(_, line)| *line != "}").filter(|(_, line)| !line.is_empty());
        let mut statements: Vec<_> = statements.collect();
        if let Some((place, _)) = statements.get(MAX_STATEMENTS) {
            self.concept.faults.push(fault(
                source,
                place.clone(),
                format!("a concept is past the limit of {MAX_STATEMENTS} lines"),
            ));
            statements.truncate(MAX_STATEMENTS);
        }
        // What is said of an edge may come before it.
        statements.order_by_key(|(_, line)| line.contains('['));
        for (place, line) in statements {
            if let Err(why) = self.statement(line.trim_end_matches(';')) {
                self.concept.faults.push(fault(
                    source,
                    place,
                    format!("in the concept {}, {why}", self.concept.name),
                ));
            }
        }
        self.concept
    }

    fn statement(&mut self, line: &str) -> Result<(), String> {
        if let Some((subject, setting)) = line.split_once('[') {
            let setting = setting.strip_suffix(']').and_then(|inside| inside.split_once('='));
            let (key, value) = setting.ok_or("this is no `[name=\"value\"]`")?;
            let value = value.trim().trim_matches('"').to_owned();
            let end = self.end(subject)?;
            match key.trim() {
                "label" => self.concept.nodes[end.0].title = value,
                "binding" => {
                    for edge in self.concept.edges.iter_mut().filter(|edge| edge.ends[0] == end) {
                        edge.binding = Some(value.clone());
                    }
                }
                other => return Err(format!("`{other}` is neither `label` nor `binding`")),
            }
            return Ok(());
        }
        let (from, to) =
            line.split_once("->").ok_or("this is no edge, as `Entity:Attribute -> Target` is")?;
        let ends = [self.end(from)?, self.end(to)?];
        self.require_edge(ends)?;
        self.concept.edges.push(ConceptEdge { ends, binding: None });
        Ok(())
    }

    /// `Entity_4:Attribute`
    fn end(&mut self, written: &str) -> Result<End, String> {
        let (id, attribute) =
            written.split_once(':').map_or((written, None), |(id, written_attribute)| {
                (id, Some(written_attribute.trim()))
            });
        let node = self.node(id.trim())?;
        let Some(name) = attribute else { return Ok((node, None)) };
        let ConceptNode { title, entity, .. } = &self.concept.nodes[node];
        let attribute = entity.and_then(|entity| self.schema.find_attribute(entity, name));
        Ok((node, Some(attribute.ok_or_else(|| format!("{title} has no attribute `{name}`"))?)))
    }

    fn node(&mut self, id: &str) -> Result<usize, String> {
        if let Some(known) = self.concept.nodes.iter().position(|node| node.id == id) {
            return Ok(known);
        }
        let name = id
            .rsplit_once('_')
            .filter(|(_, suffix)| suffix.parse::<u32>().is_ok())
            .map_or(id, |(name, _)| name);
        let entity = self.schema.entity_named(name);
        let title = match name {
            _ if entity.is_some() || self.named_type(name).is_some() || name == "constraint" => {
                name.to_owned()
            }
            _ if self.known.contains(&concept_key(id)) => id.replace('_', " "),
            _ => return Err(format!("the schema has no `{name}`, and no concept has that name")),
        };
        self.concept.nodes.push(ConceptNode { id: id.to_owned(), title, entity });
        Ok(self.concept.nodes.len() - 1)
    }

    fn named_type(&self, name: &str) -> Option<Type> {
        let schema = self.schema;
        schema
            .type_ids()
            .find(|&id| schema[id].declared.name.eq_ignore_ascii_case(name))
            .map(Type::Named)
    }

    /// The attribute must be able to hold something of the target's.
    fn require_edge(&self, [(_, attribute), (target, forward)]: [End; 2]) -> Result<(), String> {
        let schema = self.schema;
        let Some(attribute) = attribute else { return Ok(()) };
        let target = &self.concept.nodes[target];
        let Some(wanted) =
            target.entity.map(Type::Entity).or_else(|| self.named_type(&target.title))
        else {
            return Ok(());
        };
        let held = schema[attribute].ty.innermost();
        let types_in = |ty: &Type| match ty {
            Type::Named(id) if schema.is_select(ty) => [schema.choices(*id).1, vec![*id]].concat(),
            Type::Named(id) => vec![*id],
            _ => Vec::new(),
        };
        let is_kin = |entity| {
            schema
                .reachable_entities(&wanted)
                .iter()
                .any(|&other| schema.is_a(entity, other) || schema.is_a(other, entity))
        };
        let fits = schema.reachable_entities(held).into_iter().any(is_kin)
            || types_in(held).iter().any(|named| types_in(&wanted).contains(named));
        let name = schema.qualified_name(attribute);
        match schema.inverse_of(attribute).zip(forward) {
            _ if !fits => {
                Err(format!("{name} holds {}, and no {}", schema.type_text(held), target.title))
            }
            Some((written_id, drawn)) if schema[written_id].original != schema[drawn].original => {
                Err(format!("{name} is the inverse of {}", schema.qualified_name(written_id)))
            }
            _ => Ok(()),
        }
    }
}
