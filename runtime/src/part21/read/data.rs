//! The records of DATA sections, read in chunks on all threads.
//!
//! A chunk is guessed to begin at something that looks like a record, which may really be inside
//! a string or a comment. So a guessed chunk is used only when the text before it has been read
//! and ended exactly there. Otherwise that stretch is read again, from where the reader truly is.

use super::departure::Departures;
use super::record::{Keyword, next_record_start};
use super::recover::Damage;
use super::scanner::{Fault, Scanner};
use crate::diagnostic::{Error, ErrorKind, Finding, FindingKind, Result};
use crate::order::Order;
use crate::schema::Form;
use crate::store::{AnyModel, COMPUTED, Row, Segment};
use foldhash::HashMap;
use std::collections::VecDeque;

const CHUNK: usize = if cfg!(fuzzing) { 64 } else { 1 << 20 };

/// A segment is closed past this many bytes, so that offsets within it stay small.
const MAX_SEGMENT_BYTES: usize = 256 << 20;

/// After this many unreadable records the file is refused even by lenient opening.
const MAX_DAMAGED_RECORDS: usize = 100_000;

/// How a DATA section ended.
#[derive(Clone, Copy)]
pub(super) struct SectionEnd {
    /// Where new records go.
    pub records_end: usize,
    /// After `ENDSEC;`. `None` if the file ended first.
    pub next: Option<usize>,
}

#[derive(Default)]
struct Chunk {
    segment: Segment,
    /// Each record and its shape: an entity's index or, counting on from those, one of `odd_shapes`.
    records: Vec<(u32, u32)>,
    odd_shapes: HashMap<Form, u32>,
    notes: Vec<Finding>,
    departures: Departures,
    damage: Vec<Damage>,
    /// The owners of scopes, and what they export.
    scoped: Vec<u64>,
    highest_number: u64,
    /// After the last whole record.
    records_end: Option<usize>,
    end: usize,
    section_end: Option<usize>,
    closed: bool,
}

pub(super) struct DataReader {
    /// Where each guessed chunk begins, and what it held if it read cleanly.
    guesses: VecDeque<(usize, Option<Chunk>)>,
    damaged_records: usize,
    /// The numbers of the scopes that are open.
    scopes: Vec<u64>,
    pub departures: Departures,
}

impl DataReader {
    /// Reads ahead from the first record of the first section to the end of the file.
    pub fn new(model: &mut AnyModel, start: usize) -> Self {
        let text = &model.origin.text;
        let guess = |from: usize| next_record_start(&text[..text.len().min(from + CHUNK)], from);
        let mut starts = vec![start];
        starts.extend((start + CHUNK..text.len()).step_by(CHUNK).filter_map(guess));
        let chunks = model.workers.map(starts.len(), |index| {
            let end = starts.get(index + 1).copied().unwrap_or(text.len());
            Some(Chunk::read(model, starts[index], end, None))
                .filter(|chunk| chunk.damage.is_empty())
        });
        model.rows.reserve(chunks.iter().flatten().map(|chunk| chunk.records.len()).sum());
        let guesses = starts.into_iter().zip(chunks).collect();
        Self { guesses, damaged_records: 0, scopes: Vec::new(), departures: Departures::default() }
    }

    pub fn section(&mut self, model: &mut AnyModel, mut at: usize) -> Result<SectionEnd> {
        let mut records_end = at;
        loop {
            while self.guesses.pop_front_if(|(start, _)| *start < at).is_some() {}
            let guessed =
                self.guesses.pop_front_if(|(start, _)| *start == at).and_then(|(_, chunk)| chunk);
            let stop = self.guesses.front().map_or(model.origin.text.len(), |(start, _)| *start);
            let chunk =
                guessed.unwrap_or_else(|| Chunk::read(model, at, stop, Some(&mut self.scopes)));
            let section_end = chunk.section_end;
            let closed = chunk.closed;
            at = chunk.end;
            records_end = chunk.records_end.unwrap_or(records_end);
            self.append(model, chunk)?;
            if section_end.is_some() || at == model.origin.text.len() {
                for number in std::mem::take(&mut self.scopes) {
                    let message = "the `&SCOPE` of this instance is never ended";
                    let finding = Finding::error(FindingKind::Syntax, "bad-record", message);
                    model
                        .origin
                        .record_damage(Finding { instance: Some(number), ..finding.at(at) });
                }
                let records_end = section_end.unwrap_or(records_end);
                return Ok(SectionEnd { records_end, next: closed.then_some(at) });
            }
        }
    }

    fn append(&mut self, model: &mut AnyModel, mut chunk: Chunk) -> Result<()> {
        let refuse = |message: String| Err(Error::new(ErrorKind::Limit, message));
        self.damaged_records += chunk.damage.len();
        for damage in chunk.damage {
            let finding = damage.into_finding(&model.origin);
            model.origin.record_damage(finding);
        }

        if self.damaged_records > MAX_DAMAGED_RECORDS {
            let first = model.damage().map(|error| error.to_string()).unwrap_or_default();
            return refuse(format!(
                "more than the limit of {MAX_DAMAGED_RECORDS} records cannot be read; the first is at {first}"
            ));
        }

        if model.rows.len() + chunk.records.len() >= COMPUTED as usize {
            return refuse(format!("the file has more than the limit of {COMPUTED} instances"));
        }
        let entities = model.schema.entities().len() as u32;
        let mut odd: Vec<_> = chunk.odd_shapes.iter().collect();
        odd.order_by_key(|(_, index)| **index);

        let odd: Vec<u32> =
            odd.into_iter().map(|(key, _)| model.shapes.use_odd(key)).collect::<Result<_>>()?;
        let segment = model.segments.len() as u32;
        model.rows.extend(chunk.records.iter().map(|&(record, mut shape)| {
            match shape.checked_sub(entities) {
                Some(index) => shape = odd[index as usize],
                None => model.shapes.use_simple(shape),
            }
            Row { segment, record, shape }
        }));
        model.segments.push(chunk.segment);
        model.origin.diagnostics.append(&mut chunk.notes);
        self.departures.append(chunk.departures);
        model.origin.scoped.extend(chunk.scoped);
        model.highest_number = model.highest_number.max(chunk.highest_number);
        Ok(())
    }
}

impl Chunk {
    /// Reads the records that begin before `stop`. A guess sees no text past `stop`, and gives up
    /// at its first fault, so a wrong one costs no more than its own length. Only a guess does
    /// not know which `scopes` are open, so for it the start or end of one is a fault too.
    fn read(
        model: &AnyModel,
        start: usize,
        stop: usize,
        mut scopes: Option<&mut Vec<u64>>,
    ) -> Self {
        let is_guess = scopes.is_none();
        let names = &model.schema.index().names;
        let mut scanner = Scanner::new(&model.origin.text, start, names, model.origin.encoding);
        let mut chunk = Self::default();
        if is_guess {
            scanner.input = &scanner.input[..stop];
            scanner.segment.cells.reserve((stop - start).min(CHUNK) / 7);
            chunk.records.reserve((stop - start).min(CHUNK) / 48);
        }

        scanner.skip();
        scanner.segment.base = scanner.at;
        loop {
            let first = scanner.skip();
            let record_start = scanner.at;
            let gives_up = chunk.damage.len() > if is_guess { 0 } else { MAX_DAMAGED_RECORDS };
            if record_start >= stop
                || record_start - scanner.segment.base > MAX_SEGMENT_BYTES
                || gives_up
            {
                break;
            }
            if first != b'#' && chunk.end_section(&mut scanner) {
                break;
            }
            match scanner.record(None, drop) {
                Ok((record, keyword)) => chunk.keep(&mut scanner, record, keyword),
                Err(fault) => {
                    chunk.odd_record(&mut scanner, record_start, fault, scopes.as_deref_mut())
                }
            }
        }
        scanner.segment.cells.shrink_to_fit();
        let Scanner { segment, notes, departures, highest_number, at: end, .. } = scanner;
        Self { segment, notes, departures, highest_number, end, ..chunk }
    }

    #[inline(always)]
    fn keep(&mut self, scanner: &mut Scanner<'_>, record: u32, keyword: Keyword) {
        let shape = match keyword {
            Keyword::Entity(entity) => entity.into(),
            Keyword::Odd(key) => {
                let next = scanner.names.entity_count() + self.odd_shapes.len() as u32;
                *self.odd_shapes.entry(key).or_insert(next)
            }
        };
        self.records.push((record, shape));
        let end = scanner.at;
        match scanner.expect(b';', &"`;` at the end of the record") {
            Ok(()) => self.records_end = Some(scanner.at),
            Err(fault) => {
                let instance = Some(scanner.segment.number(record));
                self.damage.push(Finding { instance, ..scanner.explain(fault).at(end) }.into());
            }
        }
    }

    #[cold]
    fn end_section(&mut self, scanner: &mut Scanner<'_>) -> bool {
        let start = scanner.at;
        if scanner.eat_word("ENDSEC") {
            if let Err(fault) = scanner.end_word() {
                self.damage.push(scanner.explain(fault).into());
            }
        } else if scanner.eat_word("END-ISO-10303-21") {
            scanner.at = start;
            self.damage.push(scanner.explain(Fault::Expected(&"`ENDSEC`")).into());
        } else {
            return false;
        }
        self.section_end = Some(start);
        self.closed = true;
        true
    }

    /// The record at `start` is the start or the end of a scope, or else is damaged.
    #[cold]
    fn odd_record(
        &mut self,
        scanner: &mut Scanner<'_>,
        start: usize,
        mut fault: Fault,
        scopes: Option<&mut Vec<u64>>,
    ) {
        if let Some(scopes) = scopes {
            if let Some(number) = scanner.open_scope(start) {
                return scopes.push(number);
            }
            if scanner.at == start && !scopes.is_empty() && scanner.eat_word("ENDSCOPE") {
                let Err(scope_error) = self.end_scope(scanner, scopes.pop()) else { return };
                fault = scope_error;
            }
        }
        self.damage.push(scanner.recover(start, fault));
    }

    fn end_scope(&mut self, scanner: &mut Scanner<'_>, owner: Option<u64>) -> Result<(), Fault> {
        self.scoped.extend(scanner.exports()?);
        self.scoped.extend(owner);
        scanner.skip();
        let (record, keyword) = scanner.record(owner, drop)?;
        self.keep(scanner, record, keyword);
        Ok(())
    }
}
