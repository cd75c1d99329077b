//! Blocks on their way through other threads.

use super::{Decoder, State, Step};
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

    /// Takes another frame if that holds nothing up, and else waits for the oldest job.
    pub(super) fn advance_behind_jobs(&mut self) -> Result<Step, Error> {
        // Reading between blocks may wait for ever, since the sender may have flushed there.
        let may_read = matches!(self.state, State::Reading) && !self.input.unread().is_empty();
        match if self.pipeline.is_full() { Ok(Step::Ready) } else { self.advance(&mut []) } {
            Ok(Step::Progressed) => return Ok(Step::Progressed),
            Ok(Step::NeedsInput) if may_read => return Ok(Step::NeedsInput),
            // An error comes again in its turn.
            _ => {}
        }
        let Some(mut job) = self.pipeline.pop() else { return Ok(Step::Progressed) };
        if let Err(error) = job.outcome {
            self.go_back(job.framer, job.buffers.input);
            return Err(error);
        }
        std::mem::swap(&mut self.output, &mut job.buffers.output);
        (self.place, self.unread) = (job.framer, 0..job.header.decoded_len);
        self.spare.push(job.buffers);
        Ok(Step::Progressed)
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
        (self.input, self.framer) = (input, failed);
    }
}
