//! The instances that have been read, with their values as Part 21 text, which is compact.

use super::ids::Settled;
use crate::diagnostic::{Error, Result};
use crate::part21::{encode, encode_record};
use crate::schema::Shape;
use crate::store::Workers;
use crate::value::Value;
use std::borrow::Cow;
use std::convert::Infallible;
use std::sync::Arc;

/// Follows each value. No value's text has it.
const END: u8 = 0;

const RECORDS_PER_JOB: usize = 8192;

/// How many jobs' text is held at once, for each thread.
const JOBS_AT_ONCE: usize = 8;

pub(super) struct Record {
    /// Until the end of the file, this and the references in its values may be provisional.
    pub number: u64,
    pub offset: usize,
    /// Borrowed where it can be, since threads would contend for the count.
    pub shape: Cow<'static, Arc<Shape>>,
    start: usize,
    pub count: usize,
}

#[derive(Default)]
pub(super) struct Records {
    pub list: Vec<Record>,
    values: Vec<u8>,
    /// Of the first value that Part 21 cannot hold.
    error: Option<Error>,
}

impl Records {
    /// Returns the place of a new record, which has no values yet.
    pub fn add(&mut self, number: u64, offset: usize, shape: Cow<'static, Arc<Shape>>) -> usize {
        self.list.push(Record { number, offset, shape, start: 0, count: 0 });
        self.list.len() - 1
    }

    pub fn fill(&mut self, record: usize, values: &[Value]) {
        self.list[record].start = self.values.len();
        self.list[record].count = values.len();
        for value in values {
            if let Err(error) = encode(value, 0, &mut self.values) {
                self.error.get_or_insert(error);
            }
            self.values.push(END);
        }
    }

    pub fn value(&self, record: usize, slot: usize) -> &[u8] {
        self.values_of(&self.list[record]).nth(slot).unwrap_or_default()
    }

    pub fn replace(&mut self, record: usize, slot: usize, text: &[u8]) {
        let mut values: Vec<_> = self.values_of(&self.list[record]).collect();
        values[slot] = text;
        let joined = values.join(&END);
        self.list[record].start = self.values.len();
        self.values.extend(joined);
        self.values.push(END);
    }

    fn values_of(&self, record: &Record) -> impl Iterator<Item = &[u8]> {
        self.values[record.start..].split(|byte| *byte == END).take(record.count)
    }

    pub fn append(&mut self, later: Self) {
        let shift = self.values.len();
        let moved = |record: Record| Record { start: record.start + shift, ..record };
        self.list.extend(later.list.into_iter().map(moved));
        self.values.extend(later.values);
        self.error = self.error.take().or(later.error);
    }

    /// Adds a line to `out` for each, and to `places` where it is there and in the XML.
    pub fn print(
        self,
        settled: &Settled,
        workers: &Workers,
        out: &mut Vec<u8>,
        places: &mut Vec<(usize, usize)>,
    ) -> Result<()> {
        if let Some(error) = self.error {
            return Err(error);
        }
        places.reserve_exact(self.list.len());
        let runs: Vec<_> = self.list.chunks(RECORDS_PER_JOB).collect();
        for batch in runs.chunks(JOBS_AT_ONCE * workers.count()) {
            let printed = workers.map(batch.len(), |job| self.lines(batch[job], settled));
            for (run, (text, starts)) in batch.iter().zip(printed) {
                let offsets = run.iter().map(|record| record.offset);
                places.extend(starts.iter().map(|start| out.len() + start).zip(offsets));
                out.extend(text);
            }
        }
        Ok(())
    }

    /// Their text, and where each begins in it.
    fn lines(&self, run: &[Record], settled: &Settled) -> (Vec<u8>, Vec<usize>) {
        let mut text = Vec::new();
        let mut starts = Vec::with_capacity(run.len());
        let mut values = Vec::new();
        for record in run {
            text.push(b'\n');
            starts.push(text.len());
            values.clear();
            values.extend(self.values_of(record));
            let number = settled.number(record.number);
            let Ok(()) =
                encode_record(number, &record.shape, record.count, &mut text, |slot, out| {
                    settled.copy(values[slot], out);
                    Ok::<_, Infallible>(())
                });
        }
        (text, starts)
    }
}
