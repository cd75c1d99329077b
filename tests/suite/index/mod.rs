//! The seek index gives the bytes that slicing the data does, for few fetches.

mod costs;
mod distrust;
mod golden;
mod growing;
#[cfg(feature = "tokio")]
mod http;

use crate::check;
use crate::decoders::assert_decodes;
use crate::round_trip::Case;
use crate::support::*;
use huffio::{BlockKind, Blocks, CompressReader, Error, HuffReader, IndexFinder, Options, SeekIndex};
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;

fn indexed() -> Options {
    Options::new().seek_index(true)
}

fn part(bytes: &[u8], range: Range<u64>) -> &[u8] {
    let clamp = |offset: u64| offset.min(bytes.len() as u64) as usize;
    &bytes[clamp(range.start)..clamp(range.end.max(range.start))]
}

/// Through `locate` and `decode`.
fn fetch(index: &SeekIndex, packed: &[u8], start: u64, len: usize) -> Result<Vec<u8>, Error> {
    let mut output = vec![0xEE; len];
    index.decode(start, part(packed, index.locate(start..start + len as u64)), &mut output).map(|()| output)
}

fn read_at(reader: &mut (impl Read + Seek), target: SeekFrom, len: usize) -> io::Result<Vec<u8>> {
    let mut output = vec![0; len];
    reader.seek(target).and_then(|_| reader.read_exact(&mut output)).map(|()| output)
}

/// The stored index, and how many fetches it took.
fn find(packed: &[u8]) -> (Option<SeekIndex>, usize) {
    let (mut finder, mut fetches) = (IndexFinder::new(packed.len() as u64), 0);
    while let Some(range) = finder.wanted() {
        finder.supply(part(packed, range)).unwrap();
        fetches += 1;
    }
    (finder.finish(), fetches)
}

fn assert_totals(index: &SeekIndex, packed: &[u8], data: &[u8]) {
    let (ends, blocks): (Vec<_>, Vec<_>) =
        Blocks::new(packed).map(Result::unwrap).partition(|block| block.kind == BlockKind::End);
    assert_eq!((index.stream_count(), index.block_count()), (ends.len() as u64, blocks.len() as u64));
    assert_eq!((index.decoded_len(), index.crc32()), (data.len() as u64, crc32fast::hash(data)));
    assert_eq!(huffio::decoded_len(packed), Ok(data.len() as u64));
}

#[test]
fn locate_and_decode_give_what_slicing_does_for_any_range_flushes_and_joins() {
    fn property(first: Case, second: Case, third: Case, seed: u64) {
        let mut random = Random(seed);
        let (mut packed, mut data, mut is_all_stored) = (Vec::new(), Vec::new(), true);
        for case in &[first, second, third][..=random.below(3)] {
            let is_stored = random.below(4) > 0;
            packed.extend(flushed(case.options.seek_index(is_stored), &case.parts));
            packed.resize(packed.len() + [0, 0, 1, 10_240, 100_000][random.below(5)], 0);
            data.extend(case.parts.concat());
            is_all_stored &= is_stored;
        }
        let mut source = Cursor::new([b"prefix", packed.as_slice()].concat());
        source.set_position(6);
        assert_eq!(SeekIndex::read_stored(&mut source).unwrap().is_some(), is_all_stored);
        let read = SeekIndex::read(&mut source).unwrap();
        let copy = SeekIndex::from_bytes(&read.to_bytes()).unwrap();
        for index in [Some(read), Some(copy), find(&packed).0].into_iter().flatten() {
            assert_totals(&index, &packed, &data);
            let mut reader = HuffReader::with_index(source.clone(), index.clone());
            for _ in 0..12 {
                let start =
                    [0, data.len(), data.len() + 1, random.below(data.len() + 1)][random.below(8).min(3)] as u64;
                let most = [1, 200, data.len() + 2][random.below(3)];
                let range = start..start + random.below(most) as u64;
                let (expected, located) = (part(&data, range.clone()), index.locate(range.clone()));
                assert_eq!(located.is_empty(), expected.is_empty());
                let mut output = vec![0xEE; expected.len()];
                index.decode(start, &packed[located.start as usize..located.end as usize], &mut output).unwrap();
                assert!(output == expected, "{range:?}");
                assert!(read_at(&mut reader, SeekFrom::Start(start), expected.len()).unwrap() == expected);
            }
            assert_eq!(reader.seek(SeekFrom::End(0)).unwrap(), data.len() as u64);
            assert!(matches!(fetch(&index, &packed, 0, data.len() + 1), Err(Error::InvalidArgument(_))));
            assert!(index.locate(u64::MAX..u64::MAX).is_empty() && index.locate(Range { start: 1, end: 0 }).is_empty());
        }
    }
    check(120, property as fn(Case, Case, Case, u64));
}

#[test]
fn readers_seek_by_a_stored_index_like_a_cursor() {
    fn property(mut first: Case, mut second: Case, seed: u64) {
        (first.options, second.options) = (first.options.seek_index(seed & 3 > 0), second.options.seek_index(true));
        crate::seek::assert_seeks_like_a_cursor(&first, &second, seed, Options::new());
    }
    check(60, property as fn(Case, Case, u64));
}

#[test]
fn every_writer_stores_the_same_index_on_any_number_of_threads() {
    let samples = [
        (Vec::new(), 9),
        (noise(9000), 1),
        (noise(30_000), 4095),
        (noise(700 * 4096), 4096),
        (mixture(250_001), 128 << 10),
    ];
    for (data, block_size) in samples {
        let options = blocks_of(block_size).seek_index(true);
        let packed = options.compress(&data);
        assert!(packed.len() <= options.max_compressed_len(data.len()) && find(&packed).0.is_some());
        let all = [
            options,
            #[cfg(feature = "threads")]
            options.threads(3).unwrap(),
        ];
        for options in all {
            let (mut pulled, mut filled) = (Vec::new(), vec![0; packed.len()]);
            CompressReader::with_options(data.as_slice(), options).read_to_end(&mut pulled).unwrap();
            options.compress_into(&data, &mut filled).unwrap();
            let mut writer = huffio::HuffWriter::with_options(Vec::new(), options);
            io::Write::write_all(&mut writer, b"before the reset").and_then(|()| writer.reset(Vec::new())).unwrap();
            io::Write::write_all(&mut writer, &data).unwrap();
            assert!(
                [pulled, filled, options.compress(&data), writer.finish().unwrap()]
                    .iter()
                    .all(|other| *other == packed)
            );
        }
    }
}

#[test]
fn a_single_stream_uses_its_index_and_still_ends_at_its_end_marker() {
    let data = text(400_000);
    for tail in [Vec::new(), vec![0; 9], b"TAIL".to_vec(), indexed().compress(b"another")] {
        let packed = [indexed().compress(&data), tail.clone()].concat();
        let mut reader = HuffReader::single_stream(Cursor::new(packed));
        assert_eq!(read_at(&mut reader, SeekFrom::End(-3), 3).unwrap(), data[399_997..]);
        let source = reader.finish().unwrap();
        assert_eq!(source.get_ref()[source.position() as usize..], tail);
    }
}

#[test]
fn too_few_fetched_bytes_are_an_error() {
    let packed = indexed().compress(&text(300_000));
    let mut finder = IndexFinder::new(packed.len() as u64);
    let wanted = finder.wanted().unwrap();
    assert_eq!(finder.supply(&[0; 5]), Err(Error::Truncated { offset: wanted.start + 5 }));
    assert_eq!(finder.wanted(), Some(wanted));

    let index = find(&packed).0.unwrap();
    let Range { start, end } = index.locate(200_000..290_000);
    for offset in [start, start + 9, end - 1] {
        assert_eq!(
            index.decode(200_000, part(&packed, start..offset), &mut vec![0; 90_000]),
            Err(Error::Truncated { offset })
        );
    }
    assert_eq!(huffio::decoded_len(&packed[..99]), Err(Error::Truncated { offset: 99 }));
}
