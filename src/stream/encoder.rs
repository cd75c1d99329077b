//! The encoder state machine.
//!
//! An adapter alternates two things: it writes out what [`Encoder::pending`] shows until that is empty, and it calls
//! [`Encoder::push`]. It can stop between any two calls and go on later, and no byte is lost or repeated.

use super::Options;
use super::index::Recorder;
use crate::buffers::Filling;
use crate::error::{Error, Fault};
use crate::format::stream::{self, MAX_END_LEN, MAX_START_LEN};
use crate::format::{Header, MAX_BLOCK_LEN, Output, index, rebase_crcs, write_skippable};
use crate::parallel::{Job, Pipeline};
use crate::plan::{Plan, Span, SpanEncoder, Tracker, max_encoded_len};

/// What the adapter wants to be true once nothing is pending.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// [`Encoder::push`] can take data.
    Room,
    /// All data so far is out, in whole blocks.
    Flushed,
    /// So is the end marker. Asking for this closes the stream to new data.
    Finished,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Open,
    Closing,
    Closed,
}

pub(crate) struct Encoder {
    options: Options,
    /// Data that does not fill a block yet.
    staged: Filling,
    /// While `staged` stays below this length, data needs nothing but a copy.
    quick_limit: usize,
    output: Filling,
    /// How much of `output` the adapter has taken.
    taken: usize,
    pipeline: Pipeline<EncodeJob>,
    /// Finished jobs, kept for their buffers.
    spare: Vec<EncodeJob>,
    tracker: Tracker,
    /// That of the latest span.
    plan: Plan,
    /// Until the index is written, if one is to be.
    recorder: Option<Recorder>,
    progress: Progress,
}

/// How far the current stream has come.
#[derive(Clone, Copy)]
struct Progress {
    has_started: bool,
    phase: Phase,
    /// How much data has gone into blocks or jobs.
    position: u64,
    /// The running CRC of the blocks that have reached `output`.
    crc: u32,
    total_out: u64,
}

impl Progress {
    const FRESH: Self = Self { has_started: false, phase: Phase::Open, position: 0, crc: 0, total_out: 0 };
}

impl Encoder {
    pub(crate) fn new(options: Options) -> Self {
        Self {
            options,
            staged: Filling::default(),
            quick_limit: 0,
            output: Filling::default(),
            taken: 0,
            pipeline: Pipeline::new(options.threads),
            spare: Vec::new(),
            tracker: Tracker::default(),
            plan: Plan::default(),
            recorder: options.recorder(),
            progress: Progress::FRESH,
        }
    }

    /// Begins a new stream, keeping the buffers.
    pub(crate) fn reset(&mut self) {
        self.spare.extend(self.pipeline.cancel());
        self.staged.clear();
        self.output.clear();
        self.tracker = Tracker::default();
        self.recorder = self.options.recorder();
        (self.quick_limit, self.taken, self.progress) = (0, 0, Progress::FRESH);
    }

    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    pub(crate) fn total_in(&self) -> u64 {
        self.progress.position + self.staged.len() as u64
    }

    pub(crate) fn total_out(&self) -> u64 {
        self.progress.total_out
    }

    pub(crate) fn is_open(&self) -> bool {
        self.progress.phase == Phase::Open
    }

    /// Takes all of `data` if that needs no more than a copy. This may be tried at any time.
    #[inline]
    pub(crate) fn push_quickly(&mut self, data: &[u8]) -> bool {
        let fits = self.staged.len() + data.len() < self.quick_limit;
        if fits {
            self.staged.put(data);
        }
        fits
    }

    /// Takes data up to the end of a block, and returns how much. The stream has to be open, and
    /// [`Goal::Room`] reached.
    pub(crate) fn push(&mut self, data: &[u8]) -> usize {
        let block_size = self.options.block_size;
        let data = &data[..data.len().min(block_size - self.staged.len())];
        if data.len() == block_size && !self.pipeline.wants(block_size) {
            // Growing the staging buffer later, beside others of full size, would exceed the memory limit.
            self.staged.clear_for(block_size);
            return self.encode(data);
        } else if !data.is_empty() {
            let capacity = (self.staged.len() + data.len()).next_power_of_two();
            self.staged.grow_to(if capacity > block_size / 2 { block_size } else { capacity });
            self.staged.room()[..data.len()].copy_from_slice(data);
            self.supply(data.len());
        }
        data.len()
    }

    /// Takes a skippable block of the caller's own. The stream is open and [`Goal::Flushed`].
    pub(crate) fn push_skippable(&mut self, body: &[u8]) -> Result<(), Error> {
        let len = Fault::check_range("the length of a skippable block", body.len() as u64, 0, MAX_BLOCK_LEN);
        let len = len.and_then(|len| if body.starts_with(&index::TAG) { Err(Fault::ReservedTag) } else { Ok(len) });
        self.start(Header::skippable(len.map_err(Error::InvalidArgument)?).block_len());
        append_to(&mut self.output, |output| write_skippable(body, output));
        Ok(())
    }

    /// The rest of the block, to be filled in place of a [`push`](Self::push). It is not empty.
    pub(crate) fn input_space(&mut self) -> &mut [u8] {
        self.staged.grow_to(self.options.block_size);
        self.staged.room()
    }

    /// Notes that `len` bytes of the space were filled.
    pub(crate) fn supply(&mut self, len: usize) {
        assert!(len <= self.staged.room().len(), "the source claims to have read more than fits");
        self.staged.advance(len);
        self.quick_limit = self.staged.capacity();
        if self.staged.len() == self.options.block_size {
            self.encode_staged();
        }
    }

    /// The next bytes that have to go out before `goal` is reached; none once it is.
    pub(crate) fn pending(&mut self, goal: Goal) -> Result<&[u8], Error> {
        if goal == Goal::Finished && self.is_open() {
            (self.progress.phase, self.quick_limit) = (Phase::Closing, 0);
        }
        while self.taken == self.output.len() {
            if let Some(recorder) = &mut self.recorder {
                recorder.record(&self.output);
            }
            self.output.clear();
            self.taken = 0;
            self.pipeline.check()?;
            if !self.advance(goal) {
                break;
            }
        }
        Ok(&self.output[self.taken..])
    }

    /// How many bytes [`pending`](Self::pending) last showed that have not gone out.
    pub(crate) fn pending_len(&self) -> usize {
        self.output.len() - self.taken
    }

    /// Notes that the first `len` pending bytes have gone out.
    pub(crate) fn consume(&mut self, len: usize) {
        assert!(len <= self.pending_len(), "the sink claims to have written more than it was given");
        self.taken += len;
        self.progress.total_out += len as u64;
    }

    /// Takes one step toward `goal` with an empty `output`, or returns false if it is reached.
    fn advance(&mut self, goal: Goal) -> bool {
        if self.pipeline.is_full() {
            return self.pop_job();
        } else if goal == Goal::Room {
            return false;
        } else if !self.staged.is_empty() {
            self.encode_staged();
        } else if !self.pipeline.is_empty() {
            return self.pop_job();
        } else if self.progress.phase == Phase::Closing && self.recorder.is_some() && !self.progress.has_started {
            // The index covers the stream's header, so even an empty stream sends that out first.
            self.start(0);
        } else if self.progress.phase == Phase::Closing {
            let index = self.recorder.take().map(Recorder::finish).unwrap_or_default();
            self.start(index.len() + MAX_END_LEN);
            self.output.put(&index);
            append_to(&mut self.output, |output| stream::write_end(self.progress.position, output));
            self.progress.phase = Phase::Closed;
        } else {
            return false;
        }
        true
    }

    /// Makes room for `len` bytes, and begins the stream unless that is done.
    fn start(&mut self, len: usize) {
        self.output.clear_for(MAX_START_LEN + len);
        if !std::mem::replace(&mut self.progress.has_started, true) {
            append_to(&mut self.output, |output| stream::write_start(self.options.settings.version, output));
        }
    }

    /// Encodes the staged data, here or on a worker. What its plan leaves stays staged.
    fn encode_staged(&mut self) {
        debug_assert_eq!(self.pending_len(), 0);
        let mut staged = std::mem::take(&mut self.staged);
        if self.pipeline.wants(staged.len()) {
            self.push_job(&mut staged);
        } else {
            let len = self.encode(&staged);
            staged.remove_front(len);
        }
        self.staged = staged;
    }

    /// Plans a span of `data`, moves the stream's position past what the plan covers, and returns the span's position.
    fn begin_span(&mut self, data: &[u8]) -> u64 {
        // The next write has to take the slow path, so that this block goes out.
        self.quick_limit = 0;
        let span = Span { data, position: self.progress.position };
        self.options.plan(&mut self.pipeline.scratch, &mut self.tracker, span, &mut self.plan);
        self.progress.position += self.plan.len() as u64;
        span.position
    }

    /// Encodes a span of `data` on this thread, and returns its length.
    fn encode(&mut self, data: &[u8]) -> usize {
        debug_assert!(self.pending_len() == 0 && self.pipeline.is_empty());
        let span = Span { data, position: self.begin_span(data) };
        self.start(max_encoded_len(data.len()));
        let Self { options, pipeline, plan, progress, output, .. } = self;
        let len = pipeline.scratch.encode(&options.settings, span, plan, &mut progress.crc, output.room());
        output.advance(len);
        plan.len()
    }

    /// Makes a job of `data`, and leaves another buffer in its place, with what the job does not take.
    fn push_job(&mut self, data: &mut Filling) {
        let mut job = self.spare.pop().unwrap_or_default();
        job.position = self.begin_span(data);
        *job.options = self.options;
        std::mem::swap(&mut job.plan, &mut self.plan);
        std::mem::swap(&mut job.input, data);
        let len = job.plan.len();
        data.clear_for(if len < job.input.len() { self.options.block_size } else { 0 });
        data.put(&job.input[len..]);
        job.output.clear_for(max_encoded_len(job.input.len()));
        self.pipeline.push(job, len);
        self.start(0);
    }

    /// Waits for the oldest job, if there is one, and makes its blocks pending.
    fn pop_job(&mut self) -> bool {
        let Some(mut job) = self.pipeline.pop() else { return false };
        std::mem::swap(&mut self.output, &mut job.output);
        self.progress.crc = rebase_crcs(&mut self.output, self.progress.crc);
        self.spare.push(job);
        true
    }
}

/// One span, on its way through another thread. Only the running CRC ties it to those before it, so it is encoded as if
/// that began at zero, and corrected once the true start is known.
#[derive(Default)]
struct EncodeJob {
    /// Boxed, since the pipeline reserves room for every job in each of its queues.
    options: Box<Options>,
    position: u64,
    plan: Plan,
    input: Filling,
    output: Filling,
}

impl Job for EncodeJob {
    type Scratch = SpanEncoder;

    fn run(&mut self, encoder: &mut SpanEncoder) {
        let span = Span { data: &self.input, position: self.position };
        let len = encoder.encode(&self.options.settings, span, &self.plan, &mut 0, self.output.room());
        self.output.advance(len);
    }
}

/// Keeps what `write` puts into the room of `buffer`.
pub(super) fn append_to(buffer: &mut Filling, write: impl FnOnce(&mut Output<'_>)) {
    let mut output = Output::new(buffer.room());
    write(&mut output);
    let len = output.position();
    buffer.advance(len);
}
