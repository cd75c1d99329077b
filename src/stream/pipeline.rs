//! Jobs that run on other threads and come back in the order in which they went in.

use super::workers::{MIN_JOB_LEN, Workers, lock};
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Condvar, Mutex, PoisonError};

/// Enough for each thread to find its next job waiting.
const JOBS_PER_THREAD: usize = 2;

/// A unit of work with the buffers that it needs, which are used again.
pub(super) trait Job: Default + Send + 'static {
    fn run(&mut self);
}

/// Where a worker leaves a finished job, or its panic.
struct Slot<J> {
    outcome: Mutex<Option<std::thread::Result<Box<J>>>>,
    filled: Condvar,
}

impl<J> Slot<J> {
    fn wait(&self) -> std::thread::Result<Box<J>> {
        let mut outcome = lock(&self.outcome);
        loop {
            match outcome.take() {
                Some(outcome) => return outcome,
                None => outcome = self.filled.wait(outcome).unwrap_or_else(PoisonError::into_inner),
            }
        }
    }
}

pub(super) struct Pipeline<J: Job> {
    threads: usize,
    workers: Option<Workers>,
    in_flight: VecDeque<Arc<Slot<J>>>,
    idle: Vec<Box<J>>,
}

impl<J: Job> Pipeline<J> {
    /// Starts no thread yet.
    pub(super) fn new(threads: usize) -> Self {
        Self { threads, workers: None, in_flight: VecDeque::new(), idle: Vec::new() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.in_flight.is_empty()
    }

    pub(super) fn is_full(&self) -> bool {
        self.in_flight.len() >= JOBS_PER_THREAD * self.threads
    }

    /// Takes a job of `len` bytes, which `prepare` sets up, or returns false if the caller had better do it at once.
    /// That never happens while jobs are in flight, so order is kept either way.
    #[inline]
    pub(super) fn offer(&mut self, len: usize, prepare: impl FnOnce(&mut J)) -> bool {
        if self.threads == 1 || (len < MIN_JOB_LEN && self.is_empty()) {
            return false;
        }
        self.workers = self.workers.take().or_else(|| Workers::start(self.threads));
        let Some(workers) = &self.workers else {
            self.threads = 1;
            return false;
        };
        let mut job: Box<J> = self.idle.pop().unwrap_or_default();
        prepare(&mut job);
        let slot = Arc::new(Slot { outcome: Mutex::new(None), filled: Condvar::new() });
        self.in_flight.push_back(Arc::clone(&slot));
        workers.spawn(move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| job.run()));
            *lock(&slot.outcome) = Some(outcome.map(|()| job));
            slot.filled.notify_one();
        });
        true
    }

    /// Waits for the oldest job and lends it out until the next [`offer`](Self::offer).
    pub(super) fn oldest(&mut self) -> Option<&mut J> {
        let job = self.in_flight.pop_front()?.wait().unwrap_or_else(|panic| resume_unwind(panic));
        Some(self.idle.push_mut(job))
    }

    /// Waits for the jobs in flight and forgets their results.
    pub(super) fn clear(&mut self) {
        self.idle.extend(self.in_flight.drain(..).filter_map(|slot| slot.wait().ok()));
    }
}

impl<J: Job> Drop for Pipeline<J> {
    fn drop(&mut self) {
        self.clear();
    }
}

#[cfg(all(test, feature = "threads"))]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicUsize, Ordering};
    use std::time::Duration;

    #[derive(Default)]
    struct Sleeper {
        milliseconds: u64,
        finished: Arc<AtomicUsize>,
    }

    impl Job for Sleeper {
        fn run(&mut self) {
            assert_ne!(self.milliseconds, 13, "unlucky");
            std::thread::sleep(Duration::from_millis(self.milliseconds));
            self.finished.fetch_add(1, Ordering::SeqCst);
        }
    }

    fn pipeline_of(sleeps: &[u64], finished: &Arc<AtomicUsize>) -> Pipeline<Sleeper> {
        let mut pipeline = Pipeline::new(2);
        for &milliseconds in sleeps {
            assert!(pipeline.offer(MIN_JOB_LEN, |job| *job = Sleeper { milliseconds, finished: finished.clone() }));
        }
        pipeline
    }

    #[test]
    fn jobs_come_back_in_order() {
        let mut pipeline = pipeline_of(&[30, 0, 10], &Arc::default());
        assert!(std::iter::from_fn(|| pipeline.oldest().map(|job| job.milliseconds)).eq([30, 0, 10]));
    }

    #[test]
    fn a_drop_leaves_no_work_running() {
        let finished = Arc::default();
        drop(pipeline_of(&[30; 4], &finished));
        assert_eq!((finished.load(Ordering::SeqCst), Arc::strong_count(&finished)), (4, 1));
    }

    #[test]
    #[should_panic(expected = "unlucky")]
    fn a_panic_reaches_the_caller() {
        pipeline_of(&[13], &Arc::default()).oldest();
    }
}
