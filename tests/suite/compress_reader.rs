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

#[test]
#[cfg(not(target_family = "wasm"))]
fn an_ended_block_is_read_while_the_socket_pauses() {
    use std::io::Write;
    use std::net::{TcpListener, TcpStream};

    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut sender = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    let socket = listener.accept().unwrap().0;
    socket.set_nonblocking(true).unwrap();
    let mut reader = CompressReader::new(socket);
    let mut receiver = huffio::DecompressWriter::new(Vec::new());
    for (count, message) in [(1, b"8 bytes,"), (2, b" 8 more.")] {
        sender.write_all(message).unwrap();
        while reader.total_in() < 8 * count {
            assert_eq!(reader.fill_buf().unwrap_err().kind(), ErrorKind::WouldBlock);
        }
        reader.end_block();
        assert_eq!(std::io::copy(&mut reader, &mut receiver).unwrap_err().kind(), ErrorKind::WouldBlock);
        assert!(receiver.get_ref().ends_with(message));
    }
    drop(sender);
    retry(ErrorKind::WouldBlock, || std::io::copy(&mut reader, &mut receiver));
    assert_eq!(receiver.finish().unwrap(), b"8 bytes, 8 more.");
}

#[test]
fn ending_blocks_gives_the_bytes_of_a_flushed_writer() {
    fn property(case: Case) {
        let mut reader = CompressReader::with_options(Paused(&[]), case.options);
        let mut packed = Vec::new();
        for part in &case.parts {
            reader.get_mut().0 = part;
            for _ in 0..3 {
                assert_eq!(reader.read_to_end(&mut packed).unwrap_err().kind(), ErrorKind::WouldBlock);
                reader.end_block();
            }
            reader.read_to_end(&mut packed).unwrap_err();
        }
        let (data, error) = crate::decoders::read_all(huffio::HuffReader::new(packed.as_slice()));
        assert!(data == case.parts.concat() && matches!(error, Some(huffio::Error::Truncated { .. })));
        assert!(flushed(case.options, &case.parts).starts_with(&packed));
    }
    check(40, property as fn(Case));
}

/// Has to be waited for once it is empty.
struct Paused<'a>(&'a [u8]);

impl Read for Paused<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        if self.0.is_empty() { Err(ErrorKind::WouldBlock.into()) } else { self.0.read(buffer) }
    }
}

#[test]
fn reset_gives_the_bytes_of_a_fresh_reader() {
    let (first, second) = (noise(200_000), text(3000));
    let mut reader = CompressReader::new(first.as_slice());
    reader.read_exact(&mut [0; 9]).unwrap();
    for _ in 0..2 {
        reader.end_block();
        reader.reset(&second);
        let packed = pull(&mut reader, 100, ErrorKind::Interrupted);
        assert_eq!((&packed, reader.total_in()), (&compress(&second), 3000));
        assert_eq!(huffio::decompress(&packed, 3000).unwrap(), second);
    }
}
