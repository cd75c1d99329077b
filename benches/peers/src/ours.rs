//! huffio, through its public API. Each call starts from nothing, so allocation is part of the time.

use crate::codec::{Codec, Input};
use crate::copy::Streams;
use huffio::{HuffReader, HuffWriter, Options};
use std::fs::File;
use std::io;

impl Codec for Options {
    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize {
        self.compress_into(data, packed).expect("the buffer is large enough")
    }

    fn decode(&mut self, packed: &[u8], data: &mut [u8]) {
        assert_eq!(self.decompress_into(packed, data), Ok(data.len()));
    }
}

/// Told the layout. A stream has only one, so it is that of the file's longest section.
pub struct Told(pub Options);

impl Codec for Told {
    fn prepare(&mut self, input: Input<'_>, _packed: &mut [u8]) -> bool {
        let ends = input.layout.iter().skip(1).map(|next| next.start).chain([input.data.len()]);
        let longest = input.layout.iter().zip(ends).max_by_key(|(section, end)| end.saturating_sub(section.start));
        longest.and_then(|(section, _)| section.to_layout()).map(|layout| self.0 = self.0.layout(layout)).is_some()
    }

    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize {
        Codec::encode(&mut self.0, data, packed)
    }

    fn decode(&mut self, packed: &[u8], data: &mut [u8]) {
        Codec::decode(&mut self.0, packed, data);
    }
}

impl Streams for Options {
    fn encode(&self, mut source: File, sink: &mut &mut [u8]) -> io::Result<()> {
        let mut writer = HuffWriter::with_options(sink, *self);
        io::copy(&mut source, &mut writer)?;
        writer.finish().map(drop)
    }

    fn decode(&self, source: File, sink: &mut &mut [u8]) -> io::Result<u64> {
        io::copy(&mut HuffReader::with_options(source, *self), sink)
    }
}
