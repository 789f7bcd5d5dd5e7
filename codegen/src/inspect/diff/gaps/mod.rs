//! The changes that break files, and that neither the schemas alone nor a mapping deal with.
//!
//! It follows each entity that can have instances to all that they may become. A block with a
//! condition covers only what the condition leads to, so something must be said for the rest.

mod constraints;
mod records;
mod skeleton;
mod values;

use super::{Change, Changes};
use crate::check::checked::Schema;
use crate::check::mapping::Mapping;
use crate::ir;
use crate::ir::mapping::{Block, Counterparts};
use std::collections::BTreeMap;

impl Schema {
    /// The changes from this schema to `new` that break files, and that `mapping` does not cover.
    /// It must have been checked with these two.
    pub fn diff_with(&self, new: &Schema, mapping: &Mapping) -> Changes {
        let changes = gaps(&mapping.ir, &new.ir).into_iter().map(|gap| gap.change).collect();
        Changes { old: self.name().to_owned(), new: new.name().to_owned(), changes }
    }

    /// The text of a mapping to `new` that does nothing yet. Its remarks list what is to be covered,
    /// beyond what `mapping` does, and how that might be done.
    pub fn mapping_skeleton(&self, new: &Schema, mapping: Option<&Mapping>) -> String {
        let old = mapping.map_or(&self.ir, |mapping| &mapping.ir);
        skeleton::write(self.name(), new.name(), &gaps(old, &new.ir))
    }
}

struct Gap {
    change: Change,
    /// The head of the block that `advice` goes in, unless it stands by itself.
    block: Option<String>,
    advice: Vec<String>,
}

struct Search<'a> {
    old: &'a ir::Schema,
    new: &'a ir::Schema,
    counterparts: Counterparts<'a>,
    blocks: &'a [Block],
    /// For each old entity: what its instances and its subtypes' may become.
    outcomes: Vec<Vec<ir::EntityId>>,
    gaps: BTreeMap<(String, Option<String>, String), Gap>,
}

fn gaps(old: &ir::Schema, new: &ir::Schema) -> Vec<Gap> {
    let search = |&(old, new): &(&ir::Schema, &ir::Schema)| {
        let mut search = Search {
            old,
            new,
            counterparts: Counterparts::new(new),
            blocks: &old.mapping.blocks,
            outcomes: Vec::new(),
            gaps: BTreeMap::new(),
        };
        search.outcomes = search.outcomes();
        for entity in old.entity_ids().filter(|&id| !old[id].is_abstract) {
            search.entity(entity);
        }
        search.other_constraints();
        search.gaps.into_values().collect()
    };
    crate::base::parallel::map(&[(old, new)], search).remove(0)
}

impl Search<'_> {
    fn add(&mut self, change: Change, block: Option<String>, advice: Vec<String>) {
        let key = (change.item.to_ascii_lowercase(), change.member.clone(), change.detail.clone());
        self.gaps.entry(key).or_insert(Gap { change: change.files(true), block, advice });
    }

    /// A gap that only `REPORT` can close.
    fn add_unless_reported(&mut self, change: Change) {
        let fits = |pattern: &str, name: &str| pattern == "*" || pattern.eq_ignore_ascii_case(name);
        let names_it = |(pattern, _): &(String, String)| match pattern.split_once('.') {
            Some((owner, last)) => {
                fits(owner, &change.item)
                    && change.member.as_ref().is_some_and(|name| fits(last, name))
            }
            None => fits(pattern, &change.item),
        };
        if !self.old.mapping.reports.iter().any(names_it) {
            let is_a_name = |name: &&String| {
                name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
                    && !name.starts_with(|first: char| first.is_ascii_digit())
            };
            let member = change.member.iter().filter(is_a_name).map(|name| format!(".{name}"));
            let advice = format!("REPORT {}{} : 'why';", change.item, member.collect::<String>());
            self.add(change, None, vec![advice]);
        }
    }

    /// By its very name: `*` stands only for rules.
    fn is_reported(&self, name: &str) -> bool {
        self.old.mapping.reports.iter().any(|(known, _)| known.eq_ignore_ascii_case(name))
    }
}
