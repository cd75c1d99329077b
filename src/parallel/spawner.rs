//! The two ways to start a worker: for jobs that own their data, and for jobs that borrow it.

use super::{Job, Queue};
use std::io;
use std::sync::Arc;
use std::thread::{Builder, JoinHandle, Scope, ScopedJoinHandle};

pub(crate) trait Spawner<J> {
    type Worker;

    fn spawn(&self, queue: Arc<Queue<J>>) -> io::Result<Self::Worker>;

    /// A worker has no outcome of its own: the panics of its jobs travel through the queue.
    fn join(worker: Self::Worker);
}

pub(crate) struct Owned;

impl<J: Job + 'static> Spawner<J> for Owned {
    type Worker = JoinHandle<()>;

    fn spawn(&self, queue: Arc<Queue<J>>) -> io::Result<Self::Worker> {
        builder().spawn(move || queue.serve())
    }

    fn join(worker: Self::Worker) {
        let _ = worker.join();
    }
}

impl<'scope, J: Job + 'scope> Spawner<J> for &'scope Scope<'scope, '_> {
    type Worker = ScopedJoinHandle<'scope, ()>;

    fn spawn(&self, queue: Arc<Queue<J>>) -> io::Result<Self::Worker> {
        builder().spawn_scoped(self, move || queue.serve())
    }

    fn join(worker: Self::Worker) {
        let _ = worker.join();
    }
}

fn builder() -> Builder {
    Builder::new().name("huffio".into())
}
