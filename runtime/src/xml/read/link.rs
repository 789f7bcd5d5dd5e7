//! Inverses, whose members get their owners once all of the file is read.

use super::Reader;
use super::ids::{Settled, references};
use crate::schema::Attribute;
use foldhash::{HashMap, HashSet};

/// A member of an inverse, whose forward attribute is to have the owner.
pub(super) struct Link {
    pub owner: u64,
    pub inverse: &'static Attribute,
    pub member: u64,
    pub offset: usize,
}

/// The value of a forward attribute, as text.
struct Forward {
    text: Vec<u8>,
    owners: HashSet<u64>,
}

impl Forward {
    /// Returns whether there was room for it.
    fn add(&mut self, owner: u64, is_an_aggregate: bool) -> bool {
        match &self.text[..] {
            _ if !self.owners.insert(owner) => {}
            b"*" => {}
            b"$" if !is_an_aggregate => self.text = format!("#{owner}").into(),
            b"$" | b"()" => self.text = format!("(#{owner})").into(),
            [b'(', ..] => {
                self.text.pop();
                self.text.extend(format!(",#{owner})").as_bytes());
            }
            _ => return false,
        }
        true
    }
}

impl Reader<'_> {
    /// Puts each owner in its member's forward attribute, once.
    pub(super) fn link_inverses(&mut self, settled: &Settled) {
        let mut forwards: HashMap<(usize, usize), Forward> = HashMap::default();
        for Link { owner, inverse, member, offset } in std::mem::take(&mut self.links) {
            let forward = inverse.inverse_of().unwrap_or(inverse);
            let place = self.ids.record(member).and_then(|place| {
                let record = &self.records.list[place];
                let slot = record.shape.member(forward)?.slot? as usize;
                (slot < record.count).then_some((place, slot))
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

            let value = forwards.entry((record, slot)).or_insert_with(|| {
                let mut text = Vec::new();
                settled.copy(self.records.value(record, slot), &mut text);
                Forward { owners: references(&text).map(|(number, _)| number).collect(), text }
            });
            if !value.add(settled.number(owner), forward.ty().aggregate().is_some()) {
                let message =
                    format!("what is in {} has another {} already", inverse.name(), forward.name());
                self.tokens.lose("bad-inverse", offset, message);
            }
        }
        for ((record, slot), value) in forwards {
            self.records.replace(record, slot, &value.text);
        }
    }
}
