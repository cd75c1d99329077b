//! The memory limits that `docs/limits.md` states, measured with a counting allocator.

mod support;

use allocation_counter::measure;
use huffio::{CompressReader, DecompressWriter, Element, Error, HuffReader, HuffWriter, Level, Options};
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use support::*;

const KIB: u64 = 1 << 10;
const MIB: usize = 1 << 20;

fn peak_of_reading(packed: &[u8]) -> u64 {
    measure(|| drop(io::copy(&mut HuffReader::new(packed), &mut io::sink()))).bytes_max
}

#[test]
fn making_a_writer_or_reader_allocates_nothing() {
    let making = measure(|| {
        drop((HuffWriter::new(io::sink()).abort(), HuffReader::new(io::empty())));
        drop((DecompressWriter::new(io::sink()), CompressReader::new(io::empty())));
    });
    assert_eq!(making.count_total, 0);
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
fn a_prepared_code_allocates_nothing_once_warm() {
    let message = text(100);
    let code = huffio::PreparedCode::new(&huffio::Code::from_sample(&message));
    let mut packed = Vec::new();
    let mut pass = || {
        packed.clear();
        code.encode(&message, &mut packed).unwrap();
        assert_eq!(code.decode(&packed, &mut [0; 100]), Ok(packed.len()));
    };
    pass();
    assert_eq!(measure(pass).count_total, 0);
}

/// Every buffer is at its largest by the time that another has to grow.
fn growing_parts(block_size: usize) -> Vec<Vec<u8>> {
    let shapes: [fn(usize) -> Vec<u8>; 5] = [timestamps, |len| floats(4, len), sparse, binary, noise];
    let lens = [100, block_size / 2, block_size - block_size / 16, block_size];
    // One plane, two long ones, and a sparse body with a long rest.
    let signal = samples(1, 3, block_size);
    let gappy =
        text(block_size).iter().zip(mostly_zeros(2, block_size)).map(|(letter, rare)| letter * rare.min(1)).collect();
    lens.into_iter()
        .flat_map(|len| shapes.map(|shape| shape(len)))
        .chain([signal, floats(2, block_size), gappy])
        .collect()
}

/// Mostly zeros.
fn sparse(len: usize) -> Vec<u8> {
    noise(len).into_iter().map(|byte| if byte < 20 { byte } else { 0 }).collect()
}

/// Returns the most that is held while `parts` are written with a flush after each, and the stream.
fn peak_of_writing(options: Options, parts: &[&Vec<u8>], write_size: usize) -> (u64, Vec<u8>) {
    let mut packed = Vec::with_capacity(parts.iter().map(|part| options.max_compressed_len(part.len())).sum());
    let writing = measure(|| {
        let mut writer = HuffWriter::with_options(&mut packed, options);
        for part in parts {
            part.chunks(write_size).for_each(|piece| writer.write_all(piece).unwrap());
            writer.flush().unwrap();
        }
    });
    (writing.bytes_max, packed)
}

fn assert_memory_follows_the_block_size(level: Level, extra: u64, block_sizes: &[usize]) {
    for &block_size in block_sizes {
        let bytes = block_size as u64;
        let parts = growing_parts(block_size);
        let growing: Vec<_> = parts.iter().collect();
        // Whole blocks that bypass the writer's buffer, and then a write that needs all of it.
        let bypassing = [5, 15, 16, 17, 11, 19].map(|index| &parts[index]);
        for element in [Element::Auto, Element::Int64] {
            let options = blocks_of(block_size).level(level).element(element);
            let pulling = measure(|| _ = options.compress_stream(parts[16].as_slice(), io::sink()).unwrap());
            for (parts, write_size) in [(&growing[..], 1000), (&bypassing, block_size)] {
                let (writing, packed) = peak_of_writing(options, parts, write_size);
                let writing = writing.max(pulling.bytes_max);
                assert!(writing <= 6 * bytes + 16 * KIB + extra, "{writing}: {options:?}");
                let pushing = measure(|| DecompressWriter::new(io::sink()).write_all(&packed).unwrap());
                let reading = peak_of_reading(&packed).max(pushing.bytes_max);
                assert!(reading <= 4 * bytes + 8 * KIB, "{reading}: {options:?}");
            }
        }
    }
}

#[test]
fn memory_follows_the_block_size_whatever_the_writes_and_flushes() {
    for level in [Level::Fast, Level::Default] {
        assert_memory_follows_the_block_size(level, 0, &[200, 4096, 66_000, 128 << 10, MIB]);
    }
    assert_memory_follows_the_block_size(Level::Best, 260 * KIB, &[200, 4096, 66_000, MIB]);
}

#[test]
fn memory_at_best_follows_the_default_block_size() {
    assert_memory_follows_the_block_size(Level::Best, 260 * KIB, &[128 << 10]);
}

#[test]
fn the_seek_index_stays_within_its_limit_as_it_grows() {
    const BUFFER: u64 = 64 * KIB;
    for (block_len, blocks_per_entry) in [(4097, 1), (2048, 2)] {
        let stream = blocks_of(block_len).compress(&vec![0; 64 * block_len]);
        // Counts just past a power of two, where a vector that doubles is at its worst.
        for streams in [1, 129, 513] {
            let packed = stream.repeat(streams);
            let entries = 64 * streams as u64 / blocks_per_entry;
            let mut reader = HuffReader::new(Cursor::new(&packed));
            let seeking = measure(|| _ = reader.seek(SeekFrom::End(0)).unwrap());
            assert!(seeking.bytes_max <= 64 * entries + BUFFER, "{entries} entries: {seeking:?}");
            assert!(seeking.bytes_current as u64 <= 64 * entries, "{entries} entries: {seeking:?}");
        }
    }
}

/// Starting a thread allocates, on the thread that asks for it.
#[test]
#[cfg(feature = "threads")]
fn little_data_starts_no_thread_however_large_the_buffer() {
    let data = text(100);
    let packed = huffio::compress(&data);
    let mut buffer = vec![0; 16 * MIB];
    let mut allocations = |threads| {
        let options = Options::new().threads(threads).unwrap();
        let coding = measure(|| {
            assert_eq!(options.decompress_into(&packed, &mut buffer), Ok(100));
            assert_eq!(options.compress_into(&data, &mut buffer), Ok(packed.len()));
            assert_eq!(HuffReader::with_options(packed.as_slice(), options).read(&mut buffer).unwrap(), 100);
            options.compress_stream(data.as_slice(), io::sink()).unwrap();
        });
        coding.count_total
    };
    // The one is the bookkeeping of a scope for threads.
    assert!(allocations(8) <= allocations(1) + 1);
}

/// The counter sees the calling thread only, which makes the buffers of all blocks in flight.
#[test]
#[cfg(feature = "threads")]
fn threads_add_two_blocks_each() {
    const B: u64 = 128 * KIB;
    let data = mixture(MIB);
    let packed = huffio::compress(&data);
    let options = Options::new().threads(3).unwrap();
    let writing = measure(|| _ = options.compress_stream(data.as_slice(), io::sink()).unwrap());
    assert!((6 * B..=(6 + 6 * 2) * B + 16 * KIB).contains(&writing.bytes_max), "{writing:?}");
    let reading = measure(|| _ = options.decompress_stream(packed.as_slice(), io::sink()).unwrap());
    assert!((6 * B..=(4 + 6 * 2) * B + 16 * KIB).contains(&reading.bytes_max), "{reading:?}");
}

#[test]
fn no_input_takes_a_reader_over_its_limit() {
    const LIMIT: u64 = 4300 * KIB;
    let mut largest = flushed(blocks_of(MIB), &growing_parts(MIB)[10..]);
    assert!((3 * MIB as u64..=LIMIT).contains(&peak_of_reading(&largest)));
    largest.extend(noise(2 * MIB));
    largest.extend_from_within(..);
    assert!(measure(|| assert_eq!(errors_in_salvaging(&largest), 2)).bytes_max <= LIMIT);

    let (small, mut random) = (blocks_of(1500).compress(&mixture(1500)), Random(8));
    for _ in 0..3000 {
        let mut damaged = small.clone();
        // Long varints are what could ask for too much.
        let (start, len) = (5 + random.below(1000), 1 + random.below(6));
        let start = if random.below(2) == 0 { 6 + start % 4 } else { start };
        damaged[start..][..len].fill_with(|| random.next() as u8);
        assert!(measure(|| _ = errors_in_salvaging(&damaged)).bytes_max <= LIMIT);
        // The output, and the two buffers of a tree for a block as long as that.
        assert!(measure(|| drop(huffio::decompress(&damaged, 10_000))).bytes_max <= 3 * 10_000 + 4 * KIB);
    }
}

#[test]
fn coding_fits_a_small_stack() {
    let halving = (0..200_000u32).map(|index| (index + 1).trailing_zeros() as u8 * 3).collect();
    let data = [mixture(70_000), halving, samples(8, 2, 140_000), mostly_zeros(500, 140_000)].concat();
    on_small_stacks(|options| {
        for level in [Level::Default, Level::Fast, Level::Best] {
            for version in [3, 2, 1] {
                let packed = flushed(options.level(level).format_version(version).unwrap().verify(true), &[&data]);
                assert_eq!(options.decompress_stream(packed.as_slice(), io::sink()).unwrap(), data.len() as u64);
            }
        }
    });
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

#[test]
fn the_memory_of_compress_follows_its_result() {
    let zeros = vec![0; 200 * MIB];
    assert!(measure(|| drop(huffio::compress(&zeros))).bytes_max <= 5 * MIB as u64);
    let data = noise(9 * MIB);
    assert!(measure(|| drop(huffio::compress(&data))).bytes_max <= 20 * MIB as u64);
}

#[test]
fn a_stored_index_takes_little_memory_to_write_pass_and_read() {
    const ENTRIES: u64 = 8193;
    let (data, options) = (vec![0; 4096 * ENTRIES as usize], blocks_of(4096).seek_index(true));
    let writing = measure(|| _ = options.compress_stream(data.as_slice(), io::sink()).unwrap());
    assert!(writing.bytes_max <= 6 * 4 * KIB + 16 * KIB + 96 * ENTRIES, "{writing:?}");
    let packed = options.compress(&data);
    assert!(peak_of_reading(&packed) <= 4 * 4 * KIB + 8 * KIB);
    let reading = measure(|| _ = huffio::SeekIndex::read(Cursor::new(&packed)).unwrap());
    assert!(reading.bytes_max <= 96 * ENTRIES, "{reading:?}");
}

#[test]
fn the_claims_of_an_index_allocate_no_more_than_the_input_has() {
    let mut packed = Options::new().seek_index(true).compress(&noise(100_000));
    let footer = packed.len() - 4 - 4 - 17..packed.len() - 4 - 4;
    for size in [90_000, 1 << 20, 1 << 40, u64::MAX] {
        packed[footer.end - 8..footer.end].copy_from_slice(&size.to_le_bytes());
        let crc = crc32fast::hash(&packed[footer.clone()]);
        packed[footer.end..][..4].copy_from_slice(&crc.to_le_bytes());
        let reading = measure(|| assert!(huffio::SeekIndex::read_stored(Cursor::new(&packed)).unwrap().is_none()));
        assert!(reading.bytes_max <= packed.len() as u64, "{reading:?}");
    }
}

#[test]
fn the_indexes_of_many_tiny_streams_take_little_memory() {
    // Just past a power of two, where a vector that doubles is at its worst.
    const STREAMS: u64 = (1 << 14) + 1;
    let packed = Options::new().seek_index(true).compress(b"!").repeat(STREAMS as usize);
    let reading = measure(|| {
        let index = huffio::SeekIndex::read_stored(Cursor::new(&packed)).unwrap().unwrap();
        assert_eq!((index.stream_count(), index.decoded_len()), (STREAMS, STREAMS));
    });
    // A stream has an entry before its data and one after it.
    assert!(reading.bytes_max <= 96 * 2 * STREAMS, "{reading:?}");
}

/// One stream of `len` bytes, and then a sound index with an entry for each of `entries` bytes.
fn with_forged_index(len: usize, entries: usize) -> Vec<u8> {
    let varint = |value: usize| [0, 7, 14].map(|shift| (value >> shift & 0x7F) as u8 | u8::from(shift < 14) << 7);
    let block = |contents: &[u8]| {
        let body = [b"\xB7IDX", contents].concat();
        let len = if body.len() < 128 { vec![body.len() as u8] } else { varint(body.len()).into() };
        [&[0x10], &len[..], &body, &crc32fast::hash(&body).to_le_bytes()].concat()
    };
    let mut packed = huffio::compress(&noise(len));
    packed.truncate(packed.len() - 4);
    let header = [&varint(packed.len().max(entries + 6))[..], b"\x01\x01CRC.\x0D\x00CRC.\x03\x00"].concat();
    let part = block(&[header, b"\x02\x00CRC.".repeat(entries)].concat());
    let footer = block(&[&[1], &packed[packed.len() - 4..], &(part.len() as u64).to_le_bytes()].concat());
    [packed, part, footer, vec![0x20, 0]].concat()
}

#[test]
fn an_index_with_more_entries_than_there_is_room_for_blocks_is_not_built() {
    let stored = |packed: &[u8]| huffio::SeekIndex::read_stored(Cursor::new(packed)).unwrap();
    assert!(stored(&with_forged_index(100_000, 3000)).is_some());
    for (len, most) in [(20_000, 1), (170_000, 1), (600_000, 2)] {
        let packed = with_forged_index(len, 160_000);
        let reading = measure(|| assert!(stored(&packed).is_none()));
        assert!(reading.bytes_max <= most * packed.len() as u64, "{reading:?}");
    }
}

#[test]
#[cfg(not(target_family = "wasm"))]
fn repairing_takes_the_memory_of_a_reader() {
    let packed = flushed(blocks_of(MIB), &growing_parts(MIB)[10..]);
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(&[&packed[..packed.len() - 999], &vec![0; 20 * MIB]].concat()).unwrap();
    let repairing = measure(|| assert!(huffio::repair(&file).unwrap().cut > 20 * MIB as u64));
    assert!(repairing.bytes_max <= 4300 * KIB, "{repairing:?}");
}
