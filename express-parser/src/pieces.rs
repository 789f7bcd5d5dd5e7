//! Parses a large file as runs of declarations: on all cores, each with tokens that fit in cache.
//!
//! The runs are only guessed. If any does not parse, or does not lie between the declarations of a
//! schema, the file is parsed whole, which is also where every error comes from.

use crate::ast::{Declaration, Schema};
use crate::fold::Folded;
use crate::grammar::{Grammar, Rule};
use crate::threads::on_deep_stacks;
use crate::{Diagnostic, Source, build, expected};
use pest::Parser;
use std::ops::Range;

const PIECE_BYTES: usize = if cfg!(fuzzing) { 32 } else { 8 << 10 };

pub(crate) fn schemas(source: &Source, folded: &Folded) -> Result<Vec<Schema>, Diagnostic> {
    let in_pieces = in_pieces(source, folded);
    in_pieces.map_or_else(|| on_deep_stacks(1, |_| whole(source, &folded.text)).remove(0), Ok)
}

fn whole(source: &Source, text: &str) -> Result<Vec<Schema>, Diagnostic> {
    let pairs = Grammar::parse(Rule::syntax, text)
        .map_err(|error| expected::explain(source, text, 0, &error))?;
    build::schemas(source, pairs)
}

enum Parsed {
    /// The file with its pieces blanked.
    Frame(Vec<Schema>),
    Piece(Vec<Declaration>),
}

fn in_pieces(source: &Source, folded: &Folded) -> Option<Vec<Schema>> {
    let text = &folded.text;
    let pieces = Some(pieces(folded)).filter(|pieces| pieces.len() > 1)?;
    let parse = |index: usize| match index.checked_sub(1).map(|index| pieces[index].clone()) {
        Some(piece) => {
            build::piece(source, piece.start, Grammar::parse(Rule::piece, &text[piece]).ok()?)
                .ok()
                .map(Parsed::Piece)
        }
        None => {
            let mut frame = text.clone().into_bytes();
            for piece in &pieces {
                frame[piece.clone()].fill(b' ');
            }
            whole(source, str::from_utf8(&frame).ok()?).ok().map(Parsed::Frame)
        }
    };

    let mut parsed = on_deep_stacks(pieces.len() + 1, parse).into_iter();
    let Some(Parsed::Frame(mut schemas)) = parsed.next()? else { return None };
    let unparted: Vec<_> = schemas
        .iter()
        .flat_map(|schema| &schema.declarations)
        .map(|declaration| declaration.span().range())
        .collect();

    for (piece, parsed) in pieces.iter().zip(parsed) {
        let schema =
            schemas.iter_mut().find(|schema| schema.span.range().contains(&piece.start))?;
        let Some(Parsed::Piece(declarations)) = parsed else { return None };
        if unparted.iter().any(|range| range.contains(&piece.start)) {
            return None;
        }
        schema.declarations.extend(declarations);
    }

    for schema in &mut schemas {
        schema.declarations.sort_by_key(Declaration::span);
    }
    Some(schemas)
}

fn pieces(folded: &Folded) -> Vec<Range<usize>> {
    let mut pieces = Vec::new();
    let mut open = None;
    for &landmark in &folded.landmarks {
        let ends_schema = folded.text[landmark..].starts_with("END_SCHEMA");
        pieces.extend(
            open.take_if(|start| ends_schema || landmark - *start >= PIECE_BYTES)
                .map(|start| start..landmark),
        );
        if !ends_schema && folded.text[..landmark].trim_ascii_end().ends_with(';') {
            open.get_or_insert(landmark);
        }
    }
    pieces
}
