//! Jobs that run on several threads and come back in the order in which they went in.
//!
//! The calling thread is one of those threads: while it waits for the oldest job it runs the others, and never anything
//! else, so a lock that it holds cannot be asked for again. Workers start one by one, when a job would otherwise wait,
//! and end with their pipeline.
//!
//! A fork copies no thread but its caller's, and may catch the queue locked. So in a child the queue is never touched:
//! the jobs in flight are lost, and the calling thread does any later ones.

mod headroom;
mod queue;
mod spawner;
#[cfg(all(test, feature = "threads"))]
mod tests;

use crate::error::Error;
use queue::Queue;
use spawner::{Owned, Spawner};
use std::panic::{AssertUnwindSafe, resume_unwind};
use std::sync::Arc;

/// Enough for each thread to find its next job waiting.
const JOBS_PER_THREAD: usize = 2;

/// Fewer bytes than this are not worth handing to another thread.
const MIN_SHARED_LEN: usize = 16 << 10;

pub(crate) trait Job: Send {
    /// What a thread keeps from job to job.
    type Scratch: Default;

    fn run(&mut self, scratch: &mut Self::Scratch);
}

pub(crate) struct Pipeline<J: Job, S: Spawner<J> = Owned> {
    /// The calling thread's, which it may use between jobs too.
    pub(crate) scratch: J::Scratch,
    /// The calling thread included.
    threads: usize,
    spawner: S,
    /// A handle is only ever joined, so no panic can leave it half changed.
    workers: AssertUnwindSafe<Vec<S::Worker>>,
    /// The process that the workers run in.
    process: u32,
    /// Made for the first job.
    queue: Option<Arc<Queue<J>>>,
    in_flight: usize,
    /// How many have to come back before the last job that was worth sharing has.
    until_last_shared: usize,
}

impl<J: Job + 'static> Pipeline<J> {
    /// Allocates nothing and starts no thread yet.
    pub(crate) fn new(threads: usize) -> Self {
        Self::with_spawner(threads, Owned)
    }
}

impl<J: Job, S: Spawner<J>> Pipeline<J, S> {
    /// With a [`Scope`](std::thread::Scope) for `spawner`, jobs may borrow.
    pub(crate) fn with_spawner(threads: usize, spawner: S) -> Self {
        Self {
            scratch: J::Scratch::default(),
            threads,
            spawner,
            workers: AssertUnwindSafe(Vec::new()),
            process: 0,
            queue: None,
            in_flight: 0,
            until_last_shared: 0,
        }
    }

    pub(crate) fn threads(&self) -> usize {
        self.threads
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.in_flight == 0
    }

    /// Whether a job has to come back before another goes in. Short jobs only queue up behind long ones, so that a run
    /// of them empties the pipeline and then goes past it.
    pub(crate) fn is_full(&self) -> bool {
        self.in_flight >= JOBS_PER_THREAD * self.threads || (self.until_last_shared == 0 && !self.is_empty())
    }

    /// Whether work on `len` bytes should be a job. If not, nothing is in flight, and the caller does it at once.
    #[inline]
    pub(crate) fn wants(&self, len: usize) -> bool {
        cfg!(feature = "threads") && (!self.is_empty() || (self.threads > 1 && len >= MIN_SHARED_LEN))
    }

    /// Fails if the jobs in flight were lost in a fork, until they are [cancelled](Self::cancel).
    #[inline]
    pub(crate) fn check(&self) -> Result<(), Error> {
        if !self.is_empty() && self.is_forked() { Err(Error::Forked) } else { Ok(()) }
    }

    fn is_forked(&self) -> bool {
        cfg!(unix) && !self.workers.is_empty() && self.process != std::process::id()
    }

    /// In a forked child, gives up all that is shared with the parent's workers. Even dropping it is not safe.
    fn leave_parent(&mut self) {
        if self.is_forked() {
            std::mem::forget((self.queue.take(), std::mem::take(&mut *self.workers)));
            (self.threads, self.in_flight, self.until_last_shared) = (1, 0, 0);
        }
    }

    /// Takes a job that works on `len` bytes.
    pub(crate) fn push(&mut self, mut job: J, len: usize) {
        if self.is_empty() {
            self.leave_parent();
        } else if self.is_forked() {
            return;
        }
        let queue = self.queue.get_or_insert_default();
        if len < MIN_SHARED_LEN {
            job.run(&mut self.scratch);
            queue.push_done(job);
            self.in_flight += 1;
            return;
        }
        // The caller will get to a lone job sooner than a sleeping worker would.
        let has_company = self.until_last_shared > 0;
        self.in_flight += 1;
        self.until_last_shared = self.in_flight;
        if queue.push(job, has_company) && self.workers.len() + 1 < self.threads {
            let queue = Arc::clone(queue);
            self.add_worker(queue);
        }
    }

    /// If there can be no more workers, those that there are have to do.
    fn add_worker(&mut self, queue: Arc<Queue<J>>) {
        if cfg!(unix) && self.workers.is_empty() {
            self.process = std::process::id();
            self.threads = headroom::affordable_workers().map_or(self.threads, |most| most.min(self.threads - 1) + 1);
        }
        match (self.threads > 1).then(|| self.spawner.spawn(queue)) {
            Some(Ok(worker)) => self.workers.push(worker),
            _ => self.threads = self.workers.len() + 1,
        }
    }

    /// The oldest job, once it has run. If it panicked, the panic goes on here. A pipeline that outlives a call is
    /// [checked](Self::check) first.
    pub(crate) fn pop(&mut self) -> Option<J> {
        self.in_flight = self.in_flight.checked_sub(1)?;
        self.until_last_shared = self.until_last_shared.saturating_sub(1);
        Some(self.queue.as_ref()?.pop(&mut self.scratch).unwrap_or_else(|panic| resume_unwind(panic)))
    }

    /// Takes all jobs back, in order, without running those that have not begun.
    pub(crate) fn cancel(&mut self) -> impl Iterator<Item = J> {
        self.leave_parent();
        if let Some(queue) = &self.queue {
            queue.cancel();
        }
        std::iter::from_fn(|| self.pop())
    }
}

impl<J: Job, S: Spawner<J>> Drop for Pipeline<J, S> {
    fn drop(&mut self) {
        self.leave_parent();
        if let Some(queue) = &self.queue {
            queue.close();
        }
        self.workers.drain(..).for_each(S::join);
    }
}
