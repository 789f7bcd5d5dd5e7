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
    let nodes =
        concept.nodes.iter().enumerate().map(|(place, drawn)| node(schema, drawn, place == 0));
    Ok(Graph {
        title: printable(&concept.name),
        nodes: nodes.collect(),
        edges: concept.edges.iter().map(|drawn| edge(schema, drawn)).collect(),
        warnings: concept.faults.clone(),
    })
}

fn node(schema: &Schema, node: &ConceptNode, is_root: bool) -> Node {
    let row = |Listed { number, attribute, .. }| {
        let number = number.map(|place| format!("{place}. ")).unwrap_or_default();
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
        attribute.into_iter().chain(forward).map(|shown| label(schema, shown)).collect();
    labels.extend(edge.binding.iter().map(|binding| format!("as {}", printable(binding))));
    let line = if attribute.is_some_and(|shown| schema.is_optional(shown)) {
        Line::Optional
    } else {
        Line::Required
    };
    Edge { from, to, line, labels }
}

/// XML has no way to write a control character.
fn printable(text: &str) -> String {
    text.replace(
        |character: char| character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}'),
        " ",
    )
}
