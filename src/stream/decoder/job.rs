//! Decoding blocks on worker threads.
//!
//! Each whole block becomes a job that owns its input and output buffers. The decoder parses ahead while the pipeline
//! has room, and takes finished jobs back in order. If a job fails, the later ones are cancelled and their input is
//! joined up again, so that the decoder is in the state that one thread would have left it in.

use super::{Decoder, State, Step};
use crate::buffers::scratch;
use crate::error::Error;
use crate::format::{BlockDecoder, Framer, Header};
use crate::kernel::Backend;
use crate::parallel::Job;
use crate::stream::input::Input;

/// The input and output of a job. They are reused for later jobs.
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
    /// Makes a job of the block that the unread input begins with, all of which must be there.
    pub(super) fn push_job(&mut self, header: Header) {
        debug_assert!(self.input.unread().len() >= header.block_len());
        let framer = self.framer;
        let mut buffers = self.spare.pop().unwrap_or_default();
        self.input.hand_over(header.block_len(), &mut buffers.input);
        self.framer.pass_block(header, buffers.input.unread());
        // Allocated here and not by the worker, so that each buffer is freed by the thread that allocated it.
        scratch(&mut buffers.output, header.decoded_len);
        let job = DecodeJob { backend: self.backend, framer, header, buffers, outcome: Ok(()) };
        self.pipeline.push(job, header.decoded_len);
    }

    /// One step while jobs are in flight: parses another frame if the pipeline has room and that cannot block for long,
    /// and otherwise waits for the oldest job and makes its data the buffered output.
    pub(super) fn advance_behind_jobs(&mut self) -> Result<Step, Error> {
        debug_assert!(!self.pipeline.is_empty() && !self.has_buffered());
        // Reading between blocks may wait for ever, since the sender may have flushed there.
        let may_read = matches!(self.state, State::Reading) && !self.input.unread().is_empty();
        match if self.pipeline.is_full() { Ok(Step::Ready) } else { self.advance(&mut []) } {
            Ok(Step::Progressed) => return Ok(Step::Progressed),
            Ok(Step::NeedsInput) if may_read => return Ok(Step::NeedsInput),
            // A parse error is met again once the jobs before it have been handed out.
            _ => {}
        }
        let Some(mut job) = self.pipeline.pop() else { return Ok(Step::Progressed) };
        if let Err(error) = job.outcome {
            self.go_back(job.framer, job.buffers.input);
            return Err(error);
        }
        std::mem::swap(&mut self.output, &mut job.buffers.output);
        self.output_place = job.framer;
        self.unread = 0..job.header.decoded_len;
        self.spare.push(job.buffers);
        Ok(Step::Progressed)
    }

    /// Rewinds to the block at `failed`, which `input` holds, by appending the input of all later jobs and the
    /// decoder's own. The framing between two blocks is recovered from the history that the second one's [`Input`]
    /// keeps.
    fn go_back(&mut self, failed: Framer, mut input: Input) {
        input.reserve((self.total_supplied() - failed.offset) as usize);
        let mut append = |offset: u64, later: &mut Input| {
            later.untake((offset - failed.offset) as usize - input.unread().len());
            input.append(later.unread());
        };
        for mut job in self.pipeline.cancel() {
            append(job.framer.offset, &mut job.buffers.input);
        }
        append(self.framer.offset, &mut self.input);
        self.input = input;
        self.framer = failed;
    }
}
