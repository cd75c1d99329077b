//! `--salvage`.

use crate::sandbox::{Outcome, Sandbox};
use crate::support::*;
use huffio::{Blocks, HuffWriter, compress};
use std::io::Write;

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
    let block_at = |number: usize| {
        format!("{} bytes of the input from offset {} on", offsets[number + 1] - offsets[number], offsets[number])
    };
    for line in ["-d --salvage --rm a.huf", "--salvage -d -T2 -o a <a.huf"] {
        let sandbox = Sandbox::with(&[("a.huf", &packed)]);
        let output = sandbox.run(line);
        for message in [
            format!("after 10000 bytes of output, skipped {}: corrupt", block_at(2)),
            format!("after 25000 bytes of output, skipped {}: corrupt", block_at(6)),
            format!("after 35000 bytes of output, skipped the rest of the input from offset {} on: trunc", offsets[9]),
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
    let message = format!("skipped 700 bytes of the input from offset {} on", offsets[4]);
    assert!(output.fails(&message) == blocks(&data, (0..4).chain(0..10)));
}

/// What a writer leaves that is killed after a flush.
fn unfinished(data: &[u8]) -> Vec<u8> {
    let mut writer = HuffWriter::new(Vec::new());
    writer.write_all(data).unwrap();
    writer.flush().unwrap();
    writer.get_ref().clone()
}

#[test]
fn a_stream_that_was_never_finished_is_no_gap() {
    for (next, rest) in
        [(compress(b"second"), &b"second"[..]), (compress(&text(300_000)), &text(300_000)), (vec![], b"")]
    {
        let output = Sandbox::with(&[]).pipe(&[unfinished(b"first, "), next].concat(), "-d --salvage");
        let message = format!(
            "huff: standard input: after 7 bytes of output, a stream was cut off at offset 19, before its end marker; \
             nothing was skipped\nhuff: standard input: salvaged {} bytes, with 1 unfinished stream\n",
            7 + rest.len()
        );
        assert!(output.fails(&message) == [b"first, ", rest].concat());
    }
}

#[test]
fn gaps_and_unfinished_streams_are_counted_apart() {
    let input = [unfinished(b"a"), unfinished(b"b"), compress(b"c"), b"junk".into()].concat();
    let output = Sandbox::with(&[]).pipe(&input, "-d --salvage");
    assert_eq!(output.fails("salvaged 3 bytes, with 1 gap and 2 unfinished streams"), b"abc");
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

#[test]
fn filling_keeps_every_other_byte_in_its_place_whichever_body_is_damaged() {
    let data = mixture(4800);
    for options in [blocks_of(4800), blocks_of(4800).seek_index(true), blocks_of(1 << 20).level(huffio::Level::Fast)] {
        let packed = options.compress(&data);
        let mut start = 0;
        for block in Blocks::new(packed.as_slice()).map(Result::unwrap).filter(|it| it.kind != huffio::BlockKind::End) {
            let mut damaged = packed.clone();
            damaged[block.offset as usize + block.encoded_len - 5] ^= 0x10;
            let mut expected = data.clone();
            expected[start..][..block.decoded_len].fill(0);
            let message = match block.decoded_len {
                0 => "that held no data".into(),
                len => format!("lost {len} bytes of the data from byte {start} on"),
            };
            let sandbox = Sandbox::with(&[("a.huf", &damaged)]);
            sandbox.run("-d --salvage --fill a.huf").fails(&message);
            assert!(sandbox.read("a") == expected, "{block:?}");
            assert!(sandbox.pipe(&damaged, "-d --salvage --fill").fails(&message) == expected, "{block:?}");
            sandbox.run("-dc --salvage a.huf").fails(&message);
            start += block.decoded_len;
        }
    }
}

#[test]
fn a_lost_header_is_made_up_for_by_an_index_or_else_said_to_be() {
    let (data, _, offsets) = ten_blocks();
    let run = |has_index| {
        let mut packed = blocks_of(BLOCK_LEN).seek_index(has_index).compress(&data);
        packed[offsets[2]..][..512].fill(0);
        Sandbox::with(&[("a.huf", &packed)]).run("-dc --salvage --fill a.huf")
    };
    let filled = run(true).fails("salvaged 45000 bytes, with 1 gap; filled in 5000 zeros\n");
    assert!(filled == [blocks(&data, 0..2), vec![0; BLOCK_LEN], blocks(&data, 3..10)].concat());
    run(false).fails("how much data that held cannot be known");
    assert!(run(false).fails("data may be out of place") == blocks(&data, (0..2).chain(3..10)));
}

#[test]
fn a_length_that_the_end_marker_contradicts_is_taken_back() {
    let (_, mut packed, offsets) = ten_blocks();
    packed[offsets[2] + 1] ^= 1;
    let output = Sandbox::with(&[]).pipe(&packed, "-d --salvage --fill");
    for message in ["lost 5001 bytes", "a length given above is wrong", "data may be out of place"] {
        output.clone().fails(message);
    }
    Sandbox::with(&[]).pipe(&packed, "-d --fill").fails("--salvage");
}
