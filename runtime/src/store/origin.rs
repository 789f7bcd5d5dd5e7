//! What is kept of the file that a model was read from.

use super::cell::Cell;
use super::lines::Lines;
use super::{Header, Packaging, Segment, Workers, XmlSource};
use crate::diagnostic::Finding;
use encoding_rs::Encoding;
use foldhash::HashSet;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// The file as it was read. Edits never change it.
#[derive(Clone, Default)]
pub(crate) struct Origin {
    /// Unpacked, and turned to UTF-8 if it was UTF-16.
    pub text: Arc<Vec<u8>>,
    pub packaging: Packaging,
    pub xml: Option<Arc<XmlSource>>,
    pub encoding: Option<&'static Encoding>,
    /// Whether the file, and not the program, decided the schema.
    pub had_a_choice_of_schema: bool,
    pub header: Header,
    pub header_values: Segment,
    pub header_records: Vec<(String, u32, RecordLayout)>,
    /// Where the `ENDSEC` of the header is.
    pub header_end: usize,
    pub data_sections: Vec<DataSection>,
    /// Each from its keyword to its `ENDSEC;`.
    pub kept_sections: Vec<(KeptSort, Range<usize>)>,
    /// Where one more section would go.
    pub sections_end: usize,
    /// What follows the closing keyword, if it is more than blanks, comments and signatures.
    pub trailer: Range<usize>,
    /// Numbers that a REFERENCE section defines.
    pub external: HashSet<u64>,
    /// Those that it defines as values, with `@`.
    pub external_values: HashSet<u64>,
    /// Numbers that own a `&SCOPE` or are exported from one, and so stand outside their records too.
    pub scoped: HashSet<u64>,
    /// Numbers that an ANCHOR section refers to.
    pub anchored: HashSet<u64>,
    /// How many rows and segments came from the file.
    pub rows: u32,
    pub segments: u32,
    pub diagnostics: Vec<Finding>,
    /// The first error that cost a record.
    pub first_damage: Option<Finding>,
    pub lines: OnceLock<Lines>,
}

#[derive(Clone)]
pub(crate) struct DataSection {
    /// The name and schema of an edition 2 section, with their parentheses.
    pub parameters: Range<usize>,
    /// The same, as a list.
    pub parameter_values: Option<(Segment, Cell)>,
    pub rows: Range<u32>,
    /// Where new records go.
    pub end: usize,
}

/// The sections of edition 3, which are kept as text. This is their order in a file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum KeptSort {
    Anchor,
    Reference,
    Signature,
}

/// Where the pieces of a record are in its text.
#[derive(Clone, Default)]
pub(crate) struct RecordLayout {
    pub start: usize,
    pub values: Vec<Range<usize>>,
    /// The last `)`.
    pub close: usize,
    /// After the `;`, if there is one.
    pub end: usize,
}

impl Origin {
    /// Line and column.
    pub fn position(&self, offset: usize) -> (u64, u64) {
        match &self.xml {
            Some(xml) => xml.position(offset),
            None => self.lines.get_or_init(|| Lines::new(&self.text)).position(&self.text, offset),
        }
    }

    /// Does on all threads what the first call of `position` would do on one.
    pub fn count_lines(&self, workers: &Workers) {
        if self.xml.is_none() {
            self.lines.get_or_init(|| Lines::counted_by(&self.text, &workers.quiet()));
        }
    }

    /// What sorts as offsets do in the file itself.
    pub fn order(&self, offset: usize) -> usize {
        self.xml.as_ref().map_or(offset, |xml| xml.offset(offset))
    }

    pub fn kept(&self, sort: KeptSort) -> impl Iterator<Item = &[u8]> {
        let sections = self.kept_sections.iter().filter(move |(kind, _)| *kind == sort);
        sections.map(|(_, range)| &self.text[range.clone()])
    }

    pub fn record_damage(&mut self, finding: Finding) {
        self.first_damage.get_or_insert_with(|| finding.clone());
        self.diagnostics.push(finding);
    }

    pub fn locate(&self, finding: &mut Finding) {
        finding.position = finding.offset.map(|offset| self.position(offset));
    }

    /// The first line end in the file, which new records get too.
    pub fn line_end(&self) -> &'static [u8] {
        match memchr::memchr2(b'\r', b'\n', &self.text).map(|at| &self.text[at..]) {
            Some([b'\r', b'\n', ..]) => b"\r\n",
            Some([b'\r', ..]) => b"\r",
            _ => b"\n",
        }
    }
}

/// For counting, among text that was not read and that was cut at each `;`.
pub(crate) fn looks_like_a_record(piece: &[u8]) -> bool {
    let starts_as_one = matches!(piece.trim_ascii_start(), [b'#' | b'0'..=b'9', ..]);
    starts_as_one && piece.contains(&b'=')
}
