//! huffio, through its public API. Each call starts from nothing, so allocation is part of the time.

use crate::codec::Codec;
use huffio::{HuffReader, HuffWriter, Options};
use std::io::{Read, Write};

pub struct Slices(pub Options);

impl Codec for Slices {
    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize {
        self.0.compress_into(data, packed).expect("the buffer is large enough")
    }

    fn decode(&mut self, packed: &[u8], data: &mut [u8]) {
        assert_eq!(self.0.decompress_into(packed, data), Ok(data.len()));
    }
}

pub struct Streams(pub Options);

impl Codec for Streams {
    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize {
        let room = packed.len();
        let mut writer = HuffWriter::with_options(packed, self.0);
        writer.write_all(data).expect("the buffer is large enough");
        room - writer.finish().expect("the buffer is large enough").len()
    }

    fn decode(&mut self, packed: &[u8], data: &mut [u8]) {
        let mut reader = HuffReader::with_options(packed, self.0);
        reader.read_exact(data).expect("the stream is valid");
        reader.finish().expect("the stream is complete");
    }
}
