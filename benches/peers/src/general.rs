//! General-purpose compressors, each on the whole file in its own format.

use crate::codec::Codec;
use std::ffi::{c_int, c_uint, c_void};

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

/// zstd at level 1, with its own checksum, as its command line has.
pub struct Zstd {
    encoder: *mut zstd_sys::ZSTD_CCtx,
    decoder: *mut zstd_sys::ZSTD_DCtx,
}

impl Zstd {
    /// The contexts are used again from file to file, and live until the program ends.
    pub fn new() -> Self {
        use zstd_sys::{ZSTD_cParameter::*, *};
        // SAFETY: the parameters are set on a context that exists.
        unsafe {
            let zstd = Self { encoder: ZSTD_createCCtx(), decoder: ZSTD_createDCtx() };
            assert!(!zstd.encoder.is_null() && !zstd.decoder.is_null());
            ZSTD_CCtx_setParameter(zstd.encoder, ZSTD_c_compressionLevel, 1);
            ZSTD_CCtx_setParameter(zstd.encoder, ZSTD_c_checksumFlag, 1);
            zstd
        }
    }
}

impl Codec for Zstd {
    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize {
        // SAFETY: every pointer covers the length that goes with it.
        unsafe {
            zstd_sys::ZSTD_compress2(
                self.encoder,
                packed.as_mut_ptr().cast(),
                packed.len(),
                data.as_ptr().cast(),
                data.len(),
            )
        }
    }

    fn decode(&mut self, packed: &[u8], data: &mut [u8]) {
        // SAFETY: every pointer covers the length that goes with it.
        let len = unsafe {
            zstd_sys::ZSTD_decompressDCtx(
                self.decoder,
                data.as_mut_ptr().cast(),
                data.len(),
                packed.as_ptr().cast(),
                packed.len(),
            )
        };
        assert_eq!(len, data.len());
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
