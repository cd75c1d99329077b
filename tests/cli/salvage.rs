//! `--salvage`.

use crate::sandbox::{Outcome, Sandbox};
use crate::support::*;
use huffio::{Blocks, compress};

const BLOCK_LEN: usize = 5000;

/// Ten blocks of data, their stream, and where each block begins in it.
fn ten_blocks() -> (Vec<u8>, Vec<u8>, Vec<usize>) {
    let data = text(10 * BLOCK_LEN);
    let packed = blocks_of(BLOCK_LEN).compress(&data);
    let offsets = Blocks::new(packed.as_slice()).map(|block| block.unwrap().offset as usize).collect();
    (data, packed, offsets)
}

fn blocks(data: &[u8], numbers: impl IntoIterator<Item = usize>) -> Vec<u8> {
    numbers.into_iter().flat_map(|number| data[number * BLOCK_LEN..][..BLOCK_LEN].to_vec()).collect()
}

#[test]
fn every_intact_block_is_written_and_every_gap_is_named() {
    let (data, mut packed, offsets) = ten_blocks();
    packed[offsets[2]..][..512].fill(0);
    packed[offsets[6] + 1000] ^= 1;
    packed.truncate(offsets[9] + 100);
    for line in ["-d --salvage --rm a.huf", "--salvage -d -T2 -o a <a.huf"] {
        let sandbox = Sandbox::with(&[("a.huf", &packed)]);
        let output = sandbox.run(line);
        for message in [
            format!("passed over offsets {} to {}, at byte 10000 of the output: corrupt", offsets[2], offsets[3]),
            format!("passed over offsets {} to {}, at byte 25000 of the output: corrupt", offsets[6], offsets[7]),
            format!("passed over offset {} to the end, at byte 35000 of the output: truncated", offsets[9]),
            "salvaged 35000 bytes, with 3 gaps".into(),
        ] {
            output.clone().fails(&message);
        }
        assert!(sandbox.read("a") == blocks(&data, [0, 1, 3, 4, 5, 7, 8]));
        assert_eq!(sandbox.names(), ["a", "a.huf"]);
    }
}

#[test]
fn a_stream_after_a_cut_one_is_found() {
    let (data, packed, offsets) = ten_blocks();
    let cut = offsets[4] + 700;
    let output = Sandbox::with(&[]).pipe(&[&packed[..cut], &packed].concat(), "-d --salvage");
    assert!(output.fails(&format!("offsets {} to {cut},", offsets[4])) == blocks(&data, (0..4).chain(0..10)));
}

#[test]
fn an_intact_input_is_a_success_and_stays() {
    let sandbox = Sandbox::with(&[("a.huf", &compress(b"data")), ("empty.huf", &compress(b""))]);
    sandbox.run("-d --salvage --rm a.huf empty.huf").ok();
    assert_eq!(sandbox.read("a"), b"data");
    assert_eq!(sandbox.names(), ["a", "a.huf", "empty", "empty.huf"]);
}

#[test]
fn with_nothing_to_salvage_nothing_is_written() {
    for junk in [vec![], noise(50_000)] {
        let sandbox = Sandbox::with(&[("a.huf", &junk), ("a", b"earlier")]);
        sandbox.run("-df --salvage a.huf").fails("a.huf: nothing could be salvaged");
        assert_eq!(sandbox.run("-dcf --salvage a.huf").fails("nothing could be salvaged"), b"");
        assert_eq!(sandbox.read("a"), b"earlier");
    }
}
