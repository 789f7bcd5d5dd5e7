//! The instances that have been read, with their values as Part 21 text, which is compact.

use crate::diagnostic::{Error, Result};
use crate::part21::{encode, encode_record};
use crate::schema::Shape;
use crate::value::Value;
use std::borrow::Cow;
use std::convert::Infallible;
use std::ops::Range;
use std::sync::Arc;

/// Follows each value. No value's text has it.
const END: u8 = 0;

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
        copy_value: impl Fn(&[u8], &mut Vec<u8>),
        out: &mut Vec<u8>,
        places: &mut Vec<(usize, usize)>,
    ) -> Result<()> {
        if let Some(error) = self.error {
            return Err(error);
        }
        places.reserve_exact(self.list.len());
        let mut values = Vec::new();
        for record in &self.list {
            out.push(b'\n');
            places.push((out.len(), record.offset));
            values.clear();
            values.extend(self.values_of(record));
            let Ok(()) =
                encode_record(record.number, &record.shape, record.count, out, |slot, out| {
                    copy_value(values[slot], out);
                    Ok::<_, Infallible>(())
                });
        }
        Ok(())
    }
}

/// The number of each reference in a value's text, and where its digits are.
pub(super) fn references(text: &[u8]) -> impl Iterator<Item = (u64, Range<usize>)> {
    let mut is_in_a_string = false;
    text.iter().enumerate().filter_map(move |(place, byte)| {
        is_in_a_string ^= *byte == b'\'';
        if is_in_a_string || *byte != b'#' {
            return None;
        }
        let digits = text[place + 1..].iter().take_while(|digit| digit.is_ascii_digit());
        let number = digits.clone().fold(0, |sum, digit| sum * 10 + u64::from(digit - b'0'));
        Some((number, place + 1..place + 1 + digits.count()))
    })
}
