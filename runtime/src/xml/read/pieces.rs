//! Reads a long run of instances on several threads.
//!
//! Where pieces begin is guessed. One is kept only if the text before it ends exactly there, and it
//! reads whole; any other stretch is read in turn. So the result is that of one thread.

use super::Reader;
use crate::store::Workers;
use std::ops::Range;

const BYTES_PER_PIECE: usize = 256 << 10;

/// How many pieces are held at once, for each thread.
const PIECES_AT_ONCE: usize = 32;

/// No longer start tag is taken for the beginning of a piece.
const LONGEST_TAG: usize = 4096;

impl<'t> Reader<'t> {
    /// As `population`.
    pub(super) fn population_on(&mut self, workers: &Workers) {
        let pieces = if workers.count() > 1 { self.guess_pieces() } else { Vec::new() };
        for batch in pieces.chunks(PIECES_AT_ONCE * workers.count()) {
            if !self.read_up_to(batch[0].start) {
                return;
            }
            let read = workers.map_deep(batch.len(), |job| self.read_apart(batch[job].clone()));
            for (piece, reader) in batch.iter().zip(read) {
                if !self.read_up_to(piece.start) {
                    return;
                }
                let is_next = self.tokens.position() == Some(piece.start);
                if let Some(later) =
                    reader.filter(|later| is_next && !self.ids.clashes_with(&later.ids))
                {
                    self.append(later);
                }
            }
        }
        self.population();
    }

    /// Returns false if the population ends first, or if reading has stopped at a syntax error,
    /// even one that ends exactly at `offset`.
    fn read_up_to(&mut self, offset: usize) -> bool {
        while self.tokens.position().is_none_or(|position| position < offset) {
            if !self.next_of_population() {
                return false;
            }
        }
        self.tokens.damage.is_none()
    }

    fn read_apart(&self, piece: Range<usize>) -> Option<Self> {
        let end = piece.end;
        if self.tokens.position().is_some_and(|position| position > piece.start) {
            return None;
        }
        let mut reader = Self::new(self.tokens.for_piece(piece), self.schema, self.is_old_layout);
        reader.read_up_to(end).then_some(reader)
    }

    fn append(&mut self, later: Self) {
        self.ids.append(later.ids, self.records.list.len());
        self.records.append(later.records);
        self.links.extend(later.links);
        self.tokens.go_on_after(later.tokens);
    }

    /// Instances at the top are likely to be indented as the first is.
    fn guess_pieces(&self) -> Vec<Range<usize>> {
        let text = self.tokens.text;
        let Some(first) = self.tokens.pending_offset() else { return Vec::new() };
        let space = &text[text[..first].trim_ascii_end().len()..=first];
        let lead = memchr::memmem::Finder::new(&space[space.rfind('\n').unwrap_or(0)..]);
        let guess = |from: usize| {
            let stretch = &text.as_bytes()[from..text.len().min(from + BYTES_PER_PIECE)];
            let tags = lead.find_iter(stretch).map(|place| from + place + lead.needle().len());
            let tag = tags.take(1000).find(|tag| self.seems_an_instance(&text[*tag..]))?;
            Some(text[..tag - 1].trim_ascii_end().len())
        };
        let starts =
            (first + BYTES_PER_PIECE..text.len()).step_by(BYTES_PER_PIECE).filter_map(guess);
        starts.collect::<Vec<_>>().array_windows().map(|[start, end]| *start..*end).collect()
    }

    /// `rest` follows a `<`.
    fn seems_an_instance(&self, rest: &str) -> bool {
        let near = &rest[..rest.floor_char_boundary(LONGEST_TAG)];
        let tag = near.split_once('>').map_or(near, |(tag, _)| tag);
        let name = tag.split([' ', '/']).next().unwrap_or_default();
        self.entity(crate::xml::tokens::local(name)).is_some() && !tag.contains("ref=")
    }
}
