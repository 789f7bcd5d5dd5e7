//! The change log between two schemas, by meaning.

mod attributes;
mod canonical;
mod entities;
mod gaps;
mod observed;
mod render;
mod types;

use crate::base::order::Order;
use crate::check::checked::Schema;
use crate::ir::{self, Algorithm, AlgorithmKind, Declared, Rule};
use observed::Observed;
use std::collections::BTreeMap;

/// What differs between two schemas. It displays as text for a terminal.
#[derive(Debug)]
pub struct Changes {
    old: String,
    new: String,
    changes: Vec<Change>,
}

/// One difference.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// The entity, type, function or global rule.
    pub item: String,
    /// What changed: `entity`, `type`, `function`, `procedure`, `constant`, `rule`, `supertype`,
    /// `attribute`, `derived`, `inverse`, `unique`, `enumeration-item` or `select-member`.
    pub kind: &'static str,
    /// The part of the item, unless it is the whole that changed.
    pub member: Option<String>,
    /// How.
    pub change: ChangeKind,
    /// How, in words. It may be empty.
    pub detail: String,
    /// Whether a file that was valid may no longer be.
    pub breaks_files: bool,
    /// Whether a program written against the generated crate may no longer compile.
    pub breaks_rust: bool,
}

/// The kinds of [`Change`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ChangeKind {
    /// Only the new schema has it.
    Added,
    /// Only the old one has it.
    Removed,
    /// Both have it.
    Modified,
}

impl Schema {
    /// What changes from this schema to `new`. Layout, the order of declarations, letter case, the
    /// names of variables and the schema's own name do not count.
    pub fn diff(&self, new: &Schema) -> Changes {
        let compare = |&(old, new): &(&ir::Schema, &ir::Schema)| {
            let differ = Differ::new(old, new);
            let mut changes = [differ.entities(), differ.types(), differ.algorithms()].concat();
            // What follows from a change that is told already is not told again.
            let mut noticed = differ.observed_changes();
            noticed.retain(|change| change.kind != "supertype");
            changes.append(&mut noticed);
            changes
        };
        let mut changes = crate::base::parallel::map(&[(&self.ir, &new.ir)], compare).remove(0);
        changes.order_by_key(|change| (change.item.to_ascii_lowercase(), change.member.is_some()));
        Changes { old: self.name().to_owned(), new: new.name().to_owned(), changes }
    }
}

impl Changes {
    /// In order of item.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }
}

struct Differ<'a> {
    old: &'a ir::Schema,
    new: &'a ir::Schema,
    /// By the rules of `new`.
    observed: Observed<'a>,
}

/// What has one name in either schema.
enum Pair<T> {
    Added(T),
    Removed(T),
    Kept(T, T),
}

/// Matches by name, ignoring case.
fn pairs<T>(
    old: impl IntoIterator<Item = (String, T)>,
    new: impl IntoIterator<Item = (String, T)>,
) -> Vec<(String, Pair<T>)> {
    let mut all: BTreeMap<_, _> = old
        .into_iter()
        .map(|(name, old)| (name.to_ascii_lowercase(), (name, Pair::Removed(old))))
        .collect();
    for (name, new) in new {
        let pair = match all.remove(&name.to_ascii_lowercase()) {
            Some((_, Pair::Removed(old) | Pair::Kept(old, _))) => Pair::Kept(old, new),
            _ => Pair::Added(new),
        };
        all.insert(name.to_ascii_lowercase(), (name, pair));
    }
    all.into_values().collect()
}

impl Change {
    fn new(change: ChangeKind, kind: &'static str, item: &str) -> Self {
        Self {
            item: item.to_owned(),
            kind,
            member: None,
            change,
            detail: String::new(),
            breaks_files: false,
            breaks_rust: false,
        }
    }

    fn of(self, member: &str) -> Self {
        Self { member: Some(member.to_owned()), ..self }
    }

    fn saying(self, detail: impl Into<String>) -> Self {
        Self { detail: detail.into(), ..self }
    }

    fn files(self, breaks_files: bool) -> Self {
        Self { breaks_files, ..self }
    }

    fn rust(self, breaks_rust: bool) -> Self {
        Self { breaks_rust, ..self }
    }
}

impl<'a> Differ<'a> {
    fn new(old: &'a ir::Schema, new: &'a ir::Schema) -> Self {
        Self { old, new, observed: Observed::new(new) }
    }

    fn rules(&self, item: &str, old: &[Rule], new: &[Rule]) -> Vec<Change> {
        let meanings = |schema, rules: &'_ [Rule]| -> Vec<_> {
            rules
                .iter()
                .map(|rule| {
                    (rule.declared.clone(), canonical::expression(schema, &rule.body.expression))
                })
                .collect()
        };
        constraints("rule", item, meanings(self.old, old), meanings(self.new, new))
    }

    fn algorithms(&self) -> Vec<Change> {
        fn top(schema: &ir::Schema) -> impl Iterator<Item = (String, &Algorithm)> {
            schema
                .algorithms
                .iter()
                .filter(|algorithm| algorithm.parent.is_none() && !algorithm.is_of_a_mapping)
                .map(|algorithm| (algorithm.declared.name.clone(), algorithm))
        }

        let kind = |algorithm: &Algorithm| {
            ["function", "procedure", "constant", "rule"][algorithm.kind as usize]
        };
        let change = |(name, pair): (String, Pair<&Algorithm>)| match pair {
            Pair::Added(new) => Some(
                Change::new(ChangeKind::Added, kind(new), &name)
                    .files(new.kind == AlgorithmKind::Rule),
            ),
            Pair::Removed(old) => Some(Change::new(ChangeKind::Removed, kind(old), &name)),
            Pair::Kept(old, new) => (canonical::algorithm(self.old, old)
                != canonical::algorithm(self.new, new))
            .then(|| Change::new(ChangeKind::Modified, kind(new), &name).files(true)),
        };
        pairs(top(self.old), top(self.new)).into_iter().filter_map(change).collect()
    }
}

/// Compares rules by label, and those that have none by meaning.
fn constraints(
    kind: &'static str,
    item: &str,
    old: Vec<(Declared, String)>,
    new: Vec<(Declared, String)>,
) -> Vec<Change> {
    let keyed = |(declared, meaning): (Declared, String)| {
        let is_labelled = declared.name.starts_with(|first: char| first.is_ascii_alphabetic())
            && !declared.name.contains('-');
        (
            if is_labelled { declared.name.clone() } else { meaning.clone() },
            (declared.name, meaning),
        )
    };
    let change = |(_, pair): (String, Pair<(String, String)>)| match pair {
        Pair::Added((label, _)) => {
            Some(Change::new(ChangeKind::Added, kind, item).of(&label).files(true))
        }
        Pair::Removed((label, _)) => Some(Change::new(ChangeKind::Removed, kind, item).of(&label)),
        Pair::Kept((_, old), (label, new)) => (old != new)
            .then(|| Change::new(ChangeKind::Modified, kind, item).of(&label).files(true)),
    };
    pairs(old.into_iter().map(keyed), new.into_iter().map(keyed))
        .into_iter()
        .filter_map(change)
        .collect()
}
