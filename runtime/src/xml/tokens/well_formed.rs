//! What XML 1.0 forbids and the tokenizer lets pass. Each is an error, and reading goes on.

use super::tag::Name;
use super::{Tokens, is_allowed};
use crate::diagnostic::excerpt;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

const SPACE: [char; 4] = [' ', '\t', '\n', '\r'];

impl Tokens<'_> {
    pub(super) fn ill_formed(&mut self, offset: usize, why: &str) {
        self.error("bad-xml", offset, format!("this is not well-formed XML: {why}"));
    }

    /// Only the first is reported, since a file that has one may be full of them.
    pub(super) fn check_characters(&mut self) {
        const STRIDE: usize = 64;
        // U+FFFE and U+FFFF begin with 0xEF.
        let is_suspect =
            |byte: &u8| *byte < b' ' && !matches!(byte, b'\t' | b'\n' | b'\r') || *byte == 0xEF;
        let text = self.text;
        let blocks = text.as_bytes().chunks(STRIDE).enumerate();
        let suspects = blocks
            .filter(|(_, block)| block.iter().fold(false, |found, byte| found | is_suspect(byte)))
            .flat_map(|(index, block)| (index * STRIDE..).zip(block))
            .filter(|(_, byte)| is_suspect(byte));
        let mut characters =
            suspects.filter_map(|(offset, _)| Some((offset, text[offset..].chars().next()?)));
        if let Some((offset, character)) = characters.find(|(_, character)| !is_allowed(*character))
        {
            let why = format!("it may not have the character U+{:04X}", u32::from(character));
            self.ill_formed(offset, &why);
        }
    }

    pub(super) fn check_event(&mut self, event: &Event<'_>, offset: usize) {
        const OUTSIDE: &str = "there is text outside the root element";
        let is_outside = self.depth == 0;
        let why = match event {
            Event::Text(text) if is_outside && !text.trim_matches(SPACE).is_empty() => OUTSIDE,
            Event::CData(_) | Event::GeneralRef(_) if is_outside => OUTSIDE,
            Event::Text(text) if text.len() > 2 && text.contains('>') && text.contains("]]>") => {
                "text may not have `]]>`"
            }
            Event::Comment(text) if text.contains("--") || text.ends_with('-') => {
                "a comment may not have `--`"
            }
            Event::Decl(_) if offset > self.start => "`<?xml` may stand only at the very start",
            Event::Decl(text) if !is_a_declaration(text) => {
                "a declaration has a version, and then perhaps an encoding and `standalone`"
            }
            Event::PI(instruction) => {
                let target = instruction.target();
                if is_a_name(target) && !target.eq_ignore_ascii_case("xml") {
                    return;
                }
                "a processing instruction must begin with a name other than `xml`"
            }
            Event::DocType(_) if !is_outside => "a DOCTYPE may stand only before the root element",
            Event::DocType(_) => {
                let message = "a DOCTYPE is not read, nor any entity or default that it gives";
                return self.warn("doctype", offset, message.to_owned());
            }
            _ => return,
        };
        self.ill_formed(offset, why);
    }

    /// `name` is a part of `inside`, which is the text of the tag.
    #[inline]
    pub(super) fn check_attribute(&mut self, inside: &str, name: Name<'_>, offset: usize) {
        self.check_name(name, offset);
        let start = name.whole.as_ptr().addr() - inside.as_ptr().addr();
        if !matches!(inside.as_bytes()[..start], [.., b' ' | b'\t' | b'\n' | b'\r']) {
            self.ill_formed(offset, &format!("there is no space before `{}`", excerpt(name.whole)));
        }
    }

    #[inline]
    pub(super) fn check_name(&mut self, name: Name<'_>, offset: usize) {
        if !name.is_plain && !name.whole.splitn(2, ':').all(is_a_name) {
            self.ill_formed(offset, &format!("`{}` is no name", excerpt(name.whole)));
        }
    }
}

/// With no colon.
fn is_a_name(name: &str) -> bool {
    let may_begin = |character: char| {
        matches!(character, 'A'..='Z' | '_' | 'a'..='z' | '\u{c0}'..='\u{d6}' | '\u{d8}'..='\u{f6}'
            | '\u{f8}'..='\u{2ff}' | '\u{370}'..='\u{37d}' | '\u{37f}'..='\u{1fff}'
            | '\u{200c}' | '\u{200d}' | '\u{2070}'..='\u{218f}' | '\u{2c00}'..='\u{2fef}'
            | '\u{3001}'..='\u{d7ff}' | '\u{f900}'..='\u{fdcf}' | '\u{fdf0}'..='\u{fffd}'
            | '\u{10000}'..='\u{effff}')
    };
    let may_follow = |character: char| {
        may_begin(character)
            || matches!(character, '-' | '.' | '0'..='9' | '\u{b7}' | '\u{300}'..='\u{36f}' | '\u{203f}' | '\u{2040}')
    };
    name.starts_with(may_begin) && name.chars().all(may_follow)
}

/// `text` is what stands between `<?` and `?>`.
fn is_a_declaration(text: &str) -> bool {
    let mut expected = ["version", "encoding", "standalone"].into_iter();
    let mut count = 0;
    for attribute in Attributes::new(text, "xml".len()).with_checks(false) {
        let Ok(attribute) = attribute else { return false };
        let name = attribute.key.into_inner();
        let value = &*attribute.value;
        let is_good = match name {
            "version" => value
                .strip_prefix("1.")
                .is_some_and(|minor| minor.bytes().all(|byte| byte.is_ascii_digit())),
            "encoding" => count > 0 && value.starts_with(char::is_alphabetic) && is_a_name(value),
            _ => count > 0 && ["yes", "no"].contains(&value),
        };
        let is_apart = text[..name.as_ptr().addr() - text.as_ptr().addr()].ends_with(SPACE);
        if !is_good || !is_apart || !expected.any(|next| next == name) {
            return false;
        }
        count += 1;
    }
    count > 0
}
