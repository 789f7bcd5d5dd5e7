//! Finds the remarks that speak of a declaration.

use crate::base::order::Order;
use crate::ir::{Block, Piece, Prose};
use crate::load::Unit;
use express_parser::Span;
use express_parser::ast::Remark;

/// Those directly above `span`, the one on the same line after `after`, and those tagged with `path`.
pub fn prose(unit: &Unit<'_>, tagged: &Tagged<'_>, path: &str, span: Span, after: usize) -> Prose {
    let text = unit.source.text();
    let remarks = &unit.file.remarks;
    let starts_line = |remark: &Remark| {
        let before = text[..remark.span.range().start].trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with('\n')
    };
    let mut found = Vec::new();
    let mut start = span.range().start;

    for remark in remarks
        [..remarks.partition_point(|remark| remark.span.range().end <= span.range().start)]
        .iter()
        .rev()
    {
        let gap = &text[remark.span.range().end..start];
        if remark.tag.is_some()
            || !gap.trim_start().is_empty()
            || gap.matches('\n').count() > 1
            || !starts_line(remark)
        {
            break;
        }
        found.push(remark);
        start = remark.span.range().start;
    }

    found.reverse();
    let next = remarks.get(remarks.partition_point(|remark| remark.span.range().start < after));
    let is_beside = |remark: &&Remark| {
        text[after..remark.span.range().start]
            .trim_start_matches([' ', '\t', ',', ')', ';'])
            .is_empty()
    };
    found.extend(next.filter(is_beside).filter(|remark| remark.tag.is_none()));

    let mut blocks = Vec::new();
    let text = found.iter().map(|remark| remark.text.as_str()).collect::<Vec<_>>().join("\n");
    if !text.trim().is_empty() {
        blocks.push(Block { pieces: vec![Piece::Text(text)], ..Block::default() });
    }
    if !tagged.is_empty() {
        blocks.extend(tagged_blocks(unit, tagged, path));
    }
    Prose { blocks, ..Prose::default() }
}

/// A tag is a path, with or without the schema's name before it. `__note` and its like may follow.
fn tagged_blocks(unit: &Unit<'_>, tagged: &Tagged<'_>, path: &str) -> Vec<Block> {
    let paths = [
        path.to_ascii_lowercase(),
        format!("{}.{path}", unit.schema.name.text).to_ascii_lowercase(),
    ];
    let found = paths.into_iter().filter_map(|path| tagged.get(&(unit.source.name(), path)));
    let mut found: Vec<_> = found.flatten().collect();
    found.order_by_key(|(heading, remark)| (heading.is_some(), remark.span.range().start));
    let block = |(heading, remark): &(Option<String>, &Remark)| {
        let heading = heading.as_ref().map(|title| Piece::Text(format!("{title}: ")));
        let is_aside = heading.is_some();
        Block {
            is_aside,
            pieces: heading.into_iter().chain(pieces(&remark.text)).collect(),
            ..Block::default()
        }
    };
    found.into_iter().map(block).collect()
}

/// `<<express:schema.item,text>>` is a cross-reference.
fn pieces(mut text: &str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    while let Some((before, rest)) = text.split_once("<<express:")
        && let Some((inside, after)) = rest.split_once(">>")
    {
        let (path, shown) = inside.split_once(',').unwrap_or((inside, ""));
        let name = path.split('.').nth(1).unwrap_or(path).trim();
        let shown = Some(shown.trim()).filter(|label| !label.is_empty()).unwrap_or(name);
        pieces.push(Piece::Text(before.to_owned()));
        pieces.push(Piece::Name { name: name.to_owned(), text: shown.to_owned() });
        text = after;
    }
    pieces.push(Piece::Text(text.to_owned()));
    pieces
}

/// The tagged remarks, by their file and the path of what they speak of, each with its heading.
pub type Tagged<'a> =
    std::collections::HashMap<(&'a str, String), Vec<(Option<String>, &'a Remark)>>;

pub fn tagged<'a>(units: &[Unit<'a>]) -> Tagged<'a> {
    let mut tagged = Tagged::new();
    let mut files = std::collections::HashSet::new();
    for unit in units.iter().filter(|unit| files.insert(unit.source.name())) {
        for remark in &unit.file.remarks {
            if let Some((path, heading)) = remark.tag.as_deref().map(subject) {
                tagged.entry((unit.source.name(), path)).or_default().push((heading, remark));
            }
        }
    }
    tagged
}

/// A rule is `wr:WR1` or `ur:UR1`. An informal one, `wr:IP1`, is part of its owner's text.
fn subject(tag: &str) -> (String, Option<String>) {
    let tag = tag.to_ascii_lowercase();
    let (tag, extra) =
        tag.split_once(".__").map_or((&*tag, None), |(plain_tag, extra)| (plain_tag, Some(extra)));
    let extra = extra.map(str::to_ascii_uppercase);
    let Some((owner, label)) =
        tag.rsplit_once('.').and_then(|(owner, last)| Some((owner, last.split_once(':')?.1)))
    else {
        return (tag.to_owned(), extra);
    };
    match label
        .strip_prefix("ip")
        .is_some_and(|number| number.bytes().all(|byte| byte.is_ascii_digit()))
    {
        true => (owner.to_owned(), Some(extra.unwrap_or(label.to_ascii_uppercase()))),
        false => (format!("{owner}.{label}"), extra),
    }
}
