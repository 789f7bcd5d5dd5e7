//! Ids and references, which may lead forward, and so are settled at the end.

use super::instance::is_data;
use super::{Link, MAX_NUMBER, Reader, Record, Symbol};
use crate::diagnostic::excerpt;
use crate::schema::Shape;
use crate::value::{Id, NO_ROW, Value};
use crate::xml::tokens::Tag;
use foldhash::{HashMap, HashSet};
use std::sync::Arc;

fn reference_to(number: u64) -> Value {
    Value::Reference(Id::new(0, NO_ROW, number))
}

impl<'t> Reader<'t> {
    fn symbol(&mut self, id: Option<&str>, offset: usize) -> usize {
        if let Some(&known) = id.and_then(|id| self.by_id.get(id)) {
            return known;
        }
        let digits = id
            .and_then(|id| id.strip_prefix('i'))
            .filter(|digits| digits.starts_with(|first| matches!(first, '1'..='9')));
        let number =
            digits.and_then(|digits| digits.parse().ok()).filter(|number| *number < MAX_NUMBER);
        self.by_id.extend(id.map(|id| (id.into(), self.symbols.len())));
        self.symbols.push(Symbol { record: None, number, first_use: offset });
        self.symbols.len() - 1
    }

    /// Reads the element if it is a reference. An address is only a name, and is never opened.
    pub(super) fn reference(&mut self, tag: &Tag<'t>) -> Option<Value> {
        let id = tag.get("ref").or(tag.get("href"))?.trim();
        let symbol = self.symbol(Some(id.strip_prefix('#').unwrap_or(id)), tag.offset);
        if self.tokens.skip() || tag.attributes.iter().any(|(name, _)| is_data(name)) {
            let message = format!("this refers to `{}`, so what is in it is left out", excerpt(id));
            self.tokens.warn("reference-content", tag.offset, message);
        }
        Some(reference_to(symbol as u64))
    }

    /// Returns the place of a new record, and a reference to it.
    pub(super) fn define(&mut self, tag: &Tag<'t>, shape: Arc<Shape>) -> (usize, Value) {
        let id = tag.get("id").map(str::trim);
        let mut symbol = self.symbol(id, tag.offset);
        if self.symbols[symbol].record.is_some() {
            let message = format!(
                "an earlier instance has the id `{}`, and references lead to that",
                excerpt(id.unwrap_or_default())
            );
            self.tokens.error("duplicate-id", tag.offset, message);
            symbol = self.symbol(None, tag.offset);
        }
        let record = self.records.len();
        self.symbols[symbol].record = Some(record);
        self.records.push(Record {
            number: symbol as u64,
            offset: tag.offset,
            shape,
            values: Vec::new(),
        });
        (record, reference_to(symbol as u64))
    }

    /// Puts each owner in its member's forward attribute, once.
    pub(super) fn link_inverses(&mut self) {
        let mut listed: HashMap<(usize, usize), HashSet<u64>> = HashMap::default();
        for Link { owner, inverse, member, offset } in std::mem::take(&mut self.links) {
            let forward = inverse.inverse_of().unwrap_or(inverse);
            let place = self.symbols[member].record.and_then(|record| {
                let slot = self.records[record].shape.member(forward)?.slot? as usize;
                Some((record, slot)).filter(|_| slot < self.records[record].values.len())
            });
            let Some((record, slot)) = place else {
                let message = format!(
                    "what is in {} is no {} of this file",
                    inverse.name(),
                    forward.entity().name()
                );
                self.tokens.lose("bad-inverse", offset, message);
                continue;
            };

            let owner = owner as u64;
            let value = &mut self.records[record].values[slot];
            if *value == Value::Unset && forward.ty().aggregate().is_some() {
                *value = Value::List(Vec::new());
            }
            let numbers_in = |value: &Value| {
                value
                    .leaves()
                    .filter_map(|leaf| match leaf {
                        Value::Reference(id) => Some(id.number()),
                        _ => None,
                    })
                    .collect::<HashSet<u64>>()
            };
            match value {
                Value::Unset => *value = reference_to(owner),
                Value::Derived => {}
                _ if *value == reference_to(owner) => {}
                _ if !listed
                    .entry((record, slot))
                    .or_insert_with(|| numbers_in(value))
                    .insert(owner) => {}
                Value::List(members) => members.push(reference_to(owner)),
                _ => {
                    let message = format!(
                        "what is in {} has another {} already",
                        inverse.name(),
                        forward.name()
                    );
                    self.tokens.lose("bad-inverse", offset, message);
                }
            }
        }
    }

    /// `i12` is `#12`. The others come after the highest of those.
    pub(super) fn assign_numbers(&mut self) {
        let mut undefined: Vec<_> = self
            .by_id
            .iter()
            .filter(|(_, symbol)| self.symbols[**symbol].record.is_none())
            .collect();
        undefined.sort_by_key(|(_, symbol)| **symbol);
        for (id, &symbol) in
            undefined.into_iter().filter(|(_, symbol)| self.symbols[**symbol].number.is_none())
        {
            self.tokens.warn(
                "unknown-id",
                self.symbols[symbol].first_use,
                format!("no instance has the id `{}`", excerpt(id)),
            );
        }

        let mut highest = self.symbols.iter().filter_map(|symbol| symbol.number).max().unwrap_or(0);
        let mut next = || {
            highest += 1;
            highest
        };
        let numbers: Vec<u64> =
            self.symbols.iter().map(|symbol| symbol.number.unwrap_or_else(&mut next)).collect();
        for record in &mut self.records {
            record.number = numbers[record.number as usize];
            for value in &mut record.values {
                renumber(value, &numbers);
            }
        }
    }
}

fn renumber(value: &mut Value, numbers: &[u64]) {
    match value {
        Value::Reference(id) => *value = reference_to(numbers[id.number() as usize]),
        Value::Typed(_, inner) => renumber(inner, numbers),
        Value::List(elements) => {
            for element in elements {
                renumber(element, numbers);
            }
        }
        _ => {}
    }
}
