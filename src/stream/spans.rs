//! Encoding part of a stream before the part in front of it is done.
//!
//! Only the running CRC ties a block to those before it. So such a part is encoded as if its CRC began at zero, and
//! the stored values are corrected once the true start is known.

use super::pipeline::Job;
use crate::buffers::Filling;
use crate::plan::{Settings, Span, SpanEncoder, max_encoded_len};

/// One span, on its way through a worker.
#[derive(Default)]
pub(super) struct EncodeJob {
    pub(super) settings: Settings,
    pub(super) position: u64,
    pub(super) input: Vec<u8>,
    pub(super) output: Filling,
    encoder: SpanEncoder,
}

impl Job for EncodeJob {
    fn run(&mut self) {
        self.output.clear_for(max_encoded_len(self.input.len()));
        let span = Span { data: &self.input, position: self.position };
        let len = self.encoder.encode(self.settings, span, &mut 0, self.output.room());
        self.output.advance(len);
    }
}
