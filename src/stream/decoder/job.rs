//! Blocks on their way through other threads.

use super::Decoder;
use crate::buffers::scratch;
use crate::error::Error;
use crate::format::{BlockDecoder, Framer, Header};
use crate::kernel::Backend;
use crate::parallel::Job;
use crate::stream::input::Input;

/// A job's, and then the next one's.
#[derive(Default)]
pub(super) struct Buffers {
    input: Input,
    output: Vec<u8>,
}

pub(super) struct DecodeJob {
    backend: Backend,
    /// The place in front of the block.
    framer: Framer,
    header: Header,
    pub(super) buffers: Buffers,
    outcome: Result<(), Error>,
}

impl Job for DecodeJob {
    type Scratch = BlockDecoder;

    fn run(&mut self, decoder: &mut BlockDecoder) {
        let Buffers { input, output } = &mut self.buffers;
        let block = self.framer.block(self.header, input.unread());
        self.outcome = decoder.decode(self.backend, &block, &mut output[..self.header.decoded_len]);
    }
}

impl Decoder {
    /// Makes a job of the block that the input begins with.
    pub(super) fn push_job(&mut self, header: Header) {
        let framer = self.framer;
        let mut buffers = self.spare.pop().unwrap_or_default();
        self.input.hand_over(header.block_len(), &mut buffers.input);
        self.framer.pass_block(header, buffers.input.unread());
        // Here, so that all buffers come from the thread that frees them.
        scratch(&mut buffers.output, header.decoded_len);
        let job = DecodeJob { backend: self.backend, framer, header, buffers, outcome: Ok(()) };
        self.pipeline.push(job, header.decoded_len);
    }

    /// Waits for the oldest job, if there is one.
    pub(super) fn pop_job(&mut self) -> bool {
        let Some(mut job) = self.pipeline.pop() else { return false };
        match job.outcome {
            Ok(()) => {
                std::mem::swap(&mut self.output, &mut job.buffers.output);
                self.unread = 0..job.header.decoded_len;
                self.confirm(job.framer.decoded + job.header.decoded_len as u64);
                self.spare.push(job.buffers);
            }
            Err(error) => {
                self.error = Some(error);
                self.go_back(job.framer, job.buffers.input);
            }
        }
        self.is_draining &= !self.pipeline.is_empty();
        true
    }

    /// Returns to the block that failed, which `input` holds, as if nothing after it had been taken. What lay between
    /// two blocks is in the history of the second.
    fn go_back(&mut self, failed: Framer, mut input: Input) {
        input.reserve((self.total_supplied() - failed.offset) as usize);
        let mut rejoin = |offset: u64, later: &mut Input| {
            later.untake((offset - failed.offset) as usize - input.unread().len());
            input.append(later.unread());
        };
        for mut job in self.pipeline.cancel() {
            rejoin(job.framer.offset, &mut job.buffers.input);
        }
        rejoin(self.framer.offset, &mut self.input);
        input.has_ended = self.input.has_ended;
        (self.input, self.framer) = (input, failed);
    }
}
