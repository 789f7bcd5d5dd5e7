//! What comes before the instances: the header, and what tells the schema.

use crate::diagnostic::{Error, ErrorKind, Result, excerpt};
use crate::order::Order;
use crate::store::Header;
use crate::xml::tokens::{Tag, Tokens};

pub(crate) struct Envelope<'t> {
    pub header: Header,
    /// What `express/@schema_name` says.
    pub schema_name: Option<String>,
    /// Those of the elements around the instances, the most telling first.
    pub namespaces: Vec<String>,
    /// Where the root is.
    pub offset: usize,
    pub(super) tokens: Tokens<'t>,
    pub(super) is_old_layout: bool,
    /// How many elements are open.
    pub(super) open: usize,
    pub(super) length: usize,
}

impl<'t> Envelope<'t> {
    pub fn open(text: &'t str) -> Result<Self> {
        let mut tokens = Tokens::new(text);
        let Some(root) = tokens.child(&mut String::new()) else {
            let why = tokens.damage.as_ref().map_or("it has no element", |damage| damage.message());
            return Err(Error::new(
                ErrorKind::Format,
                format!("this is XML that cannot be read: {why}"),
            ));
        };
        let mut envelope = Self {
            header: Header::default(),
            schema_name: None,
            namespaces: namespaces(&root),
            offset: root.offset,
            tokens,
            is_old_layout: ["iso_10303_28", "uos"].contains(&root.name),
            open: 1,
            length: text.len(),
        };
        envelope.read_preamble();
        Ok(envelope)
    }

    fn read_preamble(&mut self) {
        let mut text = String::new();
        while let Some(name) = self.tokens.peek(&mut text) {
            let is_of_the_old =
                ["iso_10303_28_header", "express", "schema_population", "uos"].contains(&name);
            if name != "header" && !(self.is_old_layout && is_of_the_old) {
                break;
            }
            let Some(tag) = self.tokens.child(&mut text) else { break };
            match name {
                "uos" => {
                    self.namespaces.splice(..0, namespaces(&tag));
                    self.open += 1;
                }
                "header" | "iso_10303_28_header" => self.read_header(),
                _ => {
                    let named =
                        tag.get("schema_name").map(str::trim).filter(|written| !written.is_empty());
                    self.schema_name = self.schema_name.take().or(named.map(str::to_owned));
                    self.tokens.skip();
                }
            }
        }
        if !text.trim().is_empty() {
            self.tokens.lose(
                "stray-text",
                self.offset,
                format!("`{}` is in no attribute", excerpt(text.trim())),
            );
        }
    }

    fn read_header(&mut self) {
        let mut stray = String::new();
        let mut seen = Vec::new();
        while let Some(tag) = self.tokens.child(&mut stray) {
            // The standard has an author's name and address as elements, and most writers as text.
            let mut text = String::new();
            let mut open = 1;
            while open > 0 && self.tokens.damage.is_none() {
                open += if self.tokens.child(&mut text).is_some() { 1 } else { -1 };
            }
            let lines = text.split('\n').map(str::to_owned);
            let header = &mut self.header;
            let is_a_list = ["author", "organization", "documentation"].contains(&tag.name);
            match tag.name {
                name if !is_a_list && seen.contains(&name) => {
                    let message = format!("a header has one <{name}>; this one is left out");
                    self.tokens.warn("unknown-header-field", tag.offset, message);
                    continue;
                }
                "name" => header.name = text,
                "time_stamp" => header.time_stamp = text.trim().to_owned(),
                "author" => header.author.extend(lines),
                "organization" => header.organization.extend(lines),
                "preprocessor_version" => header.preprocessor_version = text,
                "originating_system" => header.originating_system = text,
                "authorization" => header.authorization = text,
                "documentation" => header.description.extend(lines),
                other => {
                    let message = format!("a header has no <{}>; it is left out", excerpt(other));
                    self.tokens.warn("unknown-header-field", tag.offset, message);
                    continue;
                }
            }
            seen.extend(Some(tag.name).filter(|_| !is_a_list));
        }
        if !stray.trim().is_empty() {
            let message =
                format!("`{}` is in no field of the header; it is left out", excerpt(stray.trim()));
            self.tokens.warn("unknown-header-field", self.offset, message);
        }
    }
}

/// Its own namespace, and then whatever else it names that may tell the schema.
fn namespaces(tag: &Tag<'_>) -> Vec<String> {
    let declaration =
        if tag.prefix.is_empty() { "xmlns".to_owned() } else { format!("xmlns:{}", tag.prefix) };
    let mut attributes: Vec<_> =
        tag.attributes.iter().filter(|given| given.name.whole != "id").collect();
    attributes.order_by_key(|given| {
        (given.name.whole != declaration, !given.name.whole.starts_with("xmlns"))
    });
    let words = attributes.into_iter().flat_map(|given| given.value.split_whitespace());
    words
        .filter(|word| word.contains(':') && !word.contains("w3.org"))
        .take(16)
        .map(str::to_owned)
        .collect()
}
