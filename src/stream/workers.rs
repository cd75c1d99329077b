//! The one place that knows whether threads exist. Without the feature `threads` there are never any workers, and the
//! code that would use them is compiled away.

/// Less work than this is not worth handing to another thread.
pub(super) const MIN_JOB_LEN: usize = 16 << 10;

/// A pool of our own: waiting on the global one from inside it could deadlock. The wrapper keeps the feature from
/// changing which traits a writer has.
#[cfg(feature = "threads")]
pub(super) struct Workers(std::panic::AssertUnwindSafe<rayon::ThreadPool>);

#[cfg(feature = "threads")]
impl Workers {
    /// `None` for a single thread, or if the system refuses more.
    pub(super) fn start(threads: usize) -> Option<Self> {
        let builder =
            rayon::ThreadPoolBuilder::new().num_threads(threads).thread_name(|index| format!("huffio-{index}"));
        (threads > 1).then(|| builder.build().ok().map(std::panic::AssertUnwindSafe).map(Self))?
    }

    pub(super) fn spawn(&self, job: impl FnOnce() + Send + 'static) {
        self.0.spawn_fifo(job);
    }

    /// Runs `work` once on every thread, and waits for all.
    pub(super) fn run_on_each(&self, work: impl Fn() + Sync) {
        self.0.broadcast(|_| work());
    }
}

#[cfg(not(feature = "threads"))]
pub(super) enum Workers {}

#[cfg(not(feature = "threads"))]
impl Workers {
    pub(super) fn start(_: usize) -> Option<Self> {
        None
    }

    pub(super) fn spawn(&self, _: impl FnOnce() + Send + 'static) {
        match *self {}
    }

    pub(super) fn run_on_each(&self, _: impl Fn() + Sync) {
        match *self {}
    }
}

/// Locks `mutex`. Poisoning needs no handling: the panic behind it reaches the caller by itself.
pub(super) fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
