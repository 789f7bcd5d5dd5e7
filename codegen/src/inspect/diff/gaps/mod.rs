//! The changes that break files, and that neither the schemas alone nor a mapping deal with.
//!
//! The runtime forecasts what it would do with each entity, in each way that the mapping's
//! conditions can come out. This module only asks it, and puts the answers into words.

mod cases;
mod constraints;
mod records;
mod skeleton;
mod values;

use super::{Change, ChangeKind, Changes, Differ};
use crate::check::ambiguity::retyping;
use crate::check::checked::Schema;
use crate::check::mapping::Mapping;
use crate::interpret::Outline;
use crate::ir::mapping::Counterparts;
use crate::ir::{self, AttributeId, EntityId};
use cases::Cases;
use express_runtime::__command::Misfit;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

/// Comparing each name with each other takes quadratic time, so longer lists get no suggestions.
const MOST_TO_COMPARE: usize = 200;

impl Schema {
    /// The changes from this schema to `new` that break files, and that `mapping` does not cover.
    /// It must have been checked with these two. As with [`Config::interpret`](crate::Config::interpret),
    /// the tables that this builds live until the program ends.
    pub fn diff_with(&self, new: &Schema, mapping: &Mapping) -> Changes {
        let changes = gaps(&mapping.ir, &new.ir).into_iter().map(|gap| gap.change).collect();
        Changes { old: self.name().to_owned(), new: new.name().to_owned(), changes }
    }

    /// The text of a mapping to `new` that does nothing yet. Its remarks list what is to be covered,
    /// beyond what `mapping` does, and how that might be done.
    pub fn mapping_skeleton(&self, new: &Schema, mapping: Option<&Mapping>) -> String {
        let old = mapping.map_or(&self.ir, |mapping| &mapping.ir);
        let mut gaps = gaps(old, &new.ir);
        gaps.extend(retypings(old, &new.ir));
        skeleton::write(self.name(), new.name(), &gaps)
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
    differ: &'a Differ<'a>,
    outline: &'a Outline,
    cases: &'a Cases<'a>,
    /// What has been worked out, since an entity's subtypes and its other cases ask again.
    misfits: HashMap<Move, Rc<[Misfit]>>,
    compared: HashSet<(EntityId, EntityId, Vec<Move>)>,
    gaps: BTreeMap<(String, Option<String>, String), Gap>,
}

/// An old attribute, and the new one that takes its value.
type Move = (AttributeId, AttributeId);

fn gaps(old: &ir::Schema, new: &ir::Schema) -> Vec<Gap> {
    let search = |&(old, new): &(&ir::Schema, &ir::Schema)| {
        let outline = &Outline::new(old, new);
        outline.mapping.forecast(|forecast| {
            let cases = &Cases::new(old, outline, forecast);
            let mut search = Search {
                old,
                new,
                counterparts: Counterparts::new(new),
                differ: &Differ::new(old, new),
                outline,
                cases,
                misfits: HashMap::new(),
                compared: HashSet::new(),
                gaps: BTreeMap::new(),
            };
            cases.all.iter().for_each(|case| search.case(case, forecast));
            search.other_constraints();
            search.gaps.into_values().collect()
        })
    };
    crate::base::parallel::map(&[(old, new)], search).remove(0)
}

/// These break no file, but the mapping's checker asks about each.
fn retypings(old: &ir::Schema, new: &ir::Schema) -> Vec<Gap> {
    let gap = |retyping: retyping::Retyping| {
        let attribute = &old[retyping.old.0];
        let owner = &old[attribute.entity].declared.name;
        let [before, after] =
            [&old[retyping.old.1], &new[retyping.new.1]].map(|named| &named.declared.name);
        let change =
            Change::new(ChangeKind::Modified, "attribute", owner).of(&attribute.declared.name);
        let [action, declaration] = retyping.answers(old, new);
        Gap {
            change: change.saying(format!(
                "from the type {before} to {after}: does its unit or form change?"
            )),
            block: Some(format!("ENTITY {owner}")),
            advice: vec![action, format!("If not, outside any block: {declaration}")],
        }
    };
    retyping::find(old, &Counterparts::new(new)).into_iter().map(gap).collect()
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
            let member = change
                .member
                .iter()
                .filter(|_| change.kind != "supertype")
                .filter(is_a_name)
                .map(|name| format!(".{name}"));
            let advice = format!("REPORT {}{} : 'why';", change.item, member.collect::<String>());
            self.add(change, None, vec![advice]);
        }
    }

    /// By its very name: `*` stands only for rules.
    fn is_reported(&self, name: &str) -> bool {
        self.old.mapping.reports.iter().any(|(known, _)| known.eq_ignore_ascii_case(name))
    }
}
