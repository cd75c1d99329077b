//! `skip_damage` gives every block that can be checked, and no other.

use crate::check;
use crate::mocks::{Counting, Stutter, retry};
use crate::round_trip::Case;
use crate::support::*;
use huffio::{BlockInfo, Blocks, Error, HuffReader, Options, compress};
use std::io::{BufRead, Cursor, ErrorKind, Read, Seek};
use std::ops::Range;

#[derive(Debug, Default, PartialEq)]
struct Salvaged {
    blocks: Vec<Vec<u8>>,
    skips: Vec<Option<Range<u64>>>,
}

fn salvage_from(source: impl Read, options: Options) -> Salvaged {
    let mut reader = HuffReader::with_options(source, options);
    let mut salvaged = Salvaged::default();
    while salvaged.skips.last() != Some(&None) {
        match reader.fill_buf() {
            Ok([]) => break,
            Ok(block) => {
                let len = salvaged.blocks.push_mut(block.to_vec()).len();
                reader.consume(len);
            }
            Err(error) if error.kind() == ErrorKind::WouldBlock => {}
            Err(_) => salvaged.skips.push(retry(ErrorKind::WouldBlock, || reader.skip_damage())),
        }
    }
    salvaged
}

/// Also checks that threads change nothing.
fn salvage(input: &[u8]) -> Salvaged {
    let salvaged = salvage_from(input, Options::new());
    #[cfg(feature = "threads")]
    assert!(salvage_from(input, Options::new().threads(3).unwrap()) == salvaged, "threads");
    salvaged
}

fn blocks_in(packed: &[u8]) -> Vec<BlockInfo> {
    Blocks::new(packed).map(Result::unwrap).filter(|block| block.decoded_len > 0).collect()
}

fn extent(block: &BlockInfo) -> Range<u64> {
    block.offset..block.offset + block.encoded_len as u64
}

/// Ten blocks with different data.
fn ten_blocks(len: usize) -> (Vec<Vec<u8>>, Vec<u8>, Vec<BlockInfo>) {
    let parts: Vec<_> = text(10 * len).chunks(len).map(<[u8]>::to_vec).collect();
    let packed = flushed(blocks_of(len).level(huffio::Level::Fast), &parts);
    let blocks = blocks_in(&packed);
    (parts, packed, blocks)
}

#[test]
fn any_overwritten_removed_or_repeated_stretch_costs_only_the_blocks_that_it_touches() {
    fn property(first: Case, second: Case, seed: u64) {
        let mut random = Random(seed);
        let padding = vec![0; random.below(3) * random.below(40)];
        let packed = [first.write(first.options), padding, second.write(second.options)].concat();
        let blocks = blocks_in(&packed);
        let written = salvage(&packed).blocks;
        assert!(written.concat() == [first.parts.concat(), second.parts.concat()].concat());
        for _ in 0..12 {
            // Half of the stretches begin near the edge of a block.
            let edge = blocks.get(random.below(2 * blocks.len() + 1)).map(|block| block.offset as usize - 5);
            let start = edge.map_or(random.below(packed.len()), |edge| edge + random.below(10));
            let scale = 1 << random.below(19);
            let end = packed.len().min(start + 1 + random.below(scale));
            let (stretch, touched) = match random.below(4) {
                0 => ((start..end).map(|_| random.next() as u8).collect(), start..end),
                1 => (vec![0; end - start], start..end),
                2 => (Vec::new(), start..end),
                _ => (packed[start..end].repeat(2), end..end),
            };
            let salvaged = salvage(&[&packed[..start], &stretch, &packed[end..]].concat());
            assert!(salvaged.blocks.iter().all(|block| written.contains(block)), "invented, {start}..{end}");
            let mut handed_out = salvaged.blocks.iter();
            for (block, data) in blocks.iter().zip(&written) {
                let is_touched = block.offset - 4 < touched.end as u64 && (touched.start as u64) < extent(block).end;
                assert!(is_touched || handed_out.any(|found| found == data), "lost {block:?}, {start}..{end}");
            }
        }
    }
    check(150, property as fn(Case, Case, u64));
}

#[test]
fn zeroed_headers_cost_their_blocks_and_are_reported() {
    for len in [2000, 100_001, 1 << 20] {
        let (mut parts, mut packed, blocks) = ten_blocks(len);
        for damaged in [4, 2] {
            packed[blocks[damaged].offset as usize..][..512].fill(0);
            parts.remove(damaged);
        }
        let salvaged = salvage(&packed);
        assert_eq!(salvaged.skips, [Some(extent(&blocks[2])), Some(extent(&blocks[4]))]);
        assert!(salvaged.blocks == parts);
    }
}

#[test]
fn a_stream_appended_to_a_cut_one_is_found_whole() {
    let (parts, packed, blocks) = ten_blocks(20_000);
    let cut = blocks[3].offset + 1000;
    // The cut block seems to end within the first, and after the end of the others.
    for appended in [text(50_000), text(50), Vec::new()] {
        let salvaged = salvage(&[&packed[..cut as usize], &compress(&appended)].concat());
        assert_eq!(salvaged.skips, [Some(blocks[3].offset..cut)]);
        assert!(salvaged.blocks.concat() == [parts[..3].concat(), appended].concat());
    }
}

#[test]
fn every_flipped_bit_costs_at_most_two_blocks_however_the_source_stutters() {
    let (parts, packed, _) = ten_blocks(9);
    for bit in 0..8 * packed.len() {
        let mut damaged = packed.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        let salvaged = salvage(&damaged);
        assert!(salvaged.blocks.len() >= 8 && salvaged.blocks.iter().all(|block| parts.contains(block)), "{bit}");
        assert_eq!(salvaged.skips.len(), 1, "{bit}");
        assert_eq!(salvage_from(Stutter::new(damaged.as_slice(), ErrorKind::WouldBlock), Options::new()), salvaged);
    }
}

#[test]
fn a_stream_stored_in_a_damaged_block_is_not_taken_for_the_outer_one() {
    let inner = blocks_of(3000).compress(&noise(20_000));
    for parts in [vec![inner.clone()], vec![inner.clone(), text(500)], vec![inner.clone(), inner.clone()]] {
        let mut packed = flushed(Options::new(), &parts);
        packed[100] ^= 1;
        assert!(salvage(&packed).blocks == parts[1..]);
    }
}

#[test]
fn a_block_is_found_after_noise_and_after_bytes_that_all_read_as_long_headers() {
    let (parts, packed, blocks) = ten_blocks(100_001);
    let rest = &packed[blocks[1].offset as usize - 4..];
    let periodic =
        [&b"\x01\xAA\xAA\x04"[..], b"\x02\x80\x80\x40\x07", b"\x04\xAA\xAA", b"\x01", b"\xB7HUF\x01\x02\x80\x80\x40"];
    for rubbish in periodic.map(|period| period.repeat(100_000)).into_iter().chain([noise(3 << 20)]) {
        let input = [b"?", rubbish.as_slice(), rest].concat();
        let mut source = Counting::new(input.as_slice());
        let salvaged = salvage_from(&mut source, Options::new());
        assert_eq!(salvaged.skips, [Some(0..rubbish.len() as u64 + 5)]);
        assert!(salvaged.blocks == parts[1..]);
        assert!(source.reads < 20 + input.len() / 50_000, "{} reads", source.reads);
    }
}

#[test]
fn the_first_block_outlives_a_damaged_start_in_every_version() {
    for (version, places) in [(1, &[0, 4][..]), (2, &[0, 4]), (3, &[0, 1, 4, 5])] {
        for &place in places {
            let mut packed = Options::new().format_version(version).unwrap().compress(b"first");
            packed[place] ^= 0x40;
            assert_eq!(salvage(&packed).blocks, [b"first"], "version {version}, byte {place}");
        }
    }
}

/// Each failure costs a mebibyte of decoding, and each skip is one failure.
#[test]
fn tiny_good_blocks_between_huge_bad_ones_do_not_buy_unbounded_work() {
    let bad = b"\x02\x80\x80\x40\x07....";
    let good = &compress(b"!")[..13];
    for bait in [good, &[&compress(b"")[..], &good[..6]].concat()] {
        let input = [bait, bad].concat().repeat(20_000);
        let skips = salvage(&input).skips.len();
        assert!((60..100 + input.len() / 2000).contains(&skips), "{skips} skips");
    }
}

#[test]
fn without_anything_to_find_the_error_stays() {
    let (parts, packed, blocks) = ten_blocks(100);
    let cut = blocks[9].offset + 20;
    let mut reader = HuffReader::new(Cursor::new(&packed[..cut as usize]));
    assert_eq!(reader.skip_damage().unwrap_err().kind(), ErrorKind::InvalidInput);
    let mut data = Vec::new();
    for _ in 0..2 {
        assert_eq!(cause(reader.read_to_end(&mut data).unwrap_err()), Error::Truncated { offset: cut });
        assert_eq!((reader.skip_damage().unwrap(), reader.total_in()), (None, cut));
    }
    assert_eq!(data, parts[..9].concat());
    assert_eq!(reader.rewind().unwrap_err().kind(), ErrorKind::Unsupported);
    reader.reset(Cursor::new(&packed));
    reader.seek_relative(950).unwrap();
}

#[test]
fn nothing_is_passed_over_where_a_stream_was_cut_between_blocks_and_another_follows() {
    let (parts, packed, blocks) = ten_blocks(100);
    let cut = blocks[3].offset;
    let salvaged = salvage(&[&packed[..cut as usize], &compress(b"next")].concat());
    assert_eq!(salvaged.skips, [Some(cut..cut)]);
    assert_eq!(salvaged.blocks.concat(), [&parts[..3].concat(), &b"next"[..]].concat());
}

#[test]
fn an_end_that_the_scan_has_met_does_not_hide_what_is_appended() {
    // The header claims more than there is, so the scan reads to the end.
    let mut reader = HuffReader::new(Cursor::new([&b"????\x01\xFF\x7F"[..], &compress(b"first ")].concat()));
    reader.fill_buf().unwrap_err();
    assert_eq!(reader.skip_damage().unwrap(), Some(0..7));
    reader.get_mut().get_mut().extend(compress(b"second"));
    assert_eq!(std::io::read_to_string(reader).unwrap(), "first second");
}
