//! The memory limits that `docs/limits.md` states, measured with a counting allocator.

mod support;

use allocation_counter::measure;
use huffio::{Element, Error, HuffReader, HuffWriter, Level, Options};
use std::io::{self, Read, Write};
use support::*;

const KIB: u64 = 1 << 10;
const MIB: usize = 1 << 20;

fn peak_of_reading(packed: &[u8]) -> u64 {
    measure(|| drop(io::copy(&mut HuffReader::new(packed), &mut io::sink()))).bytes_max
}

#[test]
fn making_a_writer_or_reader_allocates_nothing() {
    assert_eq!(measure(|| drop((HuffWriter::new(io::sink()).abort(), HuffReader::new(io::empty())))).count_total, 0);
}

#[test]
fn a_pair_that_passed_one_message_holds_under_16_kib() {
    let message = text(100);
    let mut pairs = Vec::new();
    let held = measure(|| {
        for _ in 0..10_000 {
            let mut writer = HuffWriter::new(Vec::new());
            writer.write_all(&message).unwrap();
            writer.flush().unwrap();
            let mut reader = HuffReader::new(io::Cursor::new(writer.get_ref().clone()));
            reader.read_exact(&mut [0; 50]).unwrap();
            pairs.push(Box::new((writer, reader)));
        }
    });
    assert!(held.bytes_current as u64 <= 10_000 * 16 * KIB, "{held:?}");
}

#[test]
fn a_warm_writer_and_reader_allocate_nothing() {
    let data = mixture(131_072);
    let packed = huffio::compress(&data);
    let (mut writer, mut reader) = (HuffWriter::new(io::sink()), HuffReader::new(&packed[..999]));
    io::copy(&mut reader, &mut io::sink()).unwrap_err();
    let mut pass = || {
        writer.reset(io::sink()).unwrap();
        data.chunks(5000).for_each(|piece| writer.write_all(piece).unwrap());
        writer.try_finish().unwrap();
        reader.reset(&packed);
        assert_eq!(io::copy(&mut reader, &mut io::sink()).unwrap(), data.len() as u64);
    };
    pass();
    assert_eq!(measure(pass).count_total, 0);
}

#[test]
fn memory_follows_the_block_size() {
    for block_size in [4096, 128 << 10, MIB] {
        let (data, bytes) = (mixture(block_size * 3 / 2), block_size as u64);
        for (level, extra) in [(Level::Fast, 0), (Level::Default, 0), (Level::Best, 260 * KIB)] {
            for element in [Element::Auto, Element::Int64] {
                let options = blocks_of(block_size).level(level).element(element);
                let writing = measure(|| {
                    let mut writer = HuffWriter::with_options(io::sink(), options);
                    data.chunks(1000).for_each(|piece| writer.write_all(piece).unwrap());
                });
                assert!(writing.bytes_max <= 6 * bytes + 16 * KIB + extra, "{options:?}: {writing:?}");
                assert!(peak_of_reading(&options.compress(&data)) <= 4 * bytes + 8 * KIB, "{options:?}");
            }
        }
    }
}

#[test]
fn no_input_takes_a_reader_over_its_limit() {
    const LIMIT: u64 = 4300 * KIB;
    let largest = blocks_of(MIB).compress(&[floats(4, MIB), noise(MIB), text(MIB)].concat());
    assert!((3 * MIB as u64..=LIMIT).contains(&peak_of_reading(&largest)));

    let (small, mut random) = (blocks_of(1500).compress(&mixture(1500)), Random(8));
    for _ in 0..3000 {
        let mut damaged = small.clone();
        // Long varints are what could ask for too much.
        let (start, len) = (5 + random.below(1000), 1 + random.below(6));
        let start = if random.below(2) == 0 { 6 + start % 4 } else { start };
        damaged[start..][..len].fill_with(|| random.next() as u8);
        assert!(peak_of_reading(&damaged) <= LIMIT);
        assert!(measure(|| drop(huffio::decompress(&damaged, 10_000))).bytes_max <= 2 * 10_000);
    }
}

#[test]
fn oversized_claims_are_refused_before_allocating() {
    assert!(peak_of_reading(b"\xB7HUF\x01\x01\x81\x80\x40") <= 8 * KIB);
    assert!(peak_of_reading(b"\xB7HUF\x01\x04\x09\xFF\xFF\xFF\xFF\x0F") <= 8 * KIB);

    let bomb = blocks_of(MIB).compress(&vec![0; MIB]).repeat(100);
    let refusing = measure(|| {
        assert!(matches!(Options::new().decompress(&bomb, 99 * MIB), Err(Error::LimitExceeded { .. })));
    });
    assert_eq!(refusing.count_total, 0);
}
