//! XML as a tree, by local names, with where each element is.

use crate::ids::specification::Position;
use encoding_rs::{Encoding, UTF_8};
use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use std::borrow::Cow;

const MAX_DEPTH: usize = 64;
const MAX_ATTRIBUTES: usize = 256;

/// Where the file cannot be read, and why.
pub type Fault = (Position, String);

#[derive(Default)]
pub struct Element {
    pub name: String,
    pub position: Position,
    /// Without those of other namespaces.
    pub attributes: Vec<(String, String)>,
    /// The namespaces that it declares.
    pub namespaces: Vec<String>,
    pub children: Vec<Element>,
    pub text: String,
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }
}

/// Counts lines as it is moved forward.
struct Cursor<'t> {
    text: &'t str,
    offset: usize,
    position: Position,
}

impl Cursor<'_> {
    fn at(&mut self, offset: u64) -> Position {
        let offset = self.text.floor_char_boundary(offset as usize).max(self.offset);
        for character in self.text[self.offset..offset].chars() {
            let (line, column) = self.position;
            self.position = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
        self.offset = offset;
        self.position
    }
}

fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Fault> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let label = start
        .split("?>")
        .next()
        .and_then(|declaration| declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1));
    let declared = label.and_then(|label| Encoding::for_label_no_replacement(label.as_bytes()));
    // A declaration that can be read so is not in UTF-16, whatever it says.
    let (text, encoding, is_malformed) =
        declared.map_or(UTF_8, Encoding::output_encoding).decode(bytes);
    let mut cursor = Cursor { text: &text, offset: 0, position: (1, 1) };
    match text.find('\u{fffd}').filter(|_| is_malformed) {
        Some(offset) => {
            Err((cursor.at(offset as u64), format!("this is not text in {}", encoding.name())))
        }
        None => Ok(text),
    }
}

pub fn parse(bytes: &[u8]) -> Result<Element, Fault> {
    let text = decode(bytes)?;
    let mut cursor = Cursor { text: &text, offset: 0, position: (1, 1) };
    let mut reader = quick_xml::Reader::from_str(&text);
    reader.config_mut().expand_empty_elements = true;
    let mut document = Element::default();
    let mut open: Vec<Element> = Vec::new();
    loop {
        let position = cursor.at(reader.buffer_position());
        let fault = |why: &dyn std::fmt::Display| {
            (position, format!("this is not well-formed XML: {why:.200}", why = why.to_string()))
        };
        let event = reader.read_event().map_err(|error| fault(&error))?;
        let depth = open.len();
        let innermost = open.last_mut().unwrap_or(&mut document);
        match event {
            Event::Start(_) if depth >= MAX_DEPTH => {
                return Err((
                    position,
                    format!("elements nest past the limit of {MAX_DEPTH} levels"),
                ));
            }
            Event::Start(start) => open.push(element(&start, position).map_err(|why| fault(&why))?),
            Event::End(_) => {
                let closed = open.pop();
                open.last_mut().unwrap_or(&mut document).children.extend(closed);
            }
            Event::Text(piece) => innermost.text += &piece.xml10_content(),
            Event::CData(piece) => innermost.text += &piece.xml10_content(),
            Event::GeneralRef(name) => {
                innermost.text += &quick_xml::escape::unescape(&format!("&{};", &*name))
                    .map_err(|error| fault(&error))?
            }
            Event::Eof if depth > 0 => {
                return Err(fault(&format!("it ends inside <{:.64}>", innermost.name)));
            }
            Event::Eof if document.children.len() == 1 && document.text.trim().is_empty() => {
                return Ok(document.children.remove(0));
            }
            Event::Eof => {
                return Err((
                    (1, 1),
                    "this is not XML with one root element, so it is no IDS".to_owned(),
                ));
            }
            _ => {}
        }
    }
}

fn element(start: &BytesStart<'_>, position: Position) -> Result<Element, String> {
    let name = start.name().into_inner().rsplit(':').next().unwrap_or_default().to_owned();
    let mut element = Element { name, position, ..Element::default() };
    for (count, attribute) in start.attributes().enumerate() {
        let attribute = attribute.map_err(|error| error.to_string())?;
        let value = attribute
            .normalized_value(XmlVersion::Implicit1_0)
            .map_err(|error| error.to_string())?
            .into_owned();
        let name = attribute.key.into_inner();
        match name.split_once(':') {
            _ if count >= MAX_ATTRIBUTES => {
                return Err(format!("it has more attributes than the limit of {MAX_ATTRIBUTES}"));
            }
            _ if name == "xmlns" => element.namespaces.push(value),
            Some(("xmlns", _)) => element.namespaces.push(value),
            Some(("xsi" | "xml", _)) => {}
            prefixed => element
                .attributes
                .push((prefixed.map_or(name, |(_, local)| local).to_owned(), value)),
        }
    }
    Ok(element)
}
