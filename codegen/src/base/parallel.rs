//! Runs the checker and the emitters on all cores.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

/// Enough for any pass over a schema that is within the parser's limits.
const STACK_BYTES: usize = 256 << 20;

/// `job` of each item, in order. Without threads they run on the caller's.
pub fn map<I: Sync, T: Send>(items: &[I], job: impl Fn(&I) -> T + Sync) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let work = || {
        let mut done = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else { return done };
            done.push((index, job(item)));
        }
    };

    let cores = thread::available_parallelism().map_or(1, usize::from);
    let mut done = Vec::with_capacity(items.len());
    thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let threads: Vec<_> = (0..cores.min(items.len())).flat_map(spawn).collect();
        for thread in threads {
            done.extend(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
    });
    done.extend(work());
    done.sort_by_key(|(index, _)| *index);
    done.into_iter().map(|(_, result)| result).collect()
}
