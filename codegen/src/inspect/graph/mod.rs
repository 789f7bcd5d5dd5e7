//! A diagram in the manner of EXPRESS-G: what is in it. Its layout and its formats are apart.

mod concept;
mod layout;
mod svg;
mod text_formats;

use crate::base::error::Error;
use crate::base::order::Order;
use crate::check::checked::Schema;
use crate::ir::{self, *};
use express_parser::Diagnostic;

/// Some entities and their neighbours.
#[derive(Debug)]
pub struct Graph {
    title: String,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    warnings: Vec<Diagnostic>,
}

impl Graph {
    /// The edges of a concept that the schema lacks, and that are therefore not drawn.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

#[derive(Debug)]
struct Node {
    name: String,
    title: String,
    /// The attributes that lead to no entity, which would only crowd the picture as boxes.
    rows: Vec<String>,
    is_named: bool,
    is_select: bool,
}

#[derive(Debug)]
struct Edge {
    from: usize,
    to: usize,
    line: Line,
    labels: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Line {
    /// From supertype to subtype.
    Inheritance,
    Required,
    Optional,
}

impl Schema {
    /// The named entities, their supertypes and subtypes, and what their own attributes and
    /// inverses lead to. One name may instead be that of a concept in the schema's docs.
    ///
    /// # Errors
    /// If the schema has no entity of one of the names.
    pub fn graph(&self, names: &[impl AsRef<str>]) -> Result<Graph, Error> {
        let schema = &self.ir;
        if let [name] = names
            && schema.entity_named(name.as_ref()).is_none()
            && let Some(found) = schema
                .concepts
                .iter()
                .find(|concept| concept_key(&concept.name) == concept_key(name.as_ref()))
        {
            return concept::draw(schema, found);
        }
        let find = |name: &str| {
            let entities = schema.entities.iter().map(|entity| entity.declared.name.as_str());
            let candidates =
                entities.chain(schema.concepts.iter().map(|concept| concept.name.as_str()));
            let what = if schema.concepts.is_empty() { "entity" } else { "entity or concept" };
            schema.entity_named(name).ok_or_else(|| super::unknown_name(what, name, candidates))
        };
        let mut named: Vec<EntityId> =
            names.iter().map(|name| find(name.as_ref())).collect::<Result<_, _>>()?;
        named.order();
        named.dedup();

        let mut builder = Builder {
            schema,
            graph: Graph {
                title: schema.name.clone(),
                nodes: Vec::new(),
                edges: Vec::new(),
                warnings: Vec::new(),
            },
            types: Vec::new(),
        };
        for &id in &named {
            builder.add_named(id);
        }

        for &id in &named {
            builder.add_inverses(id);
        }
        builder.join_what_is_there();
        Ok(builder.graph)
    }
}

struct Builder<'a> {
    schema: &'a ir::Schema,
    graph: Graph,
    /// What each node stands for.
    types: Vec<Type>,
}

impl Builder<'_> {
    fn node(&mut self, ty: &Type) -> usize {
        let name = self.schema.type_text(ty);
        self.graph.nodes.iter().position(|node| node.name == name).unwrap_or_else(|| {
            let is_abstract = matches!(ty, Type::Entity(id) if self.schema[*id].is_abstract);
            let title = if is_abstract { format!("(ABS) {name}") } else { name.clone() };
            self.types.push(ty.clone());
            self.graph.nodes.push(Node {
                name,
                title,
                rows: Vec::new(),
                is_named: false,
                is_select: matches!(ty, Type::Named(_)),
            });
            self.types.len() - 1
        })
    }

    fn add_named(&mut self, id: EntityId) {
        let schema = self.schema;
        let node = self.node(&Type::Entity(id));
        self.graph.nodes[node].is_named = true;
        for &kin in schema[id].supertypes.iter().chain(&schema[id].subtypes) {
            self.node(&Type::Entity(kin));
        }

        for &attribute in schema[id]
            .attributes
            .iter()
            .filter(|&&attribute| schema.inverse_of(attribute).is_none())
        {
            let ty = &schema[attribute].ty;
            if schema.is_derived(attribute) || schema.reachable_entities(ty).is_empty() {
                let optional = if schema.is_optional(attribute) { "OPTIONAL " } else { "" };
                let row = format!(
                    "{} : {optional}{}",
                    label(self.schema, attribute),
                    schema.type_text(ty.innermost())
                );
                self.graph.nodes[node].rows.push(row);
            } else {
                let to = self.node(ty.innermost());
                self.reference(node, to, attribute);
            }
        }
    }

    fn add_inverses(&mut self, id: EntityId) {
        for &attribute in &self.schema[id].attributes {
            if let Some(forward) = self.schema.inverse_of(attribute) {
                let from = self.node(self.schema[attribute].ty.innermost());
                let to = self.node(&Type::Entity(id));
                let inverse = label(self.schema, attribute);
                self.reference(from, to, forward).labels.push(inverse);
            }
        }
    }

    fn reference(&mut self, from: usize, to: usize, attribute: AttributeId) -> &mut Edge {
        let label = label(self.schema, attribute);
        let edges = &mut self.graph.edges;
        let index = edges
            .iter()
            .position(|edge| {
                (edge.from, edge.to) == (from, to) && edge.labels.first() == Some(&label)
            })
            .unwrap_or_else(|| {
                let line = if self.schema.is_optional(attribute) {
                    Line::Optional
                } else {
                    Line::Required
                };
                edges.push(Edge { from, to, line, labels: vec![label] });
                edges.len() - 1
            });
        &mut edges[index]
    }

    /// Draws inheritance, and the choices of selects, between whatever is in the picture.
    fn join_what_is_there(&mut self) {
        let schema = self.schema;
        let entities: Vec<(usize, EntityId)> = self
            .types
            .iter()
            .enumerate()
            .filter_map(
                |(node, ty)| if let Type::Entity(id) = ty { Some((node, *id)) } else { None },
            )
            .collect();

        for (from, ty) in self.types.iter().enumerate() {
            let (line, targets) = match ty {
                Type::Entity(id) => (Line::Inheritance, schema[*id].subtypes.clone()),
                _ => (Line::Required, schema.reachable_entities(ty)),
            };
            let present = entities.iter().filter(|(_, id)| targets.contains(id));
            self.graph.edges.extend(present.map(|&(to, _)| Edge {
                from,
                to,
                line,
                labels: Vec::new(),
            }));
        }
    }
}

/// `(INV) Name S[0:1]`
fn label(schema: &ir::Schema, id: AttributeId) -> String {
    let attribute = &schema[id];
    let mut label = match attribute.role {
        Role::Derived(_) => "(DER) ",
        Role::Inverse(_) => "(INV) ",
        _ if attribute.original != id => "(RT) ",
        _ => "",
    }
    .to_owned()
        + &attribute.declared.name;
    let mut ty = &attribute.ty;
    while let Type::Aggregate(aggregate) = ty {
        let (low, high) = aggregate.bounds_or_default();
        label += &format!(" {}[{low}:{high}]", ["A", "L", "S", "B", "L"][aggregate.kind as usize]);
        ty = &aggregate.element;
    }
    label
}
