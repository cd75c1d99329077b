//! `CompressReader` gives the writer's bytes, whatever its source does.

use crate::check;
use crate::mocks::{Counting, Stutter, retry};
use crate::round_trip::Case;
use crate::support::*;
use huffio::{CompressReader, compress};
use std::io::{BufRead, ErrorKind, Read};

fn pull(mut reader: impl Read, read_size: usize, tolerated: ErrorKind) -> Vec<u8> {
    let mut packed = Vec::new();
    let mut buffer = vec![0; read_size];
    while let len @ 1.. = retry(tolerated, || reader.read(&mut buffer)) {
        packed.extend_from_slice(&buffer[..len]);
    }
    packed
}

#[test]
fn pulling_and_copying_give_the_bytes_of_the_writer() {
    fn property(case: Case) {
        let data = case.parts.concat();
        let expected = flushed(case.options, &[&data]);
        let mut reader = CompressReader::with_options(data.as_slice(), case.options);
        assert!(pull(&mut reader, case.read_size, ErrorKind::Interrupted) == expected);
        assert_eq!((reader.total_in(), reader.total_out()), (data.len() as u64, expected.len() as u64));

        let mut copied = Vec::new();
        assert_eq!(case.options.compress_stream(data.as_slice(), &mut copied).unwrap(), data.len() as u64);
        assert!(copied == expected);
    }
    check(100, property as fn(Case));
}

#[test]
fn retrying_a_stuttering_source_gives_the_same_bytes() {
    let data = mixture(700);
    for kind in [ErrorKind::WouldBlock, ErrorKind::Interrupted] {
        let mut reader = CompressReader::with_options(Stutter::new(data.as_slice(), kind), blocks_of(1000));
        assert_eq!(reader.read(&mut [0]).unwrap_err().to_string(), "stutter");
        assert_eq!(pull(reader, 300, kind), blocks_of(1000).compress(&data));
    }
}

#[test]
fn the_source_is_read_only_when_bytes_are_wanted_and_never_after_its_end() {
    let mut reader = CompressReader::new(Counting::new(&b"data"[..]));
    assert_eq!(reader.read(&mut []).unwrap(), 0);
    reader.consume(9);
    assert_eq!(reader.get_ref().reads, 0);
    assert_eq!(pull(&mut reader, 1, ErrorKind::Interrupted), compress(b"data"));
    assert_eq!(reader.read(&mut [0]).unwrap(), 0);
    assert_eq!(reader.into_inner().reads, 2);
}
