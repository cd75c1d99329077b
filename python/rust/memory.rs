//! Making a lack of memory a `MemoryError`.
//!
//! The library's buffers are `Vec`s, and one that cannot grow aborts the process. Their size is bounded, so before each
//! piece of work that much is allocated, and freed untouched. Only another thread that takes it in between gets past.

use std::hint::black_box;
use std::io;

/// What a reader may take on any input, by docs/limits.md, rounded up. It covers a writer's tables too.
const FIXED: usize = 5 << 20;

/// A writer takes six blocks, and each thread has two more in flight, each with its input and its output.
const BLOCKS_PER_THREAD: usize = 6 + 2 * 2;

/// The most that the library allocates for itself under some options.
#[derive(Clone, Copy)]
pub struct WorkingMemory(usize);

impl WorkingMemory {
    pub fn new(block_size: usize, threads: usize) -> Self {
        Self((BLOCKS_PER_THREAD * block_size).saturating_mul(threads).saturating_add(FIXED))
    }

    /// Runs `work` if there is room for it.
    pub fn spend<T>(self, work: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
        let mut probe = Vec::<u8>::new();
        if probe.try_reserve_exact(self.0).is_err() {
            return Err(io::Error::new(
                io::ErrorKind::OutOfMemory,
                format!("cannot allocate {} bytes to work in", self.0),
            ));
        }
        // The compiler would drop an allocation that nothing uses.
        drop(black_box(probe));
        work()
    }
}
