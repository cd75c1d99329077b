//! Indexes of inputs that are still being written, and of streams within others.

use super::*;
use crate::mocks::Counting;
use huffio::{Fault, HuffWriter, Level};
use std::io::Write;

#[test]
fn an_open_log_is_hopped_over_once_and_then_a_record_costs_a_block() {
    const BATCH_LEN: usize = 50_000;
    let (batch, mut log) = (noise(BATCH_LEN), HuffWriter::with_options(Vec::new(), Options::new().level(Level::Fast)));
    let mut index = SeekIndex::new();
    for (new_batches, most_hopped) in [(700, 700 * 40 + 13_000), (0, 4), (1, BATCH_LEN + 20), (100, 70_000)] {
        (0..new_batches).for_each(|_| log.write_all(&batch).and_then(|()| log.flush()).unwrap());
        let mut source = Counting::new(Cursor::new(log.get_ref()));
        index.extend(&mut source).unwrap();
        assert!(source.bytes <= most_hopped, "{} bytes for {new_batches} batches", source.bytes);
        assert_eq!(index.decoded_len(), log.total_in());

        source.bytes = 0;
        let mut reader = HuffReader::with_index(source, index.clone());
        let record = read_at(&mut reader, SeekFrom::Start(index.decoded_len() - 100), 48).unwrap();
        assert_eq!(record, batch[BATCH_LEN - 100..][..48]);
        assert_eq!(reader.get_ref().bytes, BATCH_LEN + 8);
    }
}

#[test]
fn an_index_that_follows_an_input_has_its_whole_blocks_and_ends_as_one_read_at_once() {
    fn property(first: Case, second: Case, seed: u64) {
        let mut random = Random(seed);
        let mut streams = [&first, &second].map(|case| flushed(case.options.seek_index(seed & 1 == 1), &case.parts));
        streams[0].extend(vec![0; random.below(20)]);
        let (packed, data) = (streams.concat(), [first.parts.concat(), second.parts.concat()].concat());
        let blocks: Vec<_> = Blocks::new(packed.as_slice()).map(Result::unwrap).collect();
        let (mut index, mut len) = (SeekIndex::new(), 0);
        let mut reader = HuffReader::new(Cursor::new(Vec::new()));
        while len < packed.len() {
            let scale = [8, 300, packed.len()][random.below(3)];
            len = packed.len().min(len + random.below(scale));
            *reader.get_mut().get_mut() = packed[..len].to_vec();
            index.extend(Cursor::new(&packed[..len])).unwrap();
            if random.below(2) == 0 {
                index = SeekIndex::from_bytes(&index.to_bytes()).unwrap();
            }
            let whole = blocks.iter().filter(|block| block.offset as usize + block.encoded_len <= len);
            let known = &data[..whole.map(|block| block.decoded_len).sum()];
            assert_eq!((index.decoded_len(), index.crc32()), (known.len() as u64, crc32fast::hash(known)));

            let start = random.below(known.len() + 1);
            let part = &known[start..known.len().min(start + 5000)];
            assert!(fetch(&index, &packed[..len], start as u64, part.len()).unwrap() == part);
            reader.set_index(index.clone());
            assert!(read_at(&mut reader, SeekFrom::Start(start as u64), part.len()).unwrap() == part);
        }
        assert_totals(&index, &packed, &data);
        assert_eq!(reader.seek(SeekFrom::End(0)).unwrap(), data.len() as u64);
    }
    check(60, property as fn(Case, Case, u64));
}

#[test]
fn an_index_is_not_extended_over_another_input_or_past_damage() {
    let (packed, mut index) = (blocks_of(4).compress(b"one two six "), SeekIndex::new());
    let crashed = [&packed[..16], &[0; 50]].concat();
    let error = cause(index.extend(Cursor::new(crashed)).unwrap_err());
    assert_eq!(
        (error, index.decoded_len()),
        (Error::Corrupt { offset: 16, fault: Fault::UnknownKind { found: 0 } }, 4)
    );
    for other in [blocks_of(4).compress(b"ONE two six "), packed[..10].to_vec()] {
        let error = cause(index.extend(Cursor::new(other)).unwrap_err());
        assert_eq!(error, Error::Corrupt { offset: 12, fault: Fault::IndexMismatch });
    }
    index.extend(Cursor::new(&packed)).unwrap();
    assert_totals(&index, &packed, b"one two six ");
}

#[test]
fn a_stream_in_a_container_has_an_index_of_its_own() {
    let data = text(400_000);
    for (options, tail) in [(Options::new(), b"TAIL".to_vec()), (indexed(), indexed().compress(b"another stream"))] {
        let packed = options.compress(&data);
        let mut source = Cursor::new([b"HEAD", &packed[..], &tail].concat());
        source.set_position(4);
        let index = SeekIndex::read_single_stream(&mut source).unwrap();
        assert_totals(&index, &packed, &data);

        let of_all = SeekIndex::read(&mut source).ok();
        assert_eq!(of_all.is_some(), tail != b"TAIL");
        for index in of_all.into_iter().chain([index]) {
            let mut reader = HuffReader::single_stream(source.clone());
            reader.set_index(index);
            assert_eq!(read_at(&mut reader, SeekFrom::Start(200_000), 9).unwrap(), data[200_000..200_009]);
            assert_eq!(read_at(&mut reader, SeekFrom::End(-3), 3).unwrap(), data[399_997..]);
            let source = reader.finish().unwrap();
            assert_eq!(source.get_ref()[source.position() as usize..], tail);
        }
    }
}
