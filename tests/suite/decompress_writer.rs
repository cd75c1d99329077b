//! `DecompressWriter` at the edges of `std::io`. `decoders::decode` holds it to the reader's answers on bad data.

use crate::check;
use crate::decoders::reader_options;
use crate::mocks::{Shared, Stutter, retry};
use crate::round_trip::Case;
use crate::support::*;
use huffio::{Blocks, DecompressWriter, Error, Options, compress};
use std::io::{ErrorKind, Write};

#[test]
fn pieces_of_any_size_give_the_data() {
    fn property(case: Case) {
        let packed = case.write(case.options);
        for options in reader_options() {
            let mut writer = DecompressWriter::with_options(Vec::new(), options);
            packed.chunks(case.read_size).for_each(|piece| writer.write_all(piece).unwrap());
            assert!(*writer.get_ref() == case.parts.concat());
            assert_eq!((writer.total_in(), writer.total_out()), (packed.len() as u64, writer.get_ref().len() as u64));
            writer.finish().unwrap();
        }
    }
    check(60, property as fn(Case));
}

#[test]
fn a_flush_writes_every_whole_block_and_a_cut_stream_can_be_completed() {
    let data = text(100_000);
    let packed = blocks_of(20_000).compress(&data);
    let cut = Blocks::new(packed.as_slice()).nth(3).unwrap().unwrap().offset + 50;
    for options in reader_options() {
        let mut writer = DecompressWriter::with_options(Vec::new(), options);
        writer.write_all(&packed[..cut as usize]).unwrap();
        writer.flush().unwrap();
        assert!(*writer.get_ref() == data[..60_000]);
        assert_eq!(cause(writer.try_finish().unwrap_err()), Error::Truncated { offset: cut });
        writer.write_all(&packed[cut as usize..]).unwrap();
        assert!(writer.finish().unwrap() == data);
    }
}

#[test]
fn retrying_a_stuttering_sink_gives_the_same_data() {
    let data = mixture(700);
    let packed = blocks_of(1000).compress(&data);
    for kind in [ErrorKind::WouldBlock, ErrorKind::Interrupted, ErrorKind::TimedOut] {
        let mut writer = DecompressWriter::new(Stutter::new(Vec::new(), kind));
        for mut rest in packed.chunks(300) {
            while !rest.is_empty() {
                let before = writer.total_in();
                let accepted = retry(kind, || writer.write(rest));
                assert_eq!(writer.total_in(), before + accepted as u64);
                rest = &rest[accepted..];
            }
        }
        retry(kind, || writer.try_finish());
        assert_eq!(writer.into_inner().inner, data);
    }
}

#[test]
fn lost_output_is_an_error_even_if_the_sink_recovers() {
    let packed = blocks_of(100).compress(&text(300));
    for len in 0..300 {
        let sink = Shared::failing_at(len);
        let mut writer = DecompressWriter::new(sink.clone());
        writer.write_all(&packed).unwrap();
        sink.0.borrow_mut().fails_at = None;
        assert_eq!(writer.finish().err().map(|error| error.kind()), Some(ErrorKind::StorageFull));

        let mut short = vec![0; len];
        let mut writer = DecompressWriter::new(short.as_mut_slice());
        writer.write_all(&packed).unwrap();
        assert_eq!(writer.flush().unwrap_err().kind(), ErrorKind::WriteZero);
        assert_eq!(writer.finish().unwrap_err().kind(), ErrorKind::WriteZero);
    }
    let mut writer = DecompressWriter::new(Shared::default());
    writer.write_all(&packed).unwrap();
    writer.get_ref().0.borrow_mut().flush_fails = true;
    assert_eq!(writer.try_finish().unwrap_err().to_string(), "no flush");
}

#[test]
fn a_single_stream_accepts_nothing_past_its_end() {
    let packed = compress(&text(999));
    let mut writer = DecompressWriter::with_options(Vec::new(), Options::new().single_stream(true));
    assert_eq!(writer.write(&[&packed[..], b"TAIL"].concat()).unwrap(), packed.len());
    assert_eq!(writer.write(b"TAIL").unwrap(), 0);
    assert_eq!(writer.finish().unwrap(), text(999));
}

#[test]
fn reset_forgets_a_cut_stream_and_an_error() {
    let data = text(100_000);
    let packed = blocks_of(20_000).compress(&data);
    for options in reader_options() {
        let mut writer = DecompressWriter::with_options(Vec::new(), options);
        for before in [&packed[..30_000], b"no stream", &packed] {
            let _ = writer.write(before);
            assert!(data.starts_with(&writer.reset(Vec::new())));
            writer.write_all(&packed).and_then(|()| writer.try_finish()).unwrap();
            assert_eq!(writer.total_in(), packed.len() as u64);
            assert!(writer.reset(Vec::new()) == data);
        }
    }
}
