//! Tests that salvaging keeps to its budget. From outside only a clock could show that, so the bytes decoded are
//! counted.

use crate::stream::{Options, compress};
use crate::{Element, HuffReader};
use std::cell::Cell;
use std::io;

thread_local! {
    /// How many bytes this thread's scans have decoded.
    pub(super) static DECODED: Cell<usize> = const { Cell::new(0) };
}

/// The only block of `stream`, with a wrong CRC.
fn spoiled(stream: &[u8], end_len: usize) -> Vec<u8> {
    [&stream[6..stream.len() - end_len - 4], b"...."].concat()
}

/// To tell whether a good block is only data of the bad one around it, a scan tests the block after that one.
#[test]
fn good_blocks_inside_bad_ones_do_not_buy_more_decoding_than_is_documented() {
    let good = &compress(b"!")[2..13];
    let wrapper = [&[0x01, good.len() as u8], good, b"...."].concat();
    let arrays = Options::new().block_size(1 << 20).unwrap().element(Element::Int16);
    let huge = spoiled(&arrays.compress(&[1, 2].repeat(1 << 19)), 4);
    assert!(huge.len() < 100);
    let input = [&b"\xB7H"[..], &[good, &wrapper, &huge].concat().repeat(2000)].concat();

    let mut reader = HuffReader::new(input.as_slice());
    while io::copy(&mut reader, &mut io::sink()).is_err() && reader.skip_damage().unwrap().is_some() {}
    let bound = (64 << 20) + 256 * input.len() + 2 * reader.total_out() as usize;
    assert!((32 << 20..=bound).contains(&DECODED.get()), "{} bytes", DECODED.get());
    assert!(reader.total_out() >= 1000, "{} blocks", reader.total_out());
}
