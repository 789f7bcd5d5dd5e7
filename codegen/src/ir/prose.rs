//! Documentation, whether it came from remarks or from a specification's pages. It has no markup,
//! so whatever prints it decides what is safe there.

use super::EntityId;

#[derive(Clone, Default)]
pub struct Prose {
    pub blocks: Vec<Block>,
    /// Each locale, with the name there.
    pub names: Vec<(String, String)>,
    /// Whether it is from the user's copy of the specification, and not from the schema's text.
    pub is_from_docs: bool,
}

#[derive(Clone, Default)]
pub struct Block {
    pub kind: BlockKind,
    /// Whether it is in a note or an example.
    pub is_aside: bool,
    /// How many lists it is in.
    pub depth: usize,
    pub pieces: Vec<Piece>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum BlockKind {
    #[default]
    Paragraph,
    Heading,
    /// The first paragraph of a list's item, with its number if it has one.
    Item(Option<u64>),
    Code,
}

#[derive(Clone)]
pub enum Piece {
    Text(String),
    Code(String),
    /// A cross-reference, if the schema has something of that name.
    Name {
        name: String,
        text: String,
    },
    Link {
        url: String,
        text: String,
    },
}

/// A way of using entities together, which a specification draws.
pub struct Concept {
    pub name: String,
    pub applies_to: Vec<EntityId>,
    pub nodes: Vec<ConceptNode>,
    pub edges: Vec<ConceptEdge>,
    /// Its edges that the schema lacks.
    pub faults: Vec<express_parser::Diagnostic>,
}

pub struct ConceptNode {
    /// Unique in its concept.
    pub id: String,
    pub title: String,
    pub entity: Option<EntityId>,
}

pub struct ConceptEdge {
    /// Each is a node, and perhaps an attribute of it.
    pub ends: [(usize, Option<super::AttributeId>); 2],
    /// The name of the parameter that it stands for.
    pub binding: Option<String>,
}

impl Piece {
    pub fn text(&self) -> &str {
        match self {
            Self::Text(text)
            | Self::Code(text)
            | Self::Name { text, .. }
            | Self::Link { text, .. } => text,
        }
    }
}

impl Block {
    pub fn text(&self) -> String {
        self.pieces.iter().map(Piece::text).collect()
    }
}

impl Prose {
    /// As plain text. Each block begins a line.
    pub fn text(&self) -> String {
        let line = |block: &Block| {
            let indent = "  ".repeat(block.depth.saturating_sub(1));
            match block.kind {
                BlockKind::Item(Some(number)) => format!("{indent}{number}. {}", block.text()),
                BlockKind::Item(None) => format!("{indent}- {}", block.text()),
                _ => format!("{}{}", "  ".repeat(block.depth), block.text()),
            }
        };
        self.blocks.iter().map(line).collect::<Vec<_>>().join("\n")
    }

    /// On one line, without its notes.
    pub fn sentence(&self) -> String {
        let blocks =
            self.blocks.iter().filter(|block| !block.is_aside && block.kind != BlockKind::Code);
        let text = blocks.map(Block::text).collect::<Vec<_>>().join(" ");
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

/// A concept's name is written with spaces, with `_`, and with neither.
pub fn concept_key(name: &str) -> String {
    name.chars()
        .filter(|character| character.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}
