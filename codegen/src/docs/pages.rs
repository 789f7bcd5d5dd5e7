//! The page of one declaration, from Markdown or from IFC4's XML.

use super::markdown;
use crate::ir::Prose;
use express_parser::{Diagnostic, Source};
use pulldown_cmark::{Event, HeadingLevel, Parser, Tag};
use quick_xml::events::{BytesStart, Event as XmlEvent};
use std::ops::Range;

pub struct Page {
    pub source: Source,
    pub title: Heading,
    pub members: Vec<Heading>,
    /// The concepts that it says something of.
    pub concepts: Vec<Heading>,
}

#[derive(Default)]
pub struct Heading {
    pub name: String,
    pub place: Range<usize>,
    pub is_a_rule: bool,
    pub prose: Prose,
}

impl Page {
    fn new(name: &str, source: &Source) -> Self {
        let place = source.text().find(name).map_or(0..0, |start| start..start + name.len());
        let title = Heading { name: name.to_owned(), place, ..Heading::default() };
        Self { source: source.clone(), title, members: Vec::new(), concepts: Vec::new() }
    }
}

/// Each `###` under `## Attributes` and its like is a member. Any other `##` is part of the text.
pub fn of_markdown(name: &str, source: Source) -> Page {
    let text = source.text();
    let mut page = Page::new(name, &source);
    let headings = headings(text);
    let mut section = None;
    let mut own_text =
        text[..headings.first().map_or(text.len(), |(_, place)| place.start)].to_owned();
    for (index, (level, place)) in headings.iter().enumerate() {
        let end = headings.get(index + 1).map_or(text.len(), |(_, next)| next.start);
        let title = text[place.clone()]
            .lines()
            .next()
            .unwrap_or_default()
            .trim_matches(['#', ' ', '\t', '\r']);
        let body = &text[place.end..end];
        if *level < HeadingLevel::H3 {
            let sections =
                ["Attributes", "Items", "Formal Propositions", "UniqueRules", "Concepts"];
            section = sections.into_iter().find(|known| known.eq_ignore_ascii_case(title));
        }
        let heading = |prose| Heading {
            name: title.replace('\\', ""),
            place: place.start..place.start + text[place.clone()].trim_end().len(),
            is_a_rule: matches!(section, Some("Formal Propositions" | "UniqueRules")),
            prose,
        };
        match (section, level) {
            (None, HeadingLevel::H1) if title == name => own_text += body,
            (None, _) => own_text += &text[place.start..end],
            (Some("Concepts"), HeadingLevel::H3) => page.concepts.push(heading(Prose::default())),
            (Some(_), HeadingLevel::H3) => page.members.push(heading(markdown::prose(body))),
            (Some(_), _) => own_text += body,
        }
    }
    page.title.prose = markdown::prose(&own_text);
    page
}

/// Those of the first three levels, that are in no list or note.
fn headings(text: &str) -> Vec<(HeadingLevel, Range<usize>)> {
    let mut headings = Vec::new();
    let mut depth = 0;
    for (event, place) in Parser::new(text).into_offset_iter() {
        match event {
            Event::Start(tag) => {
                if let Tag::Heading { level, .. } = tag
                    && depth == 0
                    && level <= HeadingLevel::H3
                    && text[place.clone()].trim_start().starts_with('#')
                {
                    headings.push((level, place));
                }
                depth += 1;
            }
            Event::End(_) => depth -= 1,
            _ => {}
        }
    }
    headings
}

/// `DocEntity.xml` and its like. What comes before a fault in the XML is kept.
pub fn of_xml(name: &str, source: Source, findings: &mut Vec<Diagnostic>) -> Page {
    let mut page = Page::new(name, &source);
    let mut reader = quick_xml::Reader::from_str(source.text());
    reader.config_mut().expand_empty_elements = true;
    let mut member: Option<Heading> = None;
    let mut text = String::new();
    let is_a_member = |name: &str| {
        ["DocAttribute", "DocConstant", "DocWhereRule", "DocUniqueRule"].contains(&name)
    };
    loop {
        let start = reader.buffer_position() as usize;
        let event = reader.read_event();
        let place = start..reader.buffer_position() as usize;
        let prose = member.as_mut().map_or(&mut page.title.prose, |current| &mut current.prose);
        match event {
            Ok(XmlEvent::Start(tag)) => {
                text.clear();
                let element = tag.local_name().into_inner();
                let name =
                    attribute(&tag, "Name").filter(|written_name| !written_name.trim().is_empty());
                if element == "DocLocalization" {
                    prose.names.extend(attribute(&tag, "Locale").zip(name));
                } else if is_a_member(element) {
                    let is_a_rule = element.ends_with("Rule");
                    member = Some(Heading {
                        name: name.unwrap_or_default(),
                        place,
                        is_a_rule,
                        ..Heading::default()
                    });
                }
            }
            Ok(XmlEvent::End(tag)) => match tag.local_name().into_inner() {
                // One within a localisation is in that language.
                "Documentation"
                    if !source.text()[place.end..]
                        .trim_start()
                        .starts_with("</DocLocalization") =>
                {
                    prose.blocks = markdown::prose(&text).blocks
                }
                element if is_a_member(element) => {
                    page.members.extend(member.take().filter(|finished| !finished.name.is_empty()))
                }
                _ => {}
            },
            Ok(XmlEvent::Text(piece)) => text += &piece,
            Ok(XmlEvent::CData(piece)) => text += &piece,
            Ok(XmlEvent::GeneralRef(name)) => text += &unescaped(&format!("&{};", &*name)),
            Ok(XmlEvent::Eof) => return page,
            Ok(_) => {}
            Err(error) => {
                let message = format!("this XML cannot be read: {error}");
                findings.push(Diagnostic::warning(message).at(
                    &source,
                    source.span(start..start),
                    "from here",
                ));
                return page;
            }
        }
    }
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    Some(unescaped(&tag.try_get_attribute(name).ok()??.value))
}

fn unescaped(text: &str) -> String {
    quick_xml::escape::unescape(text).map_or_else(|_| text.to_owned(), Into::into)
}
