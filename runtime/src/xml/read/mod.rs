//! Reads XML in either layout, by local names, into records that the store can take.

mod aggregate;
mod envelope;
mod instance;
mod link;
mod text;
mod value;

pub(crate) use envelope::Envelope;

use super::tokens::Tokens;
use crate::diagnostic::Finding;
use crate::schema::{Attribute, Schema, Shape};
use crate::value::Value;
use foldhash::HashMap;
use std::sync::Arc;

/// Above this an id is only a name, so that there are numbers left for the others.
pub(super) const MAX_NUMBER: u64 = 1 << 62;

/// The offsets of its findings are in the XML.
pub(crate) struct Document {
    pub records: Vec<Record>,
    pub findings: Vec<Finding>,
    pub damage: Option<Finding>,
    pub first_loss: Option<Finding>,
}

/// Until the end of the file, numbers and references are places in `Reader::symbols`.
pub(crate) struct Record {
    pub number: u64,
    pub offset: usize,
    pub shape: Arc<Shape>,
    pub values: Vec<Value>,
}

struct Reader<'t> {
    tokens: Tokens<'t>,
    schema: &'static Schema,
    is_old_layout: bool,
    records: Vec<Record>,
    symbols: Vec<Symbol>,
    by_id: HashMap<Box<str>, usize>,
    links: Vec<Link>,
    /// How deep the value that is being read is, within its instance.
    nesting: usize,
}

/// An instance that is defined or referred to.
struct Symbol {
    record: Option<usize>,
    /// The number in an id such as `i12`.
    number: Option<u64>,
    first_use: usize,
}

/// A member of an inverse, whose forward attribute is to have the owner.
struct Link {
    owner: usize,
    inverse: &'static Attribute,
    member: usize,
    offset: usize,
}

impl Envelope<'_> {
    pub fn read(self, schema: &'static Schema) -> Document {
        let mut reader = Reader {
            tokens: self.tokens,
            schema,
            is_old_layout: self.is_old_layout,
            records: Vec::new(),
            symbols: Vec::new(),
            by_id: HashMap::default(),
            links: Vec::new(),
            nesting: 0,
        };
        for _ in 0..self.open {
            reader.population();
        }
        let mut after = String::new();
        if let Some(tag) = reader.tokens.child(&mut after) {
            reader.tokens.stop("bad-xml", tag.offset, "there is a second root element".to_owned());
        }
        reader.stray_text(after.trim_matches(['\0', '\u{1a}']), self.length);
        reader.link_inverses();
        reader.assign_numbers();
        let Tokens { findings, damage, first_loss, .. } = reader.tokens;
        Document { records: reader.records, findings, damage, first_loss }
    }
}
