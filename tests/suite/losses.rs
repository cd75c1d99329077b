//! `lost_range` says which data a skip has lost, or that this cannot be known.

use crate::mocks::{Stutter, retry};
use crate::support::*;
use huffio::{BlockInfo, BlockKind, Blocks, HuffReader, HuffWriter, Options, SeekIndex, compress};
use std::io::{Cursor, ErrorKind, Read, Write};
use std::ops::Range;

/// The data with zeros for what is lost, and each loss as it stood when the next damage or the end was met.
fn fill(mut reader: HuffReader<impl Read>) -> (Vec<u8>, Vec<Option<Range<u64>>>) {
    let (mut data, mut losses) = (Vec::new(), Vec::new());
    loop {
        let outcome = reader.read_to_end(&mut data);
        if let Some(last) = losses.last_mut() {
            *last = reader.lost_range();
        }
        match outcome {
            Ok(_) => return (data, losses),
            Err(error) if error.kind() == ErrorKind::WouldBlock => continue,
            Err(_) => {}
        }
        let resumed = retry(ErrorKind::WouldBlock, || reader.skip_damage());
        if let Some(lost) = losses.push_mut(reader.lost_range()) {
            assert_eq!(lost.start, data.len() as u64);
            data.resize(lost.end as usize, 0);
        }
        if resumed.is_none() {
            return (data, losses);
        }
    }
}

fn blocks_in(packed: &[u8]) -> Vec<BlockInfo> {
    Blocks::new(packed).map(Result::unwrap).collect()
}

/// Three streams with blocks of most kinds, a note, an index and padding.
fn joined() -> (Vec<u8>, Vec<u8>) {
    let parts = [text(400), vec![7; 300], noise(30), timestamps(320), text(200)];
    let mut writer = HuffWriter::new(Vec::new());
    writer.write_all(&parts[0]).and_then(|()| writer.write_skippable(b"a note")).unwrap();
    writer.write_all(&parts[1]).unwrap();
    let indexed = flushed(Options::new().seek_index(true), &parts);
    let packed = [&indexed[..], &[0; 40], &writer.finish().unwrap(), &indexed].concat();
    ([parts.concat(), parts[..2].concat(), parts.concat()].concat(), packed)
}

#[track_caller]
fn assert_in_place((mut filled, losses): (Vec<u8>, Vec<Option<Range<u64>>>), data: &[u8]) {
    for lost in losses {
        let lost = lost.expect("a loss is unknown");
        let lost = lost.start as usize..lost.end as usize;
        filled[lost.clone()].copy_from_slice(&data[lost]);
    }
    assert!(filled == data);
}

#[test]
fn a_flipped_bit_is_placed_exactly_if_it_is_in_a_body_and_never_wrongly() {
    let (data, packed) = joined();
    let blocks = blocks_in(&packed);
    let is_in_body = |offset: u64| {
        let header_len = |block: &BlockInfo| if block.kind == BlockKind::Run { 3 } else { 5 };
        blocks.iter().any(|it| (it.offset + header_len(it)..it.offset + it.encoded_len as u64).contains(&offset))
    };
    for bit in 0..8 * packed.len() {
        let mut damaged = packed.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        let outcome = fill(HuffReader::new(damaged.as_slice()));
        if bit % 11 == 0 {
            assert!(fill(HuffReader::new(Stutter::new(damaged.as_slice(), ErrorKind::WouldBlock))) == outcome, "{bit}");
        }
        assert!(!outcome.1.is_empty(), "{bit}");
        if is_in_body(bit as u64 / 8) || outcome.1.iter().all(Option::is_some) {
            assert_in_place(outcome, &data);
        }
    }
}

#[test]
fn later_ranges_count_the_earlier_ones_and_the_end_marker_checks_them_all() {
    let data = text(200_000);
    let mut packed = blocks_of(20_000).level(huffio::Level::Fast).compress(&data);
    let blocks = blocks_in(&packed);
    [1, 4, 5, 9].into_iter().for_each(|block| packed[blocks[block].offset as usize + 500] ^= 1);
    for options in crate::decoders::reader_options() {
        let outcome = fill(HuffReader::with_options(packed.as_slice(), options));
        assert_eq!(outcome.1, [Some(20_000..40_000), Some(80_000..120_000), Some(180_000..200_000)]);
        assert_in_place(outcome, &data);
    }
    // The header still leads to the next block, with a length that is one too long.
    packed[blocks[1].offset as usize + 1] ^= 1;
    assert_eq!(fill(HuffReader::new(packed.as_slice())).1, [Some(20_000..40_001), Some(80_001..120_001), None]);
}

#[test]
fn an_index_places_what_the_headers_cannot() {
    for block_len in [700, 20_000] {
        let data = text(30 * block_len);
        let mut packed = blocks_of(block_len).level(huffio::Level::Fast).seek_index(true).compress(&data);
        let blocks = blocks_in(&packed);
        [2, 14, 29].into_iter().for_each(|block| packed[blocks[block].offset as usize..][..50].fill(0));
        assert_eq!(fill(HuffReader::new(packed.as_slice())).1, [None, None, None]);

        let index = SeekIndex::read_stored(Cursor::new(&packed)).unwrap().unwrap();
        let outcome = fill(HuffReader::with_index(Cursor::new(&packed), index));
        let len = block_len as u64;
        assert_eq!(outcome.1, [2, 14, 29].map(|block| Some(block * len..(block + 1) * len)));
        assert_in_place(outcome, &data);
    }
}

#[test]
fn gaps_that_share_an_entry_of_the_index_are_each_placed() {
    let data = noise(8000);
    let mut packed = blocks_of(100).seek_index(true).compress(&data);
    let blocks = blocks_in(&packed);
    packed[blocks[2].offset as usize..][..50].fill(0);
    [5, 9, 60].into_iter().for_each(|block| packed[blocks[block].offset as usize + 50] ^= 1);
    let index = SeekIndex::read_stored(Cursor::new(&packed)).unwrap().unwrap();
    let outcome = fill(HuffReader::with_index(Cursor::new(&packed), index));
    assert_eq!(outcome.1, [Some(200..300), Some(500..600), Some(900..1000), Some(6000..6100)]);
    assert_in_place(outcome, &data);
}

#[test]
fn a_cut_between_blocks_loses_nothing_and_one_within_a_block_an_unknown_length() {
    let packed = blocks_of(4).compress(b"one two ");
    for (cut, lost) in [(16, Some(4..4)), (20, None)] {
        for next in [compress(b"six"), Vec::new()] {
            assert_eq!(fill(HuffReader::new(&[&packed[..cut], &next].concat()[..])).1, std::slice::from_ref(&lost));
        }
    }
    assert_eq!(HuffReader::new(packed.as_slice()).lost_range(), None);
}
