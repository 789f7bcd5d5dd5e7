//! Ids and references, which may lead forward. `i12` is `#12`. Any other instance has a provisional
//! number until the end of the file, and then one after the highest of those.

use super::defined::Defined;
use super::{MAX_NUMBER, Reader};
use crate::diagnostic::excerpt;
use crate::order::Order;
use crate::schema::Shape;
use crate::value::{Id, NO_ROW, Value};
use crate::xml::tokens::Tag;
use foldhash::HashMap;
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

/// A provisional number is this, plus the offset of the tag where the instance is first met.
const PROVISIONAL: u64 = 1 << 63;

#[derive(Default)]
pub(super) struct Ids {
    defined: Defined,
    by_name: HashMap<Box<str>, u64>,
    /// Each provisional number, in order, and the first that stands for the same instance.
    provisional: Vec<(u64, u64)>,
    highest: u64,
}

/// Each provisional number, in order, and what it becomes.
pub(super) struct Settled(Vec<(u64, u64)>);

impl Ids {
    fn number(&mut self, id: Option<&str>, offset: usize) -> u64 {
        let digits = id
            .and_then(|id| id.strip_prefix('i'))
            .filter(|digits| digits.starts_with(|first| matches!(first, '1'..='9')));
        if let Some(number @ ..MAX_NUMBER) = digits.and_then(|digits| digits.parse().ok()) {
            self.highest = self.highest.max(number);
            return number;
        }
        if let Some(&known) = id.and_then(|id| self.by_name.get(id)) {
            return known;
        }
        let number = PROVISIONAL + offset as u64;
        self.by_name.extend(id.map(|id| (id.into(), number)));
        self.provisional.push((number, number));
        number
    }

    fn first(&self, number: u64) -> u64 {
        looked_up(&self.provisional, number)
    }

    pub fn record(&self, number: u64) -> Option<usize> {
        self.defined.record(self.first(number))
    }

    /// Whether both define one instance.
    pub fn clashes_with(&self, later: &Self) -> bool {
        let is_defined_twice = |name: &str, number: &u64| {
            later.defined.has(*number)
                && self.by_name.get(name).is_some_and(|first| self.defined.has(*first))
        };
        later.defined.iter().any(|(number, _)| self.defined.has(number))
            || later.by_name.iter().any(|(name, number)| is_defined_twice(name, number))
    }

    /// `later` was read from the text that follows, and its records come after `shift` others.
    pub fn append(&mut self, mut later: Self, shift: usize) {
        for (name, number) in std::mem::take(&mut later.by_name) {
            let place = later.provisional.partition_point(|(other, _)| *other < number);
            later.provisional[place].1 = *self.by_name.entry(name).or_insert(number);
        }
        for (number, record) in later.defined.iter() {
            self.defined.add(later.first(number), record + shift);
        }
        self.provisional.extend(later.provisional);
        self.highest = self.highest.max(later.highest);
    }

    pub fn settle(&self) -> Settled {
        let mut settled = Vec::with_capacity(self.provisional.len());
        let mut highest = self.highest;
        for &(number, first) in &self.provisional {
            highest += u64::from(number == first);
            settled
                .push((number, if number == first { highest } else { looked_up(&settled, first) }));
        }
        Settled(settled)
    }
}

impl Settled {
    pub fn number(&self, number: u64) -> u64 {
        looked_up(&self.0, number)
    }

    /// Adds a value's text to `out`, with the final numbers.
    pub fn copy(&self, text: &[u8], out: &mut Vec<u8>) {
        let mut copied = 0;
        if !self.0.is_empty() {
            for (number, digits) in references(text) {
                out.extend(&text[copied..digits.start]);
                out.extend(itoa::Buffer::new().format(self.number(number)).as_bytes());
                copied = digits.end;
            }
        }
        out.extend(&text[copied..]);
    }
}

fn looked_up(pairs: &[(u64, u64)], number: u64) -> u64 {
    match number {
        ..PROVISIONAL => number,
        _ => pairs[pairs.partition_point(|(other, _)| *other < number)].1,
    }
}

fn reference_to(number: u64) -> Value {
    Value::Reference(Id::new(0, NO_ROW, number))
}

impl<'t> Reader<'t> {
    /// Reads the element if it is a reference. An address is only a name, and is never opened.
    pub(super) fn reference(&mut self, tag: &Tag<'t>) -> Option<Value> {
        let id = tag.get("ref").or_else(|| tag.get("href"))?.trim();
        let number = self.ids.number(Some(id.strip_prefix('#').unwrap_or(id)), tag.offset);
        if self.tokens.skip() || tag.has_data() {
            let message = format!("this refers to `{}`, so what is in it is left out", excerpt(id));
            self.tokens.warn("reference-content", tag.offset, message);
        }
        Some(reference_to(number))
    }

    /// Returns the place of a new record, and a reference to it.
    pub(super) fn define(
        &mut self,
        tag: &Tag<'t>,
        shape: Cow<'static, Arc<Shape>>,
    ) -> (usize, Value) {
        let id = tag.get("id").map(str::trim);
        let mut number = self.ids.number(id, tag.offset);
        if self.ids.defined.has(number) {
            let message = format!(
                "an earlier instance has the id `{}`, and references lead to that",
                excerpt(id.unwrap_or_default())
            );
            self.tokens.error("duplicate-id", tag.offset, message);
            number = self.ids.number(None, tag.offset);
        }
        let record = self.records.add(number, tag.offset, shape);
        self.ids.defined.add(number, record);
        (record, reference_to(number))
    }

    /// A number that leads nowhere is the validator's to report, as in Part 21.
    pub(super) fn report_unknown_ids(&mut self) {
        let named = self.ids.by_name.iter();
        let mut unknown: Vec<_> =
            named.filter(|(_, number)| !self.ids.defined.has(**number)).collect();
        unknown.order_by_key(|(_, number)| **number);
        for (id, number) in unknown {
            let message = format!("no instance has the id `{}`", excerpt(id));
            self.tokens.warn("unknown-id", (number - PROVISIONAL) as usize, message);
        }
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
