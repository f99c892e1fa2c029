//! Work on every core, which can be cancelled.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crate::build::report::{Cancelled, POLL_INTERVAL, Reporter};

/// Does a job for each item, and gives the results in order. If cancelled, it waits only for the jobs under way.
pub fn map<T: Sync, R: Send>(
    items: &[T],
    job: impl Fn(&T) -> R + Sync,
    reporter: &mut dyn Reporter,
) -> Result<Vec<R>, Cancelled> {
    let next_index = AtomicUsize::new(0);
    let is_cancelled = AtomicBool::new(false);
    let (sender, receiver) = crossbeam_channel::bounded(items.len());
    let work = || {
        while !is_cancelled.load(Ordering::Relaxed) {
            let index = next_index.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else { break };
            let _ = sender.send((index, job(item)));
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(2, usize::from) {
            scope.spawn(work);
        }
        let mut results: Vec<(usize, R)> = Vec::new();
        while results.len() < items.len() {
            if let Ok(result) = receiver.recv_timeout(POLL_INTERVAL) {
                results.push(result);
            }
            if reporter.poll().is_err() {
                is_cancelled.store(true, Ordering::Relaxed);
                return Err(Cancelled);
            }
        }
        results.sort_by_key(|(index, _)| *index);
        Ok(results.into_iter().map(|(_, result)| result).collect())
    })
}
