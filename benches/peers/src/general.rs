//! General-purpose compressors, each on the whole file in its own format.

use crate::codec::Codec;
use crate::copy::Streams;
use std::ffi::{c_int, c_uint, c_void};
use std::fs::File;
use std::io;
use zstd::bulk::{Compressor, Decompressor};

/// zlib with `Z_HUFFMAN_ONLY`, the default memory level and the gzip wrapper, which has a CRC-32.
pub struct ZlibHuffman;

const GZIP_WINDOW_BITS: c_int = 15 + 16;
const STREAM_SIZE: c_int = size_of::<libz_sys::z_stream>() as c_int;

fn zlib_stream(input: &[u8], output: &mut [u8]) -> libz_sys::z_stream {
    unsafe extern "C" {
        fn zcalloc(opaque: *mut c_void, items: c_uint, size: c_uint) -> *mut c_void;
        fn zcfree(opaque: *mut c_void, address: *mut c_void);
    }
    libz_sys::z_stream {
        next_in: input.as_ptr().cast_mut(),
        avail_in: input.len().try_into().expect("zlib takes under 4 GiB at a time"),
        total_in: 0,
        next_out: output.as_mut_ptr(),
        avail_out: output.len().try_into().unwrap_or(c_uint::MAX),
        total_out: 0,
        msg: std::ptr::null_mut(),
        state: std::ptr::null_mut(),
        zalloc: zcalloc,
        zfree: zcfree,
        opaque: std::ptr::null_mut(),
        data_type: 0,
        adler: 0,
        reserved: 0,
    }
}

impl Codec for ZlibHuffman {
    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize {
        use libz_sys::*;
        let mut stream = zlib_stream(data, packed);
        // SAFETY: the stream points at live buffers, and is initialised before use and ended after it.
        unsafe {
            assert_eq!(
                deflateInit2_(
                    &mut stream,
                    6,
                    Z_DEFLATED,
                    GZIP_WINDOW_BITS,
                    8,
                    Z_HUFFMAN_ONLY,
                    zlibVersion(),
                    STREAM_SIZE
                ),
                Z_OK
            );
            assert_eq!(deflate(&mut stream, Z_FINISH), Z_STREAM_END);
            deflateEnd(&mut stream);
        }
        stream.total_out as usize
    }

    fn decode(&mut self, packed: &[u8], data: &mut [u8]) {
        use libz_sys::*;
        let mut stream = zlib_stream(packed, data);
        // SAFETY: the stream points at live buffers, and is initialised before use and ended after it.
        unsafe {
            assert_eq!(inflateInit2_(&mut stream, GZIP_WINDOW_BITS, zlibVersion(), STREAM_SIZE), Z_OK);
            assert_eq!(inflate(&mut stream, Z_FINISH), Z_STREAM_END);
            inflateEnd(&mut stream);
        }
    }
}

/// zstd at level 1, with its own checksum, as its command line has. It keeps its contexts from call to call.
pub struct Zstd {
    encoder: Compressor<'static>,
    decoder: Decompressor<'static>,
}

impl Zstd {
    pub fn new() -> io::Result<Self> {
        let mut encoder = Compressor::new(1)?;
        encoder.include_checksum(true)?;
        Ok(Self { encoder, decoder: Decompressor::new()? })
    }
}

impl Codec for Zstd {
    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize {
        self.encoder.compress_to_buffer(data, packed).expect("the buffer is large enough")
    }

    fn decode(&mut self, packed: &[u8], data: &mut [u8]) {
        assert_eq!(self.decoder.decompress_to_buffer(packed, data).expect("the stream is valid"), data.len());
    }
}

/// The same through its adapters for `std::io`.
pub struct ZstdStreams;

impl Streams for ZstdStreams {
    fn encode(&self, mut source: File, sink: &mut &mut [u8]) -> io::Result<()> {
        let mut writer = zstd::Encoder::new(sink, 1)?;
        writer.include_checksum(true)?;
        io::copy(&mut source, &mut writer)?;
        writer.finish().map(drop)
    }

    fn decode(&self, source: File, sink: &mut &mut [u8]) -> io::Result<u64> {
        io::copy(&mut zstd::Decoder::new(source)?, sink)
    }
}

/// `lz4_flex` blocks, with its faster unsafe loops. They have no checksum, so they go in a frame.
pub struct Lz4;

impl Codec for Lz4 {
    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize {
        lz4_flex::block::compress_into(data, packed).expect("the buffer is large enough")
    }

    fn decode(&mut self, packed: &[u8], data: &mut [u8]) {
        lz4_flex::block::decompress_into(packed, data).expect("the block is valid");
    }
}
