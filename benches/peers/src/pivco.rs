//! PivCo-Huffman, by Marcin Żukowski, as OpenZL implements it.
//!
//! It takes its code lengths from huff0, or shaped ones. They are stored unpacked, which costs about 200 bytes a block and no time.

use crate::codec::Codec;
use crate::huff0::{self, Huff0};
use crate::shaping;
use huffio::Backend;
use openzl_sys as _;
use std::ffi::{c_int, c_void};

/// OpenZL's default. Several of these share a table.
const SUB_BLOCK_SIZE: usize = 32 << 10;

unsafe extern "C" {
    fn ZL_PivCoHuffman_encode(
        packed: *mut u8,
        room: usize,
        workspace: *mut u8,
        workspace_len: usize,
        weights: *const u8,
        weights_len: usize,
        max_bits: c_int,
        data: *const u8,
        len: usize,
        sub_block_size: usize,
        kernels: *const c_void,
    ) -> usize;
    fn ZL_PivCoHuffman_decode(
        data: *mut u8,
        len: usize,
        workspace: *mut u8,
        workspace_len: usize,
        weights: *const u8,
        weights_len: usize,
        packed: *const u8,
        packed_len: usize,
        sub_block_size: usize,
        kernels: *const c_void,
    ) -> bool;
}

pub struct Pivco {
    is_shaped: bool,
    huff0: Huff0,
    workspace: Vec<u8>,
    /// Named, because with a null pointer every call runs `cpuid`, which is slow in a virtual machine.
    encoder: *const c_void,
    decoder: *const c_void,
}

impl Pivco {
    /// With the kernels for the same `instructions` as huffio's, if OpenZL has such.
    #[cfg(target_arch = "x86_64")]
    pub fn new(instructions: Backend, is_shaped: bool) -> Option<Self> {
        unsafe extern "C" {
            static ZL_PivCoHuffmanEncode_avx512: c_void;
            static ZL_PivCoHuffmanDecode_avx512: c_void;
            static ZL_PivCoHuffmanEncode_avx2: c_void;
            static ZL_PivCoHuffmanDecode_avx2: c_void;
        }
        let (encoder, decoder) = match instructions.name() {
            "avx512" => (&raw const ZL_PivCoHuffmanEncode_avx512, &raw const ZL_PivCoHuffmanDecode_avx512),
            "avx2" => (&raw const ZL_PivCoHuffmanEncode_avx2, &raw const ZL_PivCoHuffmanDecode_avx2),
            _ => return None,
        };
        Some(Self::with_kernels(encoder, decoder, is_shaped))
    }

    /// Leaves the choice of kernels to OpenZL.
    #[cfg(not(target_arch = "x86_64"))]
    pub fn new(instructions: Backend, is_shaped: bool) -> Option<Self> {
        (instructions == Backend::default()).then(|| Self::with_kernels(std::ptr::null(), std::ptr::null(), is_shaped))
    }

    fn with_kernels(encoder: *const c_void, decoder: *const c_void, is_shaped: bool) -> Self {
        Self { is_shaped, huff0: Huff0::new(), workspace: vec![0; 1 << 20], encoder, decoder }
    }
}

impl Codec for Pivco {
    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize {
        let Some(counts) = huff0::count(data) else {
            packed[0] = data[0];
            return 1;
        };
        let lengths = if self.is_shaped { shaping::lengths(&counts) } else { self.huff0.lengths(&counts) };
        let longest = lengths.into_iter().max().unwrap_or(0);
        let (weights, body) = packed.split_at_mut(256);
        weights.copy_from_slice(&lengths.map(|length| if length == 0 { 0 } else { longest + 1 - length }));
        // SAFETY: every pointer covers the length that goes with it, and the CPU can run the kernels.
        let len = unsafe {
            ZL_PivCoHuffman_encode(
                body.as_mut_ptr(),
                body.len(),
                self.workspace.as_mut_ptr(),
                self.workspace.len(),
                weights.as_ptr(),
                weights.len(),
                longest.into(),
                data.as_ptr(),
                data.len(),
                SUB_BLOCK_SIZE,
                self.encoder,
            )
        };
        weights.len() + len
    }

    fn decode(&mut self, packed: &[u8], data: &mut [u8]) {
        let Some((weights, body)) = packed.split_at_checked(256) else { return data.fill(packed[0]) };
        // SAFETY: every pointer covers the length that goes with it, and the CPU can run the kernels.
        let is_valid = unsafe {
            ZL_PivCoHuffman_decode(
                data.as_mut_ptr(),
                data.len(),
                self.workspace.as_mut_ptr(),
                self.workspace.len(),
                weights.as_ptr(),
                weights.len(),
                body.as_ptr(),
                body.len(),
                SUB_BLOCK_SIZE,
                self.decoder,
            )
        };
        assert!(is_valid);
    }
}
