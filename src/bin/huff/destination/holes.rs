//! Leaving holes in a new file where its data is zeros.

use std::fs::File;
use std::io::{self, Seek, Write};

/// The smallest hole on most file systems.
const PAGE_LEN: usize = 4096;
const ZEROS: &[u8] = &[0; PAGE_LEN];

/// Writes or skips the front of `data`, which belongs at `position`, and returns how much that was.
///
/// A file that ends in a hole needs its length set afterwards.
pub fn write(mut file: &File, position: u64, data: &[u8]) -> io::Result<usize> {
    let is_hole = |page: &[u8]| ZEROS.starts_with(page);
    let to_next_page = PAGE_LEN - (position % PAGE_LEN as u64) as usize;
    let (first, rest) = data.split_at(to_next_page.min(data.len()));
    let skips = is_hole(first);
    let alike = rest.chunks(PAGE_LEN).take_while(|page| is_hole(page) == skips);
    let len = first.len() + alike.map(<[u8]>::len).sum::<usize>();
    if skips { file.seek_relative(len as i64).map(|()| len) } else { file.write(&data[..len]) }
}
