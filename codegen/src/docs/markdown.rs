//! Markdown to prose. Figures and HTML's tags are left out, and tables become lists.

use crate::ir::{Block, BlockKind, Piece, Prose};
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

/// Anything else in angle brackets is taken for text.
const HTML_TAGS: &str = "a b big blockquote br code dd div dl dt em font h1 h2 h3 h4 h5 h6 hr i img li ol p \
    pre small span strong sub sup table tbody td th thead tr u ul";

pub fn prose(text: &str) -> Prose {
    let mut builder = Builder::default();
    let text: Vec<&str> = text.lines().map(without_class).collect();
    let text = text.join("\n");
    for event in Parser::new_ext(&text, Options::ENABLE_TABLES | Options::ENABLE_MATH) {
        builder.add(event);
    }
    builder.end_block();
    Prose { blocks: builder.blocks, ..Prose::default() }
}

/// `{ .note}` styles what follows it.
fn without_class(line: &str) -> &str {
    let class =
        line.trim_start().strip_prefix('{').filter(|rest| rest.trim_start().starts_with('.'));
    class.and_then(|rest| rest.split_once('}')).map_or(line, |(_, rest)| rest.trim_start())
}

#[derive(Default)]
struct Builder {
    blocks: Vec<Block>,
    pieces: Vec<Piece>,
    kind: BlockKind,
    asides: usize,
    figures: usize,
    /// For each list that is open, the number of its next item.
    lists: Vec<Option<u64>>,
    /// For each emphasis or link that is open, where its pieces begin, and a link's address.
    spans: Vec<(usize, Option<String>)>,
    html: String,
}

impl Builder {
    fn add(&mut self, event: Event<'_>) {
        match event {
            Event::Start(Tag::Image { .. }) => self.figures += 1,
            Event::End(TagEnd::Image) => self.figures -= 1,
            _ if self.figures > 0 => {}
            Event::Start(tag) => self.start(tag),
            Event::End(tag) => self.end(tag),
            Event::Text(text) => self.pieces.push(Piece::Text(text.into_string())),
            Event::Code(code) | Event::InlineMath(code) | Event::DisplayMath(code) => {
                self.pieces.push(Piece::Code(code.replace('\n', " ")))
            }
            Event::Html(html) => self.html += &html,
            Event::InlineHtml(html) => self.pieces.push(Piece::Text(without_tags(&html))),
            _ => self.pieces.push(Piece::Text(" ".to_owned())),
        }
    }

    fn start(&mut self, tag: Tag<'_>) {
        match tag {
            Tag::Emphasis => self.spans.push((self.pieces.len(), None)),
            Tag::Link { dest_url, .. } => {
                self.spans.push((self.pieces.len(), Some(dest_url.into_string())))
            }
            Tag::Strong => {}
            Tag::TableCell if self.pieces.is_empty() => {}
            Tag::TableCell => self.pieces.push(Piece::Text(" | ".to_owned())),
            // The paragraph in a loose item is that item.
            Tag::Paragraph if self.pieces.is_empty() => {}
            block => {
                self.end_block();
                self.start_block(block);
            }
        }
    }

    fn start_block(&mut self, tag: Tag<'_>) {
        match tag {
            Tag::BlockQuote(_) => self.asides += 1,
            Tag::List(first) => self.lists.push(first),
            Tag::Table(_) => self.lists.push(None),
            Tag::Heading { .. } => self.kind = BlockKind::Heading,
            Tag::CodeBlock(_) => self.kind = BlockKind::Code,
            Tag::Item | Tag::TableHead | Tag::TableRow => {
                let number = self.lists.last_mut().and_then(Option::as_mut);
                self.kind = BlockKind::Item(number.map(|next| std::mem::replace(next, *next + 1)));
            }
            _ => {}
        }
    }

    fn end(&mut self, tag: TagEnd) {
        match tag {
            TagEnd::Emphasis | TagEnd::Link => return self.end_span(),
            TagEnd::Strong | TagEnd::TableCell => return,
            // A line that is only `10.` is a number.
            TagEnd::Item
                if let (BlockKind::Item(Some(number)), []) = (self.kind, &self.pieces[..]) =>
            {
                self.kind = BlockKind::Paragraph;
                self.pieces.push(Piece::Text(format!("{number}.")));
            }
            TagEnd::HtmlBlock => {
                let text = without_tags(&std::mem::take(&mut self.html));
                let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
                let text = |event| {
                    if let Event::Text(text) | Event::Code(text) = event {
                        Some(Piece::Text(text.into_string()))
                    } else {
                        None
                    }
                };
                // Parsing it again resolves `&nbsp;` and its like.
                self.pieces.extend(Parser::new(&words).filter_map(text));
            }
            _ => {}
        }
        self.end_block();
        match tag {
            TagEnd::BlockQuote(_) => self.asides -= 1,
            TagEnd::List(_) | TagEnd::Table => drop(self.lists.pop()),
            _ => {}
        }
    }

    /// An emphasised word is a cross-reference.
    fn end_span(&mut self) {
        let Some((start, url)) = self.spans.pop().filter(|(start, _)| *start < self.pieces.len())
        else {
            return;
        };
        let text: String = self.pieces[start..].iter().map(Piece::text).collect();
        let is_a_path = !text.is_empty()
            && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.".contains(&byte));
        let piece = match url
            .filter(|address| address.starts_with("http://") || address.starts_with("https://"))
        {
            Some(url) => Piece::Link { url, text },
            None if is_a_path => {
                Piece::Name { name: text.split('.').next().unwrap_or_default().to_owned(), text }
            }
            None => return,
        };
        self.pieces.splice(start.., [piece]);
    }

    fn end_block(&mut self) {
        let pieces = std::mem::take(&mut self.pieces);
        let kind = std::mem::take(&mut self.kind);
        if pieces.iter().any(|piece| !piece.text().trim().is_empty()) {
            self.blocks.push(Block {
                kind,
                is_aside: self.asides > 0,
                depth: self.lists.len(),
                pieces,
            });
        }
    }
}

fn without_tags(mut html: &str) -> String {
    let mut text = String::new();
    while let Some((before, rest)) = html.split_once('<') {
        text += before;
        let name = rest
            .trim_start_matches('/')
            .split(|character: char| !character.is_ascii_alphanumeric())
            .next()
            .unwrap_or_default();
        let is_a_tag = HTML_TAGS.split(' ').any(|tag| tag.eq_ignore_ascii_case(name));
        let end = if rest.starts_with("!--") { Some("-->") } else { is_a_tag.then_some(">") };
        html = match end {
            Some(end) => rest.split_once(end).map_or("", |(_, after)| after),
            None => {
                text.push('<');
                rest
            }
        };
        if ["br", "li", "p", "td", "th"].contains(&name) {
            text.push(' ');
        }
    }
    text + html
}
