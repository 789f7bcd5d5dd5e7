//! The XML that a model was read from. The store has the model as Part 21 text, made from it.

use super::Utf16;
use super::lines::Lines;
use crate::diagnostic::Finding;
use std::sync::OnceLock;

pub(crate) struct XmlSource {
    /// In UTF-8.
    pub text: String,
    /// What was decoded to that, if the two differ.
    pub bytes: Option<Vec<u8>>,
    pub utf16: Option<Utf16>,
    /// Where each record is in the Part 21 text and in the XML, in order.
    pub places: Vec<(usize, usize)>,
    /// An offset past this is one in the XML, plus this.
    pub part21_length: usize,
    /// The first finding of something that is in no instance.
    pub first_loss: Option<Finding>,
    pub lines: OnceLock<Lines>,
}

impl XmlSource {
    pub fn offset(&self, offset: usize) -> usize {
        offset.checked_sub(self.part21_length).unwrap_or_else(|| {
            let after = self.places.partition_point(|(start, _)| *start <= offset);
            self.places[after.saturating_sub(1)].1
        })
    }

    pub fn position(&self, offset: usize) -> (u64, u64) {
        let text = self.text.as_bytes();
        self.lines.get_or_init(|| Lines::new(text)).position(text, self.offset(offset))
    }
}
