//! `io::copy` from a `File` through a codec's adapters. The file is in the page cache, and the output goes to memory.

use crate::codec::{Codec, Input};
use std::fs::{self, File};
use std::io;
use std::path::PathBuf;
use tempfile::TempDir;

pub trait Streams {
    fn encode(&self, source: File, sink: &mut &mut [u8]) -> io::Result<()>;

    /// Returns how many bytes it made.
    fn decode(&self, source: File, sink: &mut &mut [u8]) -> io::Result<u64>;
}

/// Reads the files that it wrote when it was prepared, in place of the slices that it is given.
pub struct FromFile<S> {
    streams: S,
    original: PathBuf,
    packed: PathBuf,
    _folder: TempDir,
}

const READABLE: &str = "the temporary file is there";
const WRITABLE: &str = "the temporary folder has room";

impl<S> FromFile<S> {
    pub fn new(streams: S) -> io::Result<Self> {
        let folder = TempDir::new()?;
        let [original, packed] = ["original", "packed"].map(|name| folder.path().join(name));
        Ok(Self { streams, original, packed, _folder: folder })
    }
}

impl<S: Streams> Codec for FromFile<S> {
    fn prepare(&mut self, input: Input<'_>, packed: &mut [u8]) -> bool {
        fs::write(&self.original, input.data).expect(WRITABLE);
        let len = self.encode(input.data, packed);
        fs::write(&self.packed, &packed[..len]).expect(WRITABLE);
        input.call_len >= input.data.len()
    }

    fn encode(&mut self, _data: &[u8], mut packed: &mut [u8]) -> usize {
        let room = packed.len();
        let source = File::open(&self.original).expect(READABLE);
        self.streams.encode(source, &mut packed).expect("the buffer is large enough");
        room - packed.len()
    }

    fn decode(&mut self, _packed: &[u8], mut data: &mut [u8]) {
        let len = data.len() as u64;
        let source = File::open(&self.packed).expect(READABLE);
        assert_eq!(self.streams.decode(source, &mut data).expect("the stream is valid"), len);
    }
}
