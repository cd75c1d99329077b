//! The memory limits of `docs/limits.md` at the deepest nesting, measured with a counting allocator.

use crate::deepest::Deepest;
use crate::support::numbers::*;
use crate::support::{Random, blocks_of, errors_in_salvaging, noise, on_small_stacks};
use crate::{assert_decodes, codings};
use allocation_counter::measure;
use huffio::{DecompressWriter, HuffReader, HuffWriter, Level};
use std::io::{self, Write};

const KIB: usize = 1 << 10;
const MIB: usize = 1 << 20;

/// Records end at 512 KiB, and the pieces of bitmaps at 64 KiB.
const BLOCK_SIZES: [usize; 7] = [200, 1500, 16 * KIB, 66_000, 128 * KIB, 512 * KIB, MIB];

const ON_ANY_INPUT: usize = 4300 * KIB;

fn reader_limit(block_size: usize) -> usize {
    (4 * block_size + 8 * KIB).min(ON_ANY_INPUT)
}

fn peak(work: impl FnOnce()) -> usize {
    measure(work).bytes_max as usize
}

/// The more of what pulling and pushing take. Both must succeed.
fn peak_of_reading(packed: &[u8]) -> usize {
    let pulling = peak(|| _ = io::copy(&mut HuffReader::new(packed), &mut io::sink()).unwrap());
    pulling.max(peak(|| {
        let mut writer = DecompressWriter::new(io::sink());
        packed.chunks(5000).for_each(|piece| writer.write_all(piece).unwrap());
    }))
}

/// A stream that takes the buffers for input and output to their largest.
fn stored(block_size: usize) -> Vec<u8> {
    blocks_of(block_size).compress(&noise(block_size))
}

#[test]
fn the_deepest_blocks_are_valid() {
    for deepest in [200, 1500, 20_001].into_iter().flat_map(Deepest::all) {
        let packed = deepest.stream();
        assert_decodes(&packed, &huffio::decompress(&packed, MIB).unwrap());
    }
}

#[test]
fn the_deepest_blocks_keep_a_reader_within_its_limit() {
    for block_size in BLOCK_SIZES {
        let stored = stored(block_size);
        let (mut all, mut longest) = (stored.clone(), block_size);
        for deepest in Deepest::all(block_size) {
            let packed = deepest.stream();
            let reading = peak_of_reading(&[&stored[..], &packed].concat());
            // Their tables make the shortest blocks longer than their data, as no writer's are.
            let size = block_size.max(packed.len());
            assert!(reading <= reader_limit(size), "{reading}: {deepest:?}");
            longest = longest.max(size);
            all.extend(packed);
        }
        // What one block leaves behind must not add to what the next takes.
        let reading = peak_of_reading(&all);
        assert!(reading <= reader_limit(longest), "{reading}: all of {block_size}");
    }
}

#[test]
fn damage_to_the_deepest_blocks_keeps_a_reader_within_its_limit() {
    let mut random = Random(1);
    for (block_size, rounds) in [(200, 40), (16 * KIB, 6), (512 * KIB, 1), (MIB, 1)] {
        let stored = stored(block_size);
        for deepest in Deepest::all(block_size) {
            let packed = deepest.stream();
            for _ in 0..rounds {
                let mut damaged = [&stored[..], &packed, &packed].concat();
                // Lengths and settings come first. Two flipped bits get past their parity.
                let reach = if random.below(2) == 0 { 24 } else { packed.len() - 16 };
                damaged[stored.len() + 6 + random.below(reach)] ^= 3 << random.below(7);
                let salvaging = peak(|| _ = errors_in_salvaging(&damaged));
                assert!(salvaging <= ON_ANY_INPUT, "{salvaging}: {deepest:?}");
            }
            let cut_short = [&stored[..], &packed[..packed.len() - 9], &packed].concat();
            let salvaging = peak(|| assert_ne!(errors_in_salvaging(&cut_short), 0));
            assert!(salvaging <= ON_ANY_INPUT, "{salvaging}: {deepest:?}");
        }
    }
}

/// `len` bytes for each form of `width`, alone and in records, with planes that are dense and planes that are sparse.
fn demanding_data(width: usize, len: usize) -> Vec<Vec<u8>> {
    let count = len.div_ceil(width);
    let mut arrays = vec![readings(width, 0, count).big_endian()];
    arrays.push(Array::new(width, vec![0; count]).sprinkled(3, &labels(width, 5000, 5000).numbers));
    arrays.extend((width > 1).then(|| labels(width, (count / 5).min(30_000), count)));
    if width >= 4 {
        let decimals = sound(3, count).divided(width, 100.0);
        arrays.extend([3, 300].map(|rarity| decimals.clone().sprinkled(rarity, &special_floats(width)).big_endian()));
    }
    let both = |array: Array| [array.bytes(), interleaved(&[array, labels(1, 3, count)])];
    arrays.into_iter().flat_map(both).map(|data| data[..len].to_vec()).collect()
}

/// Returns the codings.
fn assert_writing_follows_the_block_size(level: Level, extra: usize, block_sizes: &[usize]) -> String {
    let mut seen = String::new();
    for &block_size in block_sizes {
        let options = blocks_of(block_size).level(level);
        let noise = noise(block_size);
        for data in [1, 2, 3, 4, 8].into_iter().flat_map(|width| demanding_data(width, block_size)) {
            let mut packed = Vec::with_capacity(options.max_compressed_len(2 * block_size));
            let writing = peak(|| {
                let mut writer = HuffWriter::with_options(&mut packed, options);
                data.chunks(150).chain(noise.chunks(150)).for_each(|piece| writer.write_all(piece).unwrap());
                writer.finish().unwrap();
            });
            let (reading, codings) = (peak_of_reading(&packed), codings(&packed));
            assert!(writing <= 6 * block_size + 16 * KIB + extra, "{writing} for {block_size}: {codings}");
            assert!(reading <= reader_limit(block_size), "{reading} for {block_size}: {codings}");
            seen += &codings;
        }
    }
    seen
}

#[track_caller]
fn assert_has_every_form(codings: &str) {
    for step in ["big-endian", "dictionary", "decimals", "records"] {
        assert!(codings.contains(step), "no {step}");
    }
}

#[test]
fn a_writer_stays_within_its_limit_at_the_default_level() {
    assert_has_every_form(&assert_writing_follows_the_block_size(Level::Default, 0, &BLOCK_SIZES));
}

#[test]
fn a_writer_stays_within_its_limit_at_the_best_level() {
    assert_has_every_form(&assert_writing_follows_the_block_size(
        Level::Best,
        260 * KIB,
        &[200, 16 * KIB, 128 * KIB, MIB],
    ));
}

#[test]
fn the_deepest_nesting_fits_a_small_stack() {
    let by_hand: Vec<_> = Deepest::all(20_000).into_iter().flat_map(Deepest::stream).collect();
    let mut inputs: Vec<_> = [3, 8].into_iter().flat_map(|width| demanding_data(width, 40_000)).collect();
    inputs.push(interleaved(&trades(3000)));
    on_small_stacks(|options| {
        let mut seen = String::new();
        options.decompress_stream(by_hand.as_slice(), io::sink()).unwrap();
        for (data, level) in inputs.iter().flat_map(|data| [(data, Level::Default), (data, Level::Best)]) {
            let packed = crate::support::flushed(options.level(level), &[data]);
            assert_eq!(options.decompress_stream(packed.as_slice(), io::sink()).unwrap(), data.len() as u64);
            seen += &codings(&packed);
        }
        assert_has_every_form(&seen);
    });
}
