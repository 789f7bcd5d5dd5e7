//! Which elements of an old aggregate are in the results of a mapping's expressions.
//!
//! An element counts if an index took it from the model, or else if a value equal to it was taken
//! from a copy or is in a result. So two equal elements need two such values.

use crate::diagnostic::brief_list;
use crate::eval::{Flow, Leaf};
use crate::store::ValueRef;
use foldhash::{HashMap, HashSet};

/// The elements that one evaluation carries, from any aggregate.
pub(super) struct CarriedLeaves {
    addresses: HashSet<usize>,
    /// How many of each value there are besides those.
    counts: HashMap<u64, usize>,
}

impl CarriedLeaves {
    /// `is_indexed` says that only elements which an index took can be in the result.
    pub fn of(flow: &Flow, is_indexed: bool) -> Self {
        let mut addresses = HashSet::default();
        // For each value: how often it is taken from the model, from a copy, and is in the result.
        let mut tallies: HashMap<u64, [usize; 3]> = HashMap::default();
        for Leaf { key, address } in &flow.picked {
            match address {
                Some(address) => {
                    tallies.entry(*key).or_default()[0] += usize::from(addresses.insert(*address))
                }
                None => tallies.entry(*key).or_default()[1] += 1,
            }
        }
        flow.results
            .iter()
            .filter(|_| !is_indexed)
            .for_each(|key| tallies.entry(*key).or_default()[2] += 1);
        let others =
            |[exact, copied, results]: [usize; 3]| copied.max(results.saturating_sub(exact));
        Self {
            addresses,
            counts: tallies.into_iter().map(|(key, tally)| (key, others(tally))).collect(),
        }
    }

    /// Those among the leaves of one aggregate. One that is known only by its value has no address.
    pub fn among(&self, leaves: &[Leaf]) -> Vec<Leaf> {
        let mut matched: HashMap<u64, usize> = HashMap::default();
        let carried = |leaf: &Leaf| {
            if leaf.address.is_some_and(|address| self.addresses.contains(&address)) {
                return Some(*leaf);
            }
            let count = matched.entry(leaf.key).or_default();
            *count += 1;
            (*count <= *self.counts.get(&leaf.key)?).then_some(Leaf { address: None, ..*leaf })
        };
        leaves.iter().filter_map(carried).collect()
    }

    /// Gathers what `among` gave for one aggregate in several evaluations.
    pub fn sum(leaves: impl Iterator<Item = Leaf>) -> Self {
        let mut sum = Self { addresses: HashSet::default(), counts: HashMap::default() };
        for Leaf { key, address } in leaves {
            match address {
                Some(address) => _ = sum.addresses.insert(address),
                None => *sum.counts.entry(key).or_default() += 1,
            }
        }
        sum
    }

    /// Names the elements of `value` that are not carried, if there are any. `leaves` are its own.
    pub fn describe_rest(mut self, value: ValueRef<'_>, leaves: &[Leaf]) -> Option<String> {
        let mut elements = Vec::new();
        flatten(value, &mut elements);
        let mut is_lost = |leaf: &Leaf| {
            let is_taken = leaf.address.is_some_and(|address| self.addresses.contains(&address));
            let count = self.counts.get_mut(&leaf.key).filter(|count| !is_taken && **count > 0);
            !is_taken && count.map(|count| *count -= 1).is_none()
        };
        let lost: Vec<_> = leaves.iter().zip(elements).filter(|(leaf, _)| is_lost(leaf)).collect();
        let shown = brief_list(lost.len(), lost.iter().map(|(_, element)| element.to_string()));
        let verb = if lost.len() == 1 { "is" } else { "are" };
        (!lost.is_empty())
            .then(|| format!("{} of {} elements {verb} lost, {shown}", lost.len(), leaves.len()))
    }
}

fn flatten<'m>(value: ValueRef<'m>, found: &mut Vec<ValueRef<'m>>) {
    match value.untyped() {
        ValueRef::List(elements) => elements.iter().for_each(|element| flatten(element, found)),
        ValueRef::Unset => {}
        _ => found.push(value),
    }
}
