//! Shares objects among threads, and takes the results in order.

use express_runtime::{Instance, Result};
use std::sync::mpsc::sync_channel;
use std::thread;

const OBJECTS_PER_JOB: usize = 16;

/// How many results a thread may be ahead of their taking.
const RESULTS_AHEAD: usize = 4;

/// `work` takes some objects off the front of those that it is given, and is called until none are
/// left. So it can keep each result small. Zero threads is one for each core.
pub fn in_order<'m, T: Send>(
    objects: &[Instance<'m>],
    threads: usize,
    work: &(dyn Fn(&mut &[Instance<'m>]) -> T + Sync),
    take: &mut dyn FnMut(T) -> Result<()>,
) -> Result<()> {
    let jobs = objects.chunks(OBJECTS_PER_JOB);
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    let threads = if threads == 0 { cores() } else { threads }.min(jobs.len());
    let results = |mut job| {
        std::iter::from_fn(move || {
            (!<[_]>::is_empty(job)).then(|| (work(&mut job), job.is_empty()))
        })
    };
    thread::scope(|scope| {
        let start = |first: usize| {
            let (sender, queue) = sync_channel(RESULTS_AHEAD);
            let mut share = jobs.clone().skip(first).step_by(threads).flat_map(results);
            let send = move || share.all(|result| sender.send(result).is_ok());
            (threads > 1 && thread::Builder::new().spawn_scoped(scope, send).is_ok())
                .then_some(queue)
        };
        let queues: Vec<_> = (0..threads).map(start).collect();
        for (job, queue) in jobs.clone().zip(queues.iter().cycle()) {
            let Some(queue) = queue else {
                results(job).try_for_each(|(result, _)| take(result))?;
                continue;
            };
            while let Ok((result, is_last)) = queue.recv() {
                take(result)?;
                if is_last {
                    break;
                }
            }
        }
        Ok(())
    })
}
