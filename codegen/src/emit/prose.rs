//! Prose as rustdoc. Its cross-references become links, and all else stays text.

use super::Emitter;
use super::markdown::{code, code_block, escaped, link, url};
use crate::ir::{Block, BlockKind, Piece, Prose};
use proc_macro2::TokenStream;
use quote::quote;

impl Emitter<'_> {
    /// The blocks that may be shown.
    pub(super) fn shown<'p>(&self, prose: &'p Prose) -> &'p [Block] {
        if prose.is_from_docs || !self.config.hides_source { &prose.blocks } else { &[] }
    }

    /// Lines of Markdown, with a blank one after each block.
    pub(super) fn paragraphs(&self, blocks: &[Block]) -> Vec<String> {
        let mut lines = Vec::new();
        // The width of the marker of each item that is open, since what is inside lines up with it.
        let mut items: Vec<usize> = Vec::new();
        let mut was_aside = false;
        for block in blocks {
            let marker = match block.kind {
                BlockKind::Item(Some(number)) => format!("{}. ", number.min(999_999)),
                BlockKind::Item(None) => "- ".to_owned(),
                _ => String::new(),
            };
            let is_as_before = std::mem::replace(&mut was_aside, block.is_aside) == block.is_aside;
            items.truncate(if is_as_before {
                block.depth.saturating_sub(usize::from(!marker.is_empty()))
            } else {
                0
            });
            let quote = if block.is_aside { "> " } else { "" };
            if let Some(blank) = lines.last_mut().filter(|_| block.is_aside && !items.is_empty()) {
                *blank = ">".to_owned();
            }

            let indent = " ".repeat(items.iter().sum());
            for (index, line) in self.block(block).iter().enumerate() {
                let marker = if index == 0 { marker.clone() } else { " ".repeat(marker.len()) };
                lines.push(format!("{quote}{indent}{marker}{line}").trim_end().to_owned());
            }
            lines.push(String::new());
            items.extend((!marker.is_empty()).then_some(marker.len()));
        }
        lines
    }

    fn block(&self, block: &Block) -> Vec<String> {
        match block.kind {
            BlockKind::Code => code_block(&block.text()),
            BlockKind::Heading => {
                vec![format!("**{}**", self.inline(block).replace('\n', " ").trim())]
            }
            _ => self.inline(block).trim().lines().map(|line| line.trim().to_owned()).collect(),
        }
    }

    /// All of it on one line, for an item of a list.
    pub(super) fn one_line(&self, prose: &Prose) -> String {
        let blocks = self.shown(prose).iter().map(|block| self.inline(block));
        blocks.collect::<Vec<_>>().join(" ").split_whitespace().collect::<Vec<_>>().join(" ")
    }

    fn inline(&self, block: &Block) -> String {
        let mut line = String::new();
        let mut text = String::new();
        let escape = |text: &mut String| {
            std::mem::take(text).split('\n').map(escaped).collect::<Vec<_>>().join("\n")
        };
        for piece in &block.pieces {
            let Some(marked) = self.marked(piece) else {
                text += piece.text();
                continue;
            };
            // Two in a row would run together.
            let gap = if text.is_empty() && !line.is_empty() { " " } else { "" };
            line.extend([&escape(&mut text), gap, &marked]);
        }
        line + &escape(&mut text)
    }

    /// `None` for what is plain text.
    fn marked(&self, piece: &Piece) -> Option<String> {
        Some(match piece {
            _ if piece.text().trim().is_empty() => return None,
            Piece::Text(_) => return None,
            Piece::Code(text) => code(text).replace("\\|", "|"),
            Piece::Link { url: address, text } => {
                format!("[{}]({})", escaped(text), url(address, ""))
            }
            Piece::Name { name, text } => match self.rust_names.get(&name.to_ascii_lowercase()) {
                Some(rust) => link(text, rust),
                None => format!("*{}*", escaped(text.trim())),
            },
        })
    }
}

/// Shows its names in other languages.
pub(super) fn translations(prose: &Prose) -> Vec<String> {
    prose
        .names
        .iter()
        .map(|(locale, name)| format!("- {}: {}", escaped(locale).trim(), escaped(name).trim()))
        .collect()
}

/// Lets a search for one of them find the item. Rustdoc refuses quotes and odd blanks in an alias.
pub(super) fn translation_aliases(prose: &Prose, rust: &str) -> TokenStream {
    let alias = |name: &str| {
        let words = name.split(|character: char| {
            character.is_whitespace() || character.is_control() || "\"'".contains(character)
        });
        words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
    };
    let aliases: std::collections::BTreeSet<String> =
        prose.names.iter().map(|(_, name)| alias(name)).collect();
    aliases
        .iter()
        .filter(|spelling| !spelling.is_empty() && *spelling != rust)
        .map(|spelling| quote!(#[doc(alias = #spelling)]))
        .collect()
}
