//! The record of each instance that is defined, by its number.

use super::MAX_NUMBER;
use foldhash::HashMap;

/// Most files count upwards. Those numbers go in a list, since a hash table of them all would miss
/// the cache for each.
#[derive(Default)]
pub(super) struct Defined {
    rising: Vec<(u64, usize)>,
    others: HashMap<u64, usize>,
}

impl Defined {
    pub fn record(&self, number: u64) -> Option<usize> {
        if !self.is_past_the_list(number)
            && let Ok(place) = self.rising.binary_search_by_key(&number, |(listed, _)| *listed)
        {
            return Some(self.rising[place].1);
        }
        self.others.get(&number).copied()
    }

    pub fn has(&self, number: u64) -> bool {
        self.record(number).is_some()
    }

    /// The number must be new.
    pub fn add(&mut self, number: u64, record: usize) {
        // After a provisional number, no other would rise.
        if number < MAX_NUMBER && self.is_past_the_list(number) {
            self.rising.push((number, record));
        } else {
            self.others.insert(number, record);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (u64, usize)> {
        let others = self.others.iter().map(|(number, record)| (*number, *record));
        self.rising.iter().copied().chain(others)
    }

    fn is_past_the_list(&self, number: u64) -> bool {
        self.rising.last().is_none_or(|(last, _)| *last < number)
    }
}

#[test]
fn it_holds_what_a_map_does_in_any_order() {
    let numbers = [1, 2, 3, MAX_NUMBER, u64::MAX];
    let base = numbers.len();
    for sequence in 0..base.pow(5) {
        let mut defined = Defined::default();
        let mut map = std::collections::BTreeMap::new();
        for record in 0..5 {
            let number = numbers[sequence / base.pow(record as u32) % base];
            assert_eq!(defined.record(number), map.get(&number).copied());
            if *map.entry(number).or_insert(record) == record {
                defined.add(number, record);
            }
        }
        assert_eq!(defined.iter().count(), map.len());
        assert!(defined.iter().all(|(number, record)| map[&number] == record));
    }
}
