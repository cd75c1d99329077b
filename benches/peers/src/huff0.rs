//! huff0, the Huffman coder inside zstd, through the four-stream functions that zstd itself calls.

use crate::codec::Codec;
use std::ffi::c_int;
use zstd as _;

pub const MAX_BLOCK_SIZE: usize = 128 << 10;
const MAX_BITS: u32 = 11;

/// The largest table that the decoder may build, in the form that its first word takes.
const DECODE_TABLE_CAPACITY: u32 = 12 * 0x0100_0001;

type Workspace = [u64; 4096];
type EncodeTable = [usize; 258];

unsafe extern "C" {
    fn HIST_count(counts: *mut u32, last_symbol: *mut u32, data: *const u8, len: usize) -> usize;
    fn HUF_buildCTable_wksp(
        table: *mut EncodeTable,
        counts: *const u32,
        last_symbol: u32,
        max_bits: u32,
        workspace: *mut Workspace,
        workspace_len: usize,
    ) -> usize;
    fn HUF_getNbBitsFromCTable(table: *const EncodeTable, symbol: u32) -> u32;
    fn HUF_compress4X_repeat(
        packed: *mut u8,
        room: usize,
        data: *const u8,
        len: usize,
        last_symbol: u32,
        max_bits: u32,
        workspace: *mut Workspace,
        workspace_len: usize,
        table: *mut EncodeTable,
        repeat: *mut c_int,
        flags: c_int,
    ) -> usize;
    fn HUF_decompress4X_hufOnly_wksp(
        table: *mut u32,
        data: *mut u8,
        len: usize,
        packed: *const u8,
        packed_len: usize,
        workspace: *mut Workspace,
        workspace_len: usize,
        flags: c_int,
    ) -> usize;
}

pub struct Huff0 {
    workspace: Box<Workspace>,
    encode_table: Box<EncodeTable>,
    decode_table: Box<[u32; 4097]>,
    flags: c_int,
}

impl Huff0 {
    pub fn new() -> Self {
        // huff0 uses its assembly loops only when told that the CPU has BMI2.
        #[cfg(target_arch = "x86_64")]
        let flags: c_int = is_x86_feature_detected!("bmi2").into();
        #[cfg(not(target_arch = "x86_64"))]
        let flags = 0;
        Self { workspace: Box::new([0; _]), encode_table: Box::new([0; _]), decode_table: Box::new([0; _]), flags }
    }

    /// huff0's code lengths for `counts`, of which two or more are not zero.
    pub fn lengths(&mut self, counts: &[u32; 256]) -> [u8; 256] {
        let last_symbol = counts.iter().rposition(|&count| count > 0).unwrap_or(0) as u32;
        let table = &mut *self.encode_table;
        let workspace = &mut *self.workspace;
        // SAFETY: every pointer covers the length that goes with it, and the table is built before it is read.
        unsafe {
            HUF_buildCTable_wksp(table, counts.as_ptr(), last_symbol, MAX_BITS, workspace, size_of::<Workspace>());
            std::array::from_fn(|symbol| HUF_getNbBitsFromCTable(table, symbol as u32) as u8)
        }
    }
}

/// Counts as huff0 does. Returns `None` if `data` has a single byte value.
pub fn count(data: &[u8]) -> Option<[u32; 256]> {
    let mut counts = [0; 256];
    // SAFETY: every pointer covers the length that goes with it.
    let largest = unsafe { HIST_count(counts.as_mut_ptr(), &mut 255, data.as_ptr(), data.len()) };
    (largest < data.len()).then_some(counts)
}

impl Codec for Huff0 {
    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize {
        // SAFETY: every pointer covers the length that goes with it.
        let len = unsafe {
            HUF_compress4X_repeat(
                packed.as_mut_ptr(),
                packed.len(),
                data.as_ptr(),
                data.len(),
                255,
                MAX_BITS,
                &mut *self.workspace,
                size_of::<Workspace>(),
                &mut *self.encode_table,
                &mut 0,
                self.flags,
            )
        };
        // Zero means incompressible, and one a single byte value.
        if len == 0 || len >= data.len() {
            packed[..data.len()].copy_from_slice(data);
            return data.len();
        }
        len
    }

    fn decode(&mut self, packed: &[u8], data: &mut [u8]) {
        match packed {
            _ if packed.len() == data.len() => data.copy_from_slice(packed),
            &[byte] => data.fill(byte),
            _ => {
                self.decode_table[0] = DECODE_TABLE_CAPACITY;
                // SAFETY: every pointer covers the length that goes with it.
                let len = unsafe {
                    HUF_decompress4X_hufOnly_wksp(
                        self.decode_table.as_mut_ptr(),
                        data.as_mut_ptr(),
                        data.len(),
                        packed.as_ptr(),
                        packed.len(),
                        &mut *self.workspace,
                        size_of::<Workspace>(),
                        self.flags,
                    )
                };
                assert_eq!(len, data.len());
            }
        }
    }
}
