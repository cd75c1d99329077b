//! What the threads of a pipeline share.

use super::Job;
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

/// Waking a thread costs about as much as decoding a block, so one with nothing to do looks this often before it sleeps.
const LOOKS_BEFORE_SLEEP: usize = 200;

pub(crate) struct Queue<J> {
    state: Mutex<State<J>>,
    /// Workers wait for this.
    pushed: Event,
    /// The calling thread waits for this.
    finished: Event,
}

/// Jobs are numbered in the order in which they went in.
struct State<J> {
    /// One for each job in flight, oldest first, filled once it has run.
    outcomes: VecDeque<Option<thread::Result<J>>>,
    /// The number of the oldest.
    first: u64,
    waiting: VecDeque<(u64, J)>,
    /// Workers that have no job, asleep or not.
    idle: usize,
    is_closed: bool,
}

type Guard<'a, J> = MutexGuard<'a, State<J>>;

/// Both counts change only under the lock.
#[derive(Default)]
struct Event {
    occurrences: AtomicUsize,
    sleepers: AtomicUsize,
    condvar: Condvar,
}

impl Event {
    /// Returns how many threads sleep through it unless they are notified.
    fn occur(&self) -> usize {
        self.occurrences.fetch_add(1, Ordering::Relaxed);
        self.sleepers.load(Ordering::Relaxed)
    }
}

impl<J> Default for Queue<J> {
    fn default() -> Self {
        let state = State { outcomes: VecDeque::new(), first: 0, waiting: VecDeque::new(), idle: 0, is_closed: false };
        Self { state: Mutex::new(state), pushed: Event::default(), finished: Event::default() }
    }
}

impl<J> State<J> {
    fn settle(&mut self, number: u64, outcome: thread::Result<J>) {
        self.outcomes[(number - self.first) as usize] = Some(outcome);
    }
}

impl<J: Job> Queue<J> {
    /// Adds a job that has to run. If `may_wake`, finds it a worker, or returns true if all are busy.
    pub(super) fn push(&self, job: J, may_wake: bool) -> bool {
        let mut state = self.lock();
        let number = state.first + state.outcomes.len() as u64;
        state.outcomes.push_back(None);
        state.waiting.push_back((number, job));
        let sleepers = self.pushed.occur();
        let needs_waking = may_wake && state.waiting.len() > state.idle - sleepers;
        drop(state);
        if needs_waking && sleepers > 0 {
            self.pushed.condvar.notify_one();
        }
        needs_waking && sleepers == 0
    }

    /// Adds a job that has run, to keep its place in the order.
    pub(super) fn push_done(&self, job: J) {
        self.lock().outcomes.push_back(Some(Ok(job)));
    }

    /// Runs jobs until the oldest is done, and takes that out. There is one.
    pub(super) fn pop(&self, scratch: &mut J::Scratch) -> thread::Result<J> {
        let mut state = self.lock();
        loop {
            if let Some(outcome) = state.outcomes[0].take() {
                state.outcomes.pop_front();
                state.first += 1;
                return outcome;
            }
            state = match state.waiting.pop_front() {
                Some(job) => self.run(state, job, scratch),
                None => self.wait(state, &self.finished),
            };
        }
    }

    /// Counts the jobs that have not begun as done.
    pub(super) fn cancel(&self) {
        let mut state = self.lock();
        while let Some((number, job)) = state.waiting.pop_front() {
            state.settle(number, Ok(job));
        }
    }

    /// A worker's whole life.
    pub(super) fn serve(&self) {
        let mut scratch = J::Scratch::default();
        let mut state = self.lock();
        while !state.is_closed {
            if let Some(job) = state.waiting.pop_front() {
                state = self.run(state, job, &mut scratch);
            } else {
                state.idle += 1;
                state = self.wait(state, &self.pushed);
                state.idle -= 1;
            }
        }
    }

    /// Makes each worker end after the job that it is on.
    pub(super) fn close(&self) {
        let mut state = self.lock();
        state.is_closed = true;
        self.pushed.occur();
        self.pushed.condvar.notify_all();
    }

    fn run(&self, state: Guard<'_, J>, (number, mut job): (u64, J), scratch: &mut J::Scratch) -> Guard<'_, J> {
        drop(state);
        let outcome = catch_unwind(AssertUnwindSafe(|| job.run(scratch)));
        let mut state = self.lock();
        state.settle(number, outcome.map(|()| job));
        if number == state.first && self.finished.occur() > 0 {
            self.finished.condvar.notify_one();
        }
        state
    }

    /// Gives up the lock until `event` may have occurred.
    fn wait(&self, state: Guard<'_, J>, event: &Event) -> Guard<'_, J> {
        let seen = event.occurrences.load(Ordering::Relaxed);
        let has_occurred = || event.occurrences.load(Ordering::Relaxed) != seen;
        drop(state);
        (0..LOOKS_BEFORE_SLEEP).take_while(|_| !has_occurred()).for_each(|_| thread::yield_now());
        let mut state = self.lock();
        if !has_occurred() {
            event.sleepers.fetch_add(1, Ordering::Relaxed);
            state = event.condvar.wait(state).unwrap_or_else(PoisonError::into_inner);
            event.sleepers.fetch_sub(1, Ordering::Relaxed);
        }
        state
    }

    /// No job runs under the lock, so nothing can leave the state half changed.
    fn lock(&self) -> Guard<'_, J> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
