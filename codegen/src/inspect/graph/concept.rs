//! A concept's diagram: each entity with all its attributes, numbered, and only the concept's edges.

use super::{Edge, Graph, Line, Node, label};
use crate::base::error::Error;
use crate::ir::{Concept, ConceptEdge, ConceptNode, Listed, Schema};

pub fn draw(schema: &Schema, concept: &Concept) -> Result<Graph, Error> {
    if concept.nodes.is_empty() && concept.faults.is_empty() {
        return Err(Error::options(format!("the concept {} has no diagram", concept.name), None));
    }
    if concept.nodes.is_empty() {
        return Err(Error::schema(concept.faults.clone()));
    }
    let nodes = concept.nodes.iter().enumerate().map(|(place, own)| node(schema, own, place == 0));
    Ok(Graph {
        title: printable(&concept.name),
        nodes: nodes.collect(),
        edges: concept.edges.iter().map(|own| edge(schema, own)).collect(),
        warnings: concept.faults.clone(),
    })
}

fn node(schema: &Schema, node: &ConceptNode, is_root: bool) -> Node {
    let row = |Listed { number, attribute, .. }| {
        let number = number.map(|own| format!("{own}. ")).unwrap_or_default();
        format!("{number}{}", label(schema, attribute))
    };
    let rows = node.entity.into_iter().flat_map(|entity| schema.listed_attributes(entity));
    Node {
        name: printable(&node.id),
        title: printable(&node.title),
        rows: rows.map(row).collect(),
        is_named: is_root,
        is_select: node.entity.is_none(),
    }
}

fn edge(schema: &Schema, edge: &ConceptEdge) -> Edge {
    let [(from, attribute), (to, forward)] = edge.ends;
    let mut labels: Vec<String> =
        attribute.into_iter().chain(forward).map(|own| label(schema, own)).collect();
    labels.extend(edge.binding.iter().map(|own| format!("as {}", printable(own))));
    let line = if attribute.is_some_and(|own| schema.is_optional(own)) {
        Line::Optional
    } else {
        Line::Required
    };
    Edge { from, to, line, labels }
}

/// XML has no way to write a control character.
fn printable(text: &str) -> String {
    text.replace(|own: char| own.is_control() || matches!(own, '\u{fffe}' | '\u{ffff}'), " ")
}
