//! The stream functions, and what a failure leaves behind.

use crate::decoders::decode;
use crate::mocks::{Counting, FailsOnce, Shared, Stutter};
use crate::support::*;
use huffio::{Error, HuffWriter, Options, compress, compress_stream, decompress_stream};
use std::io::{self, ErrorKind, Read};

#[test]
fn a_failed_source_leaves_a_truncated_stream() {
    let as_in_the_readme = |source: &mut dyn Read, sink: &mut Vec<u8>| {
        let mut writer = HuffWriter::with_options(sink, Options::new().finish_on_drop(false));
        io::copy(source, &mut writer)?;
        writer.try_finish()
    };
    let in_one_call = |source: &mut dyn Read, sink: &mut Vec<u8>| compress_stream(source, sink).map(drop);
    for len in [0, 1, 131_072, 200_000] {
        for copy in [as_in_the_readme, in_one_call] {
            let data = text(len);
            let mut packed = Vec::new();
            let error = copy(&mut data.as_slice().chain(FailsOnce::default()), &mut packed).unwrap_err();
            assert_eq!(error.to_string(), "once");
            assert_eq!(decode(&packed).1, Some(Error::Truncated { offset: packed.len() as u64 }));
        }
    }
}

#[test]
fn short_and_interrupted_calls_change_nothing() {
    let data = mixture(500);
    let mut packed = Stutter::new(Vec::new(), ErrorKind::Interrupted);
    compress_stream(Stutter::new(data.as_slice(), ErrorKind::Interrupted), &mut packed).unwrap();
    assert_eq!(packed.inner, compress(&data));

    let mut restored = Stutter::new(Vec::new(), ErrorKind::Interrupted);
    let len = decompress_stream(Stutter::new(packed.inner.as_slice(), ErrorKind::Interrupted), &mut restored).unwrap();
    assert_eq!((len, restored.inner), (data.len() as u64, data));
}

#[test]
fn lost_output_is_an_error() {
    let data = text(300);
    let packed = blocks_of(100).compress(&data);
    for offset in 0..packed.len() {
        let error = blocks_of(100).compress_stream(data.as_slice(), Shared::failing_at(offset)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::StorageFull);
    }
    for len in 0..data.len() {
        let error = decompress_stream(packed.as_slice(), vec![0; len].as_mut_slice()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::WriteZero);
    }
    let sink = Shared::default();
    sink.0.borrow_mut().flush_fails = true;
    assert_eq!(compress_stream(data.as_slice(), sink.clone()).unwrap_err().to_string(), "no flush");
    assert_eq!(decompress_stream(packed.as_slice(), sink).unwrap_err().to_string(), "no flush");
}

#[test]
fn each_block_takes_one_read_and_one_write() {
    let data = noise(20 << 17);
    let mut source = Counting::new(data.as_slice());
    let sink = Shared::default();
    compress_stream(&mut source, sink.clone()).unwrap();
    assert_eq!((source.reads, sink.calls()), (21, 22));

    let packed = sink.bytes();
    let mut source = Counting::new(packed.as_slice());
    let sink = Shared::default();
    decompress_stream(&mut source, sink.clone()).unwrap();
    assert_eq!((source.reads, sink.calls()), (22, 21));
}
