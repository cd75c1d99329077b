//! `HuffReader` at the edges of `std::io`.

use crate::decoders::{assert_decodes, decode, read_all};
use crate::mocks::{Counting, Stutter, retry};
use crate::support::*;
use huffio::{BlockKind, Blocks, Error, HuffReader, Options, compress};
use std::io::{self, BufReader, Cursor, ErrorKind, Read};

#[test]
fn the_source_is_left_alone_while_decoded_bytes_wait() {
    let packed = blocks_of(20_000).compress(&noise(60_000));
    let mut reader = HuffReader::new(Counting::new(packed.as_slice()));
    reader.read_exact(&mut [0]).unwrap();
    let reads = reader.get_ref().reads;
    assert_eq!(reader.read(&mut [0; 50_000]).unwrap(), 19_999);
    assert_eq!(reader.get_ref().reads, reads);
}

#[test]
fn retrying_a_stuttering_source_gives_the_same_data() {
    let data = mixture(1500);
    let packed = [blocks_of(1500).compress(&data), vec![0; 3], compress(b"!")].concat();
    for (kind, single_stream) in
        [(ErrorKind::WouldBlock, false), (ErrorKind::Interrupted, false), (ErrorKind::TimedOut, true)]
    {
        let source = Stutter::new(packed.as_slice(), kind);
        let mut reader = HuffReader::with_options(source, Options::new().single_stream(single_stream));
        assert_eq!(reader.read(&mut [0]).unwrap_err().to_string(), "stutter");
        let (mut restored, mut buffer) = (Vec::new(), [0; 2000]);
        while let len @ 1.. = retry(kind, || reader.read(&mut buffer)) {
            restored.extend_from_slice(&buffer[..len]);
        }
        assert_eq!(restored, [&data[..], if single_stream { b"" } else { b"!" }].concat());
    }
}

#[test]
fn an_empty_read_changes_nothing() {
    let data = text(300);
    let packed = blocks_of(100).compress(&data);
    let mut reader = HuffReader::single_stream(Counting::new(&packed[..packed.len() - 1]));
    for expected in data.iter().map(|&byte| Some(byte)).chain([None, None]) {
        let before = (reader.get_ref().reads, reader.total_in(), reader.total_out());
        assert_eq!(reader.read(&mut []).unwrap(), 0);
        assert_eq!((reader.get_ref().reads, reader.total_in(), reader.total_out()), before);
        let mut byte = [0];
        assert_eq!(reader.read(&mut byte).ok().map(|_| byte[0]), expected);
    }
}

#[test]
fn a_parser_that_reads_byte_by_byte_costs_the_source_a_read_a_block() {
    let strings: Vec<_> = (0..20_000).map(|number| format!("string {number}")).collect();
    let packed = compress(&serde_json::to_vec(&strings).unwrap());
    let mut source = Counting::new(packed.as_slice());
    let parsed: Vec<String> = serde_json::from_reader(HuffReader::new(&mut source)).unwrap();
    assert!(parsed == strings);
    assert!(source.reads <= Blocks::new(packed.as_slice()).count() + 1, "{} reads", source.reads);
}

#[test]
fn joined_streams_read_as_one() {
    assert_decodes(
        &[compress(b"A"), compress(b""), compress(&text(999))].concat(),
        &[b"A".to_vec(), text(999)].concat(),
    );
}

#[test]
fn a_single_stream_leaves_its_tail_in_the_source() {
    // The totals take varints of one, two and three bytes, and two of them grow in the last block.
    for (len, block_size) in [(0, 1), (1, 1), (127, 9), (128, 127), (3000, 1000), (16_384, 5000), (40_000, 40_000)] {
        for data in [text(len), noise(len), vec![0; len]] {
            let input = [blocks_of(block_size).compress(&data), b"TAIL".to_vec()].concat();
            for capacity in [0, 8192] {
                // With no capacity, a `BufReader` passes every read straight on.
                let source = || BufReader::with_capacity(capacity, input.as_slice());
                let mut to_the_end = HuffReader::single_stream(source());
                assert_eq!(read_all(&mut to_the_end), (data.clone(), None));
                assert_eq!(io::read_to_string(to_the_end.into_inner()).unwrap(), "TAIL");

                let mut just_the_payload = HuffReader::single_stream(source());
                just_the_payload.read_exact(&mut vec![0; len]).unwrap();
                assert_eq!(io::read_to_string(just_the_payload.finish().unwrap()).unwrap(), "TAIL");
            }
            let mut blocks = Blocks::single_stream(input.as_slice());
            assert_eq!(blocks.by_ref().map(|block| block.unwrap().decoded_len).sum::<usize>(), len);
            assert_eq!(blocks.into_inner(), b"TAIL");
            assert_eq!(Options::new().decompress_prefix(&input, len), Ok((data.clone(), input.len() - 4)));
            assert_eq!(Options::new().single_stream(true).decompress(&input, len), Ok(data));
        }
    }
}

#[test]
fn a_growing_file_is_read_on_from_where_it_ended() {
    let data = [text(20_000), text(300), noise(20_000)];
    let packed = [flushed(Options::new(), &data[..2]), vec![0; 2], compress(&data[2])].concat();
    for options in
        crate::decoders::reader_options().into_iter().filter(|&options| options.single_stream(true) != options)
    {
        let mut reader = HuffReader::with_options(Cursor::new(Vec::new()), options);
        let mut restored = Vec::new();
        let mut clean_ends = 0;
        for (index, &byte) in packed.iter().enumerate() {
            reader.get_mut().get_mut().push(byte);
            match reader.read_to_end(&mut restored) {
                Ok(_) => clean_ends += 1,
                Err(error) => assert_eq!(cause(error), Error::Truncated { offset: index as u64 + 1 }),
            }
        }
        assert!(restored == data.concat());
        assert_eq!(clean_ends, 4);
    }
}

#[test]
fn finish_notices_a_missing_end() {
    let packed = compress(b"payload");
    let mut reader = HuffReader::single_stream(&packed[..packed.len() - 1]);
    reader.read_exact(&mut [0; 7]).unwrap();
    assert_eq!(cause(reader.finish().unwrap_err()), Error::Truncated { offset: packed.len() as u64 - 1 });
}

#[test]
fn zeros_may_follow_a_stream_but_nothing_else() {
    let packed = compress(b"data");
    assert_decodes(&[packed.clone(), vec![0; 10_240]].concat(), b"data");
    for (tail, zeros) in [(&b"TAIL"[..], 0), (b"\0\0x", 2), (b"\xB7HUG", 0)] {
        let error = Error::TrailingBytes { offset: packed.len() as u64 + zeros };
        assert_eq!(decode(&[&packed, tail].concat()), (b"data".to_vec(), Some(error)));
    }
}

#[test]
fn reset_forgets_errors_and_leftovers() {
    let (good, other) = (compress(&text(5000)), compress(&binary(9000)));
    let mut reader = HuffReader::new(&other[..100]);
    assert!(read_all(&mut reader).1.is_some());
    reader.reset(&other);
    reader.read_exact(&mut [0; 10]).unwrap();
    reader.reset(&good);
    assert_eq!(read_all(&mut reader), (text(5000), None));
    assert_eq!((reader.total_in(), reader.total_out()), (good.len() as u64, 5000));
}

#[test]
fn blocks_lists_what_was_written() {
    let parts = [text(2000), vec![1; 50], noise(300), floats(2, 80_000)];
    let first = flushed(Options::new(), &parts);
    let packed = [first.clone(), vec![0; 100], compress(b"")].concat();
    let listed: Vec<_> =
        Blocks::new(Stutter::new(packed.as_slice(), ErrorKind::Interrupted)).map(Result::unwrap).collect();
    use BlockKind::*;
    let summary: Vec<_> = listed.iter().map(|block| (block.kind, block.decoded_len)).collect();
    assert_eq!(summary, [(Huffman, 2000), (Run, 50), (Stored, 300), (Planes, 80_000), (End, 0), (End, 0)]);
    assert!(listed[..5].windows(2).all(|pair| pair[0].offset + pair[0].encoded_len as u64 == pair[1].offset));
    assert_eq!((listed[0].offset, listed[5].offset), (6, first.len() as u64 + 106));
    assert_eq!((listed[4].crc32, listed[5].crc32), (crc32fast::hash(&parts.concat()), 0));

    let mut source = Counting::new(Cursor::new(&packed));
    assert_eq!(Blocks::seeking(&mut source).map(Result::unwrap).collect::<Vec<_>>(), listed);
    assert!(source.bytes < packed.len() / 4);
}

#[test]
fn errors_that_are_not_about_the_data_have_their_own_kinds() {
    assert_eq!(io::Error::from(Options::new().block_size(0).unwrap_err()).kind(), ErrorKind::InvalidInput);
    assert_eq!(io::Error::from(Error::OutOfMemory { needed: 9 }).kind(), ErrorKind::OutOfMemory);
}
