//! Walks from an instance to all that can be reached, for the functions that the generator sees do so.

use super::{Context, Data, FALSE, UNSET, Val};
use crate::schema::AggregateKind;
use foldhash::{HashMap, HashSet};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, PoisonError, RwLock};

/// The most rows that one thread keeps before it forgets them all.
const MOST_KEPT: usize = 1 << 23;

/// What took this many steps to gather is kept for every thread.
const WORTH_SHARING: i64 = 2000;

const TOO_OLD: &str =
    "a search met a value that is no instance of the model; generate the schema's code again";

/// The address of a function's name, and a row.
type Key = (usize, u32);
type Rows = Arc<[u32]>;
type Step<'s> = &'s dyn Fn(Val) -> Val;

/// Without this, each run of rows would walk again from an instance that the whole model uses.
#[derive(Default)]
pub(crate) struct SharedWalks {
    all: RwLock<HashMap<Key, Rows>>,
    /// A bit for the rows that may be there, since threads that all take the lock wait for each other.
    marks: [[AtomicU64; 32]; 32],
}

impl SharedWalks {
    fn mark(&self, row: u32) -> (&AtomicU64, u64) {
        (&self.marks.as_flattened()[(row / 64) as usize % 1024], 1 << (row % 64))
    }

    fn get(&self, key: Key) -> Option<Rows> {
        let (word, bit) = self.mark(key.1);
        (word.load(Relaxed) & bit != 0).then(|| self.all.read().ok()?.get(&key).cloned())?
    }

    fn insert(&self, key: Key, rows: Rows) {
        self.all.write().unwrap_or_else(PoisonError::into_inner).insert(key, rows);
        let (word, bit) = self.mark(key.1);
        word.fetch_or(bit, Relaxed);
    }
}

#[derive(Default)]
pub(super) struct Walks {
    /// `None` while a row is being gathered from.
    gathered: HashMap<Key, Option<Rows>>,
    weight: usize,
}

impl Context<'_> {
    /// The set of all that `next` leads to, depth first and without `start`. It is `?` if anything
    /// on the way is not an instance of the model.
    pub fn try_walk(&self, start: Val, next: Step<'_>) -> Val {
        self.set_of_rows(row_of(start).and_then(|_| self.trace.muted(|| self.reached(start, next))))
    }

    /// The union of `each` over a walk, or `?` likewise.
    pub fn try_gather(
        &self,
        start: Val,
        next: Step<'_>,
        each: Step<'_>,
        name: &'static str,
    ) -> Val {
        self.set_of_rows(row_of(start).and_then(|_| self.gathered(start, next, each, name)))
    }

    /// For generated code that has nothing to fall back on.
    pub fn walk(&self, start: Val, next: Step<'_>) -> Val {
        self.set_of_rows(self.trace.muted(|| self.reached(start, next))).nvl(|| self.fail(TOO_OLD))
    }

    /// For generated code that has nothing to fall back on.
    pub fn gather(&self, start: Val, next: Step<'_>, each: Step<'_>, name: &'static str) -> Val {
        self.set_of_rows(self.gathered(start, next, each, name)).nvl(|| self.fail(TOO_OLD))
    }

    /// TRUE if no walk from `start` comes back on itself, and `is_excluded` is FALSE all along each.
    /// Anything else is FALSE, which only says that this is not shown.
    pub fn is_acyclic(&self, start: Val, next: Step<'_>, is_excluded: Step<'_>) -> Val {
        let doubt = self.doubt.get();
        let search = || self.finds_no_cycle(row_of(start)?, next, is_excluded);
        let is_shown = self.tentatively(search).flatten().is_some();
        if !is_shown {
            self.doubt.set(doubt);
        }
        is_shown.into()
    }

    fn finds_no_cycle(&self, start: u32, next: Step<'_>, is_excluded: Step<'_>) -> Option<()> {
        let mut is_finished: HashMap<u32, bool> = HashMap::default();
        let mut pending = vec![(start, false)];
        while let Some((row, is_leaving)) = pending.pop() {
            self.tick().then_some(())?;
            match is_finished.get(&row) {
                _ if is_leaving => _ = is_finished.insert(row, true),
                Some(true) => {}
                Some(false) => return None,
                None => {
                    (is_excluded(instance(row)) == FALSE).then_some(())?;
                    is_finished.insert(row, false);
                    pending.push((row, true));
                    let beyond = self.rows_of(next, instance(row))?;
                    pending.extend(beyond.into_iter().map(|row| (row, false)));
                }
            }
        }
        Some(())
    }

    fn gathered(&self, start: Val, next: Step<'_>, each: Step<'_>, name: &str) -> Option<Rows> {
        let outer_doubt = self.doubt.take();
        let rows = self.trace.muted(|| {
            self.gather_from(start, next, each, name.as_ptr().addr()).or_else(|| {
                let reached = self.reached(start, next)?;
                let parts = reached.iter().map(|&row| self.rows_of(each, instance(row)));
                Some(distinct(parts.collect::<Option<Vec<_>>>()?.concat()))
            })
        });
        self.doubt.set(outer_doubt.or(self.doubt.get()));
        rows
    }

    fn set_of_rows(&self, rows: Option<Rows>) -> Val {
        let Some(rows) = rows else { return UNSET };
        self.spend(rows.len());
        self.new_aggregate(rows.iter().copied().map(instance).collect())
            .of_kind(Some(AggregateKind::Set))
    }

    fn rows_of(&self, step: Step<'_>, from: Val) -> Option<Vec<u32>> {
        let scope = self.open_scope();
        let found = step(from);
        let count = self.count(found).unwrap_or(0);
        self.spend(count);
        let rows = (0..count).map(|index| row_of(self.element(found, index))).collect();
        self.close_scope(scope, UNSET);
        rows
    }

    fn reached(&self, start: Val, next: Step<'_>) -> Option<Rows> {
        let mut seen: HashSet<u32> = row_of(start).into_iter().collect();
        let mut reached = Vec::new();
        let mut pending: Vec<u32> = self.rows_of(next, start)?.into_iter().rev().collect();
        while let Some(row) = pending.pop().filter(|_| self.tick()) {
            if seen.insert(row) {
                reached.push(row);
                pending.extend(self.rows_of(next, instance(row))?.into_iter().rev());
            }
        }
        Some(reached.into())
    }

    /// `None` on a cycle, where what is reached depends on where the walk began.
    fn gather_from(&self, from: Val, next: Step<'_>, each: Step<'_>, name: usize) -> Option<Rows> {
        let beyond = self.rows_of(next, from)?;
        if let [only] = beyond[..] {
            let rows = self.gather_through(only, next, each, name)?;
            return self.spend(1 + rows.len()).then_some(rows);
        }
        let mut rows = Vec::new();
        for row in beyond {
            rows.extend_from_slice(&self.gather_through(row, next, each, name)?);
            self.tick().then_some(())?;
        }
        self.spend(rows.len());
        Some(distinct(rows))
    }

    /// What a row gives, and then all beyond it.
    fn gather_through(
        &self,
        row: u32,
        next: Step<'_>,
        each: Step<'_>,
        name: usize,
    ) -> Option<Rows> {
        let key = (name, row);
        let shared = self.shared_walks;
        if let Some(kept) = self.walks.borrow().gathered.get(&key) {
            return kept.clone();
        }
        if let Some(kept) = shared.and_then(|all| all.get(key)) {
            return Some(kept);
        }

        self.walks.borrow_mut().gathered.insert(key, None);
        let steps = self.steps.get();
        let here = self.rows_of(each, instance(row));
        let beyond = self.deeper(|| self.gather_from(instance(row), next, each, name)).flatten();
        let mut walks = self.walks.borrow_mut();
        walks.gathered.remove(&key);
        // What is kept has no doubt with it, so what has one is not kept.
        let beyond = beyond.filter(|_| self.tick() && self.doubt.get().is_none())?;
        let here = here?;
        let rows = if here.is_empty() { beyond } else { distinct([&here[..], &beyond].concat()) };

        if let Some(all) = shared.filter(|_| steps - self.steps.get() >= WORTH_SHARING) {
            all.insert(key, rows.clone());
        }
        walks.weight += 8 + rows.len();
        if walks.weight > MOST_KEPT {
            walks.gathered.retain(|_, kept| kept.is_none());
            walks.weight = 0;
        }
        walks.gathered.insert(key, Some(rows.clone()));
        Some(rows)
    }
}

fn row_of(value: Val) -> Option<u32> {
    if let Data::Instance(row) = value.data() { Some(row) } else { None }
}

fn instance(row: u32) -> Val {
    Val::new(Data::Instance(row))
}

/// Each at its first place.
fn distinct(mut rows: Vec<u32>) -> Rows {
    rows.dedup();
    if rows.len() > 2 {
        let mut seen = HashSet::default();
        rows.retain(|&row| seen.insert(row));
    }
    rows.into()
}
