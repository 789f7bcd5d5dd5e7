//! Reads XML in either layout, by local names, into Part 21 text for the store.

mod aggregate;
mod defined;
mod envelope;
mod ids;
mod instance;
mod link;
mod pieces;
mod records;
mod text;
mod value;

pub(crate) use envelope::Envelope;

use super::tokens::Tokens;
use crate::diagnostic::{Finding, Result};
use crate::schema::Schema;
use crate::store::Workers;
use ids::Ids;
use link::Link;
use records::Records;

/// Above this an id is only a name, so that there are numbers left for the others.
pub(super) const MAX_NUMBER: u64 = 1 << 62;

/// The offsets of its findings are in the XML.
pub(crate) struct Document {
    /// What it was to begin with, and then a line for each record.
    pub part21: Vec<u8>,
    /// Where the root and each record are, in that text and in the XML.
    pub places: Vec<(usize, usize)>,
    pub findings: Vec<Finding>,
    pub damage: Option<Finding>,
    pub first_loss: Option<Finding>,
}

struct Reader<'t> {
    tokens: Tokens<'t>,
    schema: &'static Schema,
    is_old_layout: bool,
    records: Records,
    ids: Ids,
    links: Vec<Link>,
    /// How deep the value that is being read is, within its instance.
    nesting: usize,
}

impl<'t> Reader<'t> {
    fn new(tokens: Tokens<'t>, schema: &'static Schema, is_old_layout: bool) -> Self {
        Self {
            tokens,
            schema,
            is_old_layout,
            records: Records::default(),
            ids: Ids::default(),
            links: Vec::new(),
            nesting: 0,
        }
    }
}

impl Envelope<'_> {
    /// It needs a deep stack, since instances nest as deeply as the file does.
    pub fn read(
        self,
        schema: &'static Schema,
        beginning: &[u8],
        workers: &Workers,
    ) -> Result<Document> {
        let mut reader = Reader::new(self.tokens, schema, self.is_old_layout);
        reader.population_on(workers);
        for _ in 1..self.open {
            reader.population();
        }
        let mut after = String::new();
        if let Some(tag) = reader.tokens.child(&mut after) {
            reader.tokens.stop("bad-xml", tag.offset, "there is a second root element".to_owned());
        }
        reader.stray_text(after.trim_matches(['\0', '\u{1a}']), self.length);
        let settled = reader.ids.settle();
        reader.link_inverses(&settled);
        reader.report_unknown_ids();
        drop(reader.ids);

        let mut part21 = beginning.to_vec();
        let mut places = vec![(0, self.offset)];
        reader.records.print(&settled, workers, &mut part21, &mut places)?;
        let Tokens { findings, damage, first_loss, .. } = reader.tokens;
        Ok(Document { part21, places, findings, damage, first_loss })
    }
}
