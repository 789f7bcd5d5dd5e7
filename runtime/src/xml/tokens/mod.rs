//! Elements and their text, one at a time. No entity is expanded but XML's own, and nothing is opened.

mod namespaces;
mod tag;
mod well_formed;

pub(super) use namespaces::is_a_uri;
pub(super) use tag::{OWN_ATTRIBUTES, Tag, local};

use crate::diagnostic::{Finding, FindingKind, Severity, excerpt};
use quick_xml::escape::unescape;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;
use std::borrow::Cow;
use std::ops::Range;
use tag::{Name, TagAttribute};

/// The layout of IFC4 defines an instance where it is first used, so real files nest deeply.
const MAX_DEPTH: usize = 10_000;

/// Past this many findings of one code, one more counts the rest.
const MOST_LISTED: usize = 1000;

pub(super) struct Tokens<'t> {
    pub text: &'t str,
    /// The length of a byte order mark.
    start: usize,
    /// How much of the text `reader` has not counted.
    skipped: usize,
    reader: quick_xml::Reader<&'t [u8]>,
    depth: usize,
    prefixes: namespaces::Prefixes<'t>,
    /// What `peek` read: a tag, or the end of its parent.
    pending: Option<Option<Tag<'t>>>,
    pub findings: Vec<Finding>,
    /// For each code, how many findings are listed and where the last is.
    listed: foldhash::HashMap<&'static str, (usize, usize)>,
    /// After this nothing more is read, and every element ends.
    pub damage: Option<Finding>,
    /// The first finding of something that is in no instance.
    pub first_loss: Option<Finding>,
}

/// Whether XML has the character, even by a reference.
pub(super) fn is_allowed(character: char) -> bool {
    matches!(character, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

impl<'t> Tokens<'t> {
    pub fn new(text: &'t str) -> Self {
        let body = text.strip_prefix('\u{feff}').unwrap_or(text);
        let mut tokens = Self::of_range(text, text.len() - body.len()..text.len());
        tokens.start = tokens.skipped;
        tokens.check_characters();
        tokens
    }

    fn of_range(text: &'t str, range: Range<usize>) -> Self {
        let mut reader = quick_xml::Reader::from_str(&text[range.clone()]);
        reader.config_mut().expand_empty_elements = true;
        Self {
            text,
            start: 0,
            skipped: range.start,
            reader,
            depth: 0,
            prefixes: namespaces::Prefixes::default(),
            pending: None,
            findings: Vec::new(),
            listed: Default::default(),
            damage: None,
            first_loss: None,
        }
    }

    /// For later children of the open element. No child of it may be pending.
    pub fn for_piece(&self, piece: Range<usize>) -> Self {
        Self {
            depth: self.depth,
            prefixes: self.prefixes.clone(),
            ..Self::of_range(self.text, piece)
        }
    }

    /// As if it had read the piece itself.
    pub fn go_on_after(&mut self, piece: Self) {
        let end = piece.offset();
        self.skipped += end - self.offset();
        *self.reader.get_mut() = &self.text.as_bytes()[end..];
        self.first_loss = self.first_loss.take().or(piece.first_loss);
        for finding in piece.findings {
            self.add(finding);
        }
    }

    fn offset(&self) -> usize {
        self.skipped + self.reader.buffer_position() as usize
    }

    /// How far it has read, unless it has peeked.
    pub fn position(&self) -> Option<usize> {
        self.pending.is_none().then(|| self.offset())
    }

    /// Where the tag is that `peek` saw.
    pub fn pending_offset(&self) -> Option<usize> {
        Some(self.pending.as_ref()?.as_ref()?.offset)
    }

    /// The next child of the open element, or `None` at its end. The text on the way is added to `text`.
    pub fn child(&mut self, text: &mut String) -> Option<Tag<'t>> {
        if let Some(pending) = self.pending.take() {
            return pending;
        }
        while self.damage.is_none() {
            let offset = self.offset();
            let event = self.reader.read_event();
            if let Ok(event) = &event {
                self.check_event(event, offset);
            }
            match event {
                Ok(Event::Start(_)) if self.depth >= MAX_DEPTH => {
                    self.stop(
                        "limit",
                        offset,
                        format!("elements nest deeper than the limit of {MAX_DEPTH} levels"),
                    );
                }
                Ok(Event::Start(start)) => {
                    self.depth += 1;
                    return self.tag(offset, start.len(), start.name().into_inner().len());
                }
                Ok(Event::End(_)) => {
                    self.prefixes.leave(self.depth);
                    self.depth = self.depth.saturating_sub(1);
                    return None;
                }
                Ok(Event::Text(piece)) => push_lines(text, &piece),
                Ok(Event::CData(piece)) => push_lines(text, &piece),
                Ok(Event::GeneralRef(name)) => {
                    *text += &self.unescaped(format!("&{};", &*name).into(), offset)
                }
                Ok(Event::Eof) if self.depth == 0 => return None,
                Ok(Event::Eof) => {
                    self.stop("cut-short", offset, "the file ends inside an element".to_owned())
                }
                Ok(_) => {}
                Err(error) => {
                    let offset = self.skipped + self.reader.error_position() as usize;
                    self.stop("bad-xml", offset, excerpt_of(error));
                }
            }
        }
        None
    }

    /// The name of what `child` will give.
    pub fn peek(&mut self, text: &mut String) -> Option<&'t str> {
        let next = self.child(text);
        self.pending.insert(next).as_ref().map(|tag| tag.name)
    }

    /// Passes over the rest of the open element, and says whether there was anything in it.
    pub fn skip(&mut self) -> bool {
        let mut text = String::new();
        let mut has_content = false;
        let mut open = 1;
        while open > 0 && self.damage.is_none() {
            let is_a_child = self.child(&mut text).is_some();
            has_content |= is_a_child || !text.trim().is_empty();
            text.clear();
            open += if is_a_child { 1 } else { -1 };
        }
        has_content
    }

    fn tag(&mut self, offset: usize, length: usize, name_length: usize) -> Option<Tag<'t>> {
        let inside: &'t str = self.text.get(offset + 1..offset + 1 + length)?;
        let mut attributes = Vec::new();
        // The library's own check for repeats is quadratic.
        for attribute in Attributes::new(inside, name_length).with_checks(false) {
            match attribute {
                Ok(attribute) => {
                    let name = Name::of(attribute.key.into_inner());
                    self.check_attribute(inside, name, offset);
                    let value = self.attribute_value(name, attribute.value, offset);
                    attributes.push(TagAttribute::new(name, value));
                }
                Err(error) => {
                    self.stop("bad-xml", offset, excerpt_of(error));
                    return None;
                }
            }
        }
        let name = Name::of(&inside[..name_length]);
        self.check_name(name, offset);
        let mut tag = Tag { name: name.local, prefix: name.prefix(), offset, attributes };
        self.check_namespaces(&mut tag);
        Some(tag)
    }

    #[inline]
    fn attribute_value(
        &mut self,
        name: Name<'t>,
        value: Cow<'t, str>,
        offset: usize,
    ) -> Cow<'t, str> {
        let is_special = |byte: u8| byte < b' ' || byte == b'&' || byte == b'<';
        if !value.bytes().fold(false, |found, byte| found | is_special(byte)) {
            return value;
        }
        if value.contains('<') {
            self.ill_formed(offset, &format!("the value of `{}` has a `<`", excerpt(name.whole)));
        }
        let on_one_line = value.replace("\r\n", " ").replace(['\t', '\n', '\r'], " ");
        self.unescaped(on_one_line.into(), offset)
    }

    fn unescaped(&mut self, text: Cow<'t, str>, offset: usize) -> Cow<'t, str> {
        if !text.contains('&') {
            return text;
        }
        match unescape(&text) {
            Ok(plain) => {
                if plain.contains(|character| !is_allowed(character)) {
                    self.ill_formed(
                        offset,
                        "a reference is to a character that XML does not allow",
                    );
                }
                plain.into_owned().into()
            }
            Err(error) => {
                let message = format!(
                    "{}: it is kept as written, since no entity of a DTD is expanded",
                    excerpt_of(error)
                );
                self.error("xml-entity", offset, message);
                text
            }
        }
    }

    pub fn stop(&mut self, code: &'static str, offset: usize, message: String) {
        self.damage.get_or_insert(Finding::error(FindingKind::Syntax, code, message).at(offset));
    }

    pub fn warn(&mut self, code: &'static str, offset: usize, message: String) {
        self.add(Finding::warning(FindingKind::Syntax, code, message).at(offset));
    }

    pub fn error(&mut self, code: &'static str, offset: usize, message: String) {
        self.add(Finding::error(FindingKind::Syntax, code, message).at(offset));
    }

    /// An error for what the model will not have.
    pub fn lose(&mut self, code: &'static str, offset: usize, message: String) {
        let finding =
            Finding::error(FindingKind::Syntax, code, message + "; it is left out").at(offset);
        self.first_loss.get_or_insert_with(|| finding.clone());
        self.add(finding);
    }

    fn add(&mut self, finding: Finding) {
        let (count, last) = self.listed.entry(finding.code).or_default();
        if *count <= MOST_LISTED {
            *count += 1;
            *last = self.findings.len();
            self.findings.push(finding);
        } else {
            let counter = &mut self.findings[*last];
            counter.count += finding.count;
            counter.severity = Severity::min(counter.severity, finding.severity);
        }
    }
}

/// The library's messages quote the file.
fn excerpt_of(error: impl ToString) -> String {
    let message = error.to_string();
    if message.len() > 200 || message.contains(char::is_control) {
        excerpt(&message)
    } else {
        message
    }
}

/// XML has every line end as LF.
fn push_lines(text: &mut String, piece: &str) {
    match piece.bytes().fold(false, |found, byte| found | (byte == b'\r')) {
        true => *text += &piece.replace("\r\n", "\n").replace('\r', "\n"),
        false => *text += piece,
    }
}
