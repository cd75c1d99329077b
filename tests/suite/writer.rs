//! `HuffWriter` at the edges of `std::io`.

use crate::decoders::read_all;
use crate::mocks::{Shared, Stutter, retry};
use crate::support::*;
use huffio::{Error, HuffReader, HuffWriter, compress, decompress};
use std::io::{self, BufWriter, ErrorKind, Write};

const B: usize = 64;

#[track_caller]
fn assert_unfinished(packed: &[u8], data: &[u8]) {
    let truncated = Error::Truncated { offset: packed.len() as u64 };
    assert_eq!(read_all(HuffReader::new(packed)), (data.to_vec(), Some(truncated)));
}

/// Three blocks with a flush among them.
fn write_sample(writer: &mut HuffWriter<impl Write>) -> io::Result<()> {
    writer.write_all(&text(B + 10))?;
    writer.flush()?;
    writer.write_all(&[0; B])?;
    writer.try_finish()
}

fn sample() -> Vec<u8> {
    flushed(blocks_of(B), &[text(B + 10), vec![0; B]])
}

#[test]
fn flush_reaches_through_a_buffered_sink() {
    let sink = Shared::default();
    let mut writer = HuffWriter::new(BufWriter::new(sink.clone()));
    writer.write_all(b"so far").unwrap();
    writer.flush().unwrap();
    assert_unfinished(&sink.bytes(), b"so far");
    sink.0.borrow_mut().flush_fails = true;
    assert_eq!(writer.flush().unwrap_err().to_string(), "no flush");
    assert_eq!(writer.try_finish().unwrap_err().to_string(), "no flush");
}

#[test]
fn every_short_sequence_of_writes_and_flushes() {
    for (steps, sequence) in (0..=6).flat_map(|steps| (0..1 << (2 * steps)).map(move |sequence| (steps, sequence))) {
        let (mut writer, mut data) = (HuffWriter::with_options(Vec::new(), blocks_of(B)), Vec::new());
        for step in 0..steps {
            if let Some(&len) = [0, 1, B].get(sequence >> (2 * step) & 3) {
                let piece = &text(len + step)[step..];
                assert!(writer.write(&[]).is_ok_and(|len| len == 0));
                writer.write_all(piece).unwrap();
                data.extend_from_slice(piece);
            } else {
                writer.flush().unwrap();
                let len = writer.get_ref().len();
                writer.flush().unwrap();
                assert_eq!(writer.get_ref().len(), len);
                assert_unfinished(writer.get_ref(), &data);
            }
        }
        assert_eq!(decompress(&writer.finish().unwrap(), data.len()), Ok(data));
    }
}

#[test]
fn a_flushed_message_costs_at_most_eight_bytes() {
    let data = noise(200_000);
    let packed = flushed(huffio::Options::new(), &data.chunks(20).collect::<Vec<_>>());
    assert!(packed.len() <= 10_000 * 28);
    assert_eq!(decompress(&packed, data.len()), Ok(data));
}

#[test]
fn a_failing_sink_gives_its_own_error_and_is_left_alone_after_it() {
    for offset in 0..sample().len() {
        let sink = Shared::failing_at(offset);
        let mut writer = HuffWriter::with_options(sink.clone(), blocks_of(B));
        let error = write_sample(&mut writer).unwrap_err();
        assert_eq!((error.kind(), error.to_string()), (ErrorKind::StorageFull, "full".into()));
        let calls = sink.calls();
        drop(writer);
        assert_eq!((sink.calls(), sink.bytes()), (calls, sample()[..offset].to_vec()));
    }
}

#[test]
fn a_short_slice_gives_write_zero() {
    for len in 0..sample().len() {
        let mut buffer = vec![0; len];
        let error = write_sample(&mut HuffWriter::with_options(buffer.as_mut_slice(), blocks_of(B))).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::WriteZero);
    }
}

#[test]
fn retrying_a_stuttering_sink_gives_the_same_bytes() {
    let parts = [mixture(700), text(5)];
    let expected = flushed(blocks_of(1000), &parts);
    for kind in [ErrorKind::WouldBlock, ErrorKind::Interrupted] {
        let mut writer = HuffWriter::with_options(Stutter::new(Vec::new(), kind), blocks_of(1000));
        for mut rest in parts.iter().map(Vec::as_slice) {
            while !rest.is_empty() {
                let before = writer.total_in();
                let accepted = retry(kind, || writer.write(&rest[..rest.len().min(300)]));
                assert_eq!(writer.total_in(), before + accepted as u64);
                rest = &rest[accepted..];
            }
            retry(kind, || writer.flush());
        }
        retry(kind, || writer.try_finish());
        let sink = writer.abort();
        assert_eq!(sink.inner, expected);
        assert!(sink.calls <= 2 * expected.len() + 6);
    }
}

#[test]
fn a_drop_finishes_the_stream() {
    for data in [&b""[..], b"dropped"] {
        let sink = Shared::default();
        let mut writer: Box<dyn Write> = Box::new(HuffWriter::new(sink.clone()));
        writer.write_all(data).unwrap();
        drop(writer);
        assert_eq!(sink.bytes(), compress(data));
    }
}

#[test]
fn a_drop_finishes_the_stream_once_the_sink_has_recovered() {
    let sink = Shared::failing_at(3);
    let mut writer = HuffWriter::new(sink.clone());
    writer.write_all(b"before ").unwrap();
    writer.flush().unwrap_err();
    sink.0.borrow_mut().fails_at = None;
    writer.write_all(b"after").unwrap();
    drop(writer);
    assert_eq!(decompress(&sink.bytes(), 100).unwrap(), b"before after");
}

#[test]
#[cfg_attr(panic = "abort", ignore = "needs unwinding")]
fn abort_and_panic_leave_it_truncated() {
    let endings: [fn(HuffWriter<Shared>); 2] = [|writer| drop(writer.abort()), |_writer| panic!("on purpose")];
    for ending in endings {
        let sink = Shared::default();
        let mut writer = HuffWriter::new(sink.clone());
        writer.write_all(b"flushed").unwrap();
        writer.flush().unwrap();
        writer.write_all(b"not flushed").unwrap();
        let _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| ending(writer)));
        assert_unfinished(&sink.bytes(), b"flushed");
    }
}

#[test]
fn without_finish_on_drop_only_finish_seals_a_stream() {
    let [reset, finished, dropped] = [(); 3].map(|()| Shared::default());
    let mut writer = HuffWriter::with_options(reset.clone(), blocks_of(B).finish_on_drop(false));
    writer.write_all(&text(B + 10)).unwrap();
    writer.reset(finished.clone()).unwrap();
    write_sample(&mut writer).unwrap();
    writer.reset(dropped.clone()).unwrap();
    writer.write_all(&text(B + 10)).unwrap();
    drop(writer);
    assert_unfinished(&reset.bytes(), &text(B));
    assert_eq!(finished.bytes(), sample());
    assert_unfinished(&dropped.bytes(), &text(B));
}

#[test]
fn finishing_twice_writes_one_end() {
    let sink = Shared::default();
    let mut writer = HuffWriter::new(sink.clone());
    writer.write_all(b"once!").unwrap();
    writer.try_finish().unwrap();
    writer.try_finish().unwrap();
    assert!(writer.write(b"x").unwrap_err().to_string().contains("already finished"));
    assert!(writer.write_all(b"x").is_err());
    writer.flush().unwrap();
    drop(writer);
    assert_eq!(sink.bytes(), compress(b"once!"));
}

#[test]
fn tiny_writes_reach_the_sink_in_whole_blocks() {
    let (sink, data) = (Shared::default(), text(1_000_000));
    let mut writer = HuffWriter::new(sink.clone());
    for (index, byte) in data.iter().enumerate() {
        writer.write_all(&[*byte]).unwrap();
        assert_eq!(sink.calls(), index / (128 << 10));
    }
    drop(writer);
    assert!(sink.bytes() == compress(&data));
}

#[test]
fn reset_finishes_the_old_stream_and_begins_a_fresh_one() {
    let mut writer = HuffWriter::with_options(Shared::default(), blocks_of(B));
    writer.write_all(b"first").unwrap();
    assert_eq!(writer.reset(Shared::failing_at(9)).unwrap().bytes(), compress(b"first"));
    write_sample(&mut writer).unwrap_err();
    assert_eq!(writer.reset(Shared::failing_at(0)).unwrap().bytes(), sample()[..9]);
    writer.write_all(b"lost").unwrap();
    assert!(writer.reset(Shared::default()).is_err_and(|error| error.kind() == ErrorKind::StorageFull));
    assert_eq!((writer.total_in(), writer.total_out()), (0, 0));
    write_sample(&mut writer).unwrap();
    assert_eq!(writer.get_ref().bytes(), sample());
}
