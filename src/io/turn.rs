//! Cooperative yielding for the async adapters.
//!
//! A source or sink that is always ready never makes a task wait, and nine bytes of input can decode to a mebibyte. So
//! the adapters count their work from poll to poll, and yield to the executor's other tasks after each *turn* of it.

use std::pin::pin;
use std::task::{Context, Poll, ready};

/// The work in one turn, in bytes coded or moved: a fraction of a millisecond at the default level.
const TURN_LEN: usize = 512 << 10;

/// What a step counts for on top of its bytes, so that many tiny blocks end a turn too.
const COST_OF_A_STEP: usize = 256;

#[derive(Default)]
pub(super) struct Turn {
    spent: usize,
}

impl Turn {
    /// Counts a step that is about to be taken. If the turn is over, it returns `Pending` once, and has the task woken.
    pub(super) fn poll_step(&mut self, context: &mut Context<'_>) -> Poll<()> {
        if self.spent >= TURN_LEN {
            self.spent = 0;
            // Tokio runs a task that wakes itself up to 61 times before it looks at timers and sockets. The first poll
            // of this future has it woken after that look, or at once outside a runtime.
            ready!(pin!(tokio::task::yield_now()).poll(context));
        }
        self.spent += COST_OF_A_STEP;
        Poll::Ready(())
    }

    pub(super) fn spend(&mut self, bytes: usize) {
        self.spent += bytes;
    }
}
