//! What an index takes, and what it spares.

use super::*;
use crate::mocks::Counting;
use huffio::{HuffWriter, Level};
use std::io::Write;

const B: u64 = 128 << 10;

/// Blocks of one byte value each, which is the block's number.
fn runs(options: Options, len: u64) -> Vec<u8> {
    let mut writer = HuffWriter::with_options(Vec::new(), options.level(Level::Fast));
    (0..len / B).for_each(|block| writer.write_all(&vec![block as u8; B as usize]).unwrap());
    writer.finish().unwrap()
}

fn hundred_at(start: u64) -> Vec<u8> {
    (start..start + 100).map(|position| (position / B) as u8).collect()
}

fn index_len(packed: &[u8]) -> usize {
    let blocks = Blocks::new(packed).map(Result::unwrap);
    blocks.filter(|block| block.kind == BlockKind::Skippable).map(|block| block.encoded_len).sum()
}

#[test]
#[cfg_attr(not(target_arch = "x86_64"), ignore = "takes minutes under an emulator")]
fn a_hundred_bytes_of_ten_gibibytes_take_three_fetches_and_then_one() {
    const LEN: u64 = 10 << 30;
    let packed = [runs(indexed(), LEN), vec![0; 10_240]].concat();
    assert!(index_len(&packed) as u64 <= LEN / 8000);
    let (Some(index), 2) = find(&packed) else { panic!("two fetches find the index") };
    for start in [0, B - 50, (5 << 30) + 7, LEN - 100] {
        assert_eq!(fetch(&index, &packed, start, 100).unwrap(), hundred_at(start));
        assert!(index.locate(start..start + 100).count() <= 2 * 9);
    }

    let mut reader = HuffReader::new(Counting::new(Cursor::new(&packed)));
    for (start, reads) in [((5 << 30) + 7, 3), (9, 4), (LEN - 100, 5), (1 << 32, 6)] {
        assert_eq!(read_at(&mut reader, SeekFrom::Start(start), 100).unwrap(), hundred_at(start));
        assert_eq!(reader.get_ref().reads, reads);
    }
}

#[test]
fn the_index_adds_an_eight_thousandth_at_most_however_often_the_writer_flushes() {
    let data = text(8 << 20);
    for len in [100, 66_000, data.len()] {
        let packed = flushed(indexed().level(Level::Fast), &data.chunks(len).collect::<Vec<_>>());
        assert!(index_len(&packed) <= data.len() / 8000, "{} bytes", index_len(&packed));
        let mut reader = HuffReader::new(Counting::new(Cursor::new(&packed)));
        for (start, reads) in [(5_000_000, 2), (100_000, 3), (101_000, 3)] {
            assert_eq!(read_at(&mut reader, SeekFrom::Start(start as u64), 100).unwrap(), data[start..][..100]);
            assert_eq!(reader.get_ref().reads, reads);
        }
    }
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "needs threads")]
fn the_length_or_the_last_bytes_take_a_few_calls_and_threads_fetch_one_block_each() {
    let block = noise(B as usize);
    let packed = indexed().level(Level::Fast).compress(&block.repeat(2048));
    let source = || Counting::new(Cursor::new(&packed));
    for back in [0, 8] {
        let (mut reader, mut rest) = (HuffReader::new(source()), Vec::new());
        assert_eq!(reader.seek(SeekFrom::End(-back)).unwrap(), (256 << 20) - back as u64);
        reader.read_to_end(&mut rest).unwrap();
        let Counting { reads, seeks, .. } = *reader.get_ref();
        assert!(reads + seeks <= 16 && rest == block[block.len() - back as usize..], "{reads} reads, {seeks} seeks");
    }

    let index = SeekIndex::read(source()).unwrap();
    std::thread::scope(|scope| {
        for number in 0..8 {
            let (mut reader, block) = (HuffReader::with_index(source(), index.clone()), &block);
            scope.spawn(move || {
                assert_eq!(read_at(&mut reader, SeekFrom::Start(number * 292 * B + 7), 100).unwrap(), block[7..107]);
                assert_eq!((reader.get_ref().reads, reader.get_ref().bytes), (1, block.len() + 8));
            });
        }
    });
}

#[test]
fn only_streams_up_to_the_last_without_an_index_are_hopped_over() {
    let data = noise(40 * B as usize);
    let (with, without) = (indexed().compress(&data), huffio::compress(&data));
    for (streams, hopped) in
        [([&with, &with, &with], 0), ([&without, &with, &with], 40), ([&with, &without, &with], 80)]
    {
        let mut source = Counting::new(Cursor::new(streams.map(Vec::as_slice).concat()));
        assert_eq!(SeekIndex::read(&mut source).unwrap().decoded_len(), 120 * B);
        assert!((hopped..hopped + 12).contains(&source.reads), "{} reads", source.reads);
    }
    assert_eq!(find(&indexed().compress(b"tiny").repeat(150)).1, 1);
}

#[test]
fn a_stream_that_is_appended_is_found_by_its_own_index() {
    let stream = indexed().compress(&noise(40 * B as usize));
    let index = find(&stream).0.unwrap();
    let source = || Counting::new(Cursor::new(stream.clone()));
    for mut reader in [HuffReader::new(source()), HuffReader::with_index(source(), index.clone())] {
        assert_eq!(reader.seek(SeekFrom::End(0)).unwrap(), 40 * B);
        reader.get_mut().inner.get_mut().extend(&stream);
        assert_eq!(reader.seek(SeekFrom::End(0)).unwrap(), 80 * B);
        assert!(reader.get_ref().reads <= 3);
    }
    assert_eq!(index.decoded_len(), 40 * B);
}
