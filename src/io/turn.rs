//! Sharing an executor's thread.
//!
//! A source or sink that is always ready never makes a task wait, and nine bytes can stand for a mebibyte. So the
//! async adapters count their work from poll to poll, and yield when it adds up.

use std::pin::pin;
use std::task::{Context, Poll, ready};

/// In bytes coded or moved: about a tenth of a millisecond at the default level.
const TURN_LEN: usize = 512 << 10;

/// What a step costs on top of its bytes.
const COST_OF_A_STEP: usize = 256;

#[derive(Default)]
pub(super) struct Turn {
    spent: usize,
}

impl Turn {
    /// Counts a step that is about to be taken, or lets other tasks run first.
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
