//! Runs numbered jobs on several threads, with results in a fixed order.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread;

/// Only the pages that deep recursion touches are ever backed by memory.
const WORKER_STACK: usize = 256 << 20;

thread_local! {
    /// How much stack recursion may use here. Nothing is known of a caller's thread.
    static STACK_ALLOWANCE: Cell<usize> = const { Cell::new(96 << 10) };
}

pub(crate) fn stack_allowance() -> usize {
    STACK_ALLOWANCE.get()
}

/// How long work is spread and reported.
#[derive(Clone, Default)]
pub(crate) struct Workers {
    /// Zero is one for each core.
    pub threads: usize,
    pub progress: Option<Arc<dyn Fn(usize, usize) + Send + Sync>>,
    /// How many bytes of a worker's stack recursion may use, where a test wants fewer than all.
    pub stack_limit: Option<usize>,
}

impl Workers {
    pub fn count(&self) -> usize {
        match self.threads {
            0 => thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        }
    }

    /// The same threads, for work that is too short to report.
    pub fn quiet(&self) -> Self {
        Self { progress: None, ..*self }
    }

    /// `job(0)` to `job(jobs - 1)`, each on a deep stack. Without threads they run on the caller's.
    pub fn map_deep<T: Send>(&self, jobs: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
        let results: Vec<Mutex<Option<T>>> = (0..jobs).map(|_| Mutex::new(None)).collect();
        self.run(jobs, &|index| {
            let result = job(index);
            *results[index].lock().expect("one job has it") = Some(result);
        });
        results.into_iter().filter_map(|result| result.into_inner().ok()?).collect()
    }

    /// Not generic, so that threads are compiled once.
    fn run(&self, jobs: usize, job: &(dyn Fn(usize) + Sync)) {
        let next = AtomicUsize::new(0);
        let done = Mutex::new(0);
        let work = || {
            while let Some(index) = Some(next.fetch_add(1, Relaxed)).filter(|&index| index < jobs) {
                job(index);
                if let Some(progress) = &self.progress {
                    let mut done = done.lock().unwrap_or_else(|poison| poison.into_inner());
                    *done += 1;
                    progress(*done, jobs);
                }
            }
        };

        thread::scope(|scope| {
            let spawn = |_| {
                let builder = thread::Builder::new().stack_size(WORKER_STACK);
                builder.spawn_scoped(scope, || {
                    STACK_ALLOWANCE.set(self.stack_limit.unwrap_or(WORKER_STACK - (8 << 20)));
                    work();
                })
            };
            let threads: Vec<_> = (0..self.count().min(jobs)).flat_map(spawn).collect();
            for thread in threads {
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            }
        });
        work();
    }

    /// As `map_deep`, for jobs that need little stack: a single one starts no thread.
    pub fn map<T: Send>(&self, jobs: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
        if jobs <= 1 { (0..jobs).map(job).collect() } else { self.map_deep(jobs, job) }
    }
}
