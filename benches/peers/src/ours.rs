//! huffio, through its public API. Each call starts from nothing, so allocation is part of the time.

use crate::codec::Codec;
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
