//! Compressing and decompressing whole slices in one call. Unlike the state machines, these read the caller's input in
//! place, and the decoder writes straight into the caller's output.

mod compress;
mod decompress;
mod sink;

pub use compress::{compress, compress_into, max_compressed_len};
pub use decompress::{decoded_len, decompress, decompress_into};

/// A thread takes about this much data at a time, and shorter input starts no threads.
const JOB_LEN: usize = 512 << 10;
