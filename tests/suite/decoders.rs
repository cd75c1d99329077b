//! Every way of decoding, held to one answer.

use crate::plain;
use crate::support::cause;
use huffio::{Backend, DecompressWriter, Error, HuffReader, Options};
use std::io::{Read, Write};

pub const LIMIT: usize = 16 << 20;

pub fn reader_options() -> Vec<Options> {
    vec![
        Options::new(),
        Options::new().single_stream(true),
        #[cfg(feature = "threads")]
        Options::new().threads(4).unwrap(),
    ]
}

/// The data handed out, and the error that ended it.
pub type Outcome = (Vec<u8>, Option<Error>);

pub fn read_all(mut reader: impl Read) -> Outcome {
    let mut data = Vec::new();
    let error = reader.read_to_end(&mut data).err().map(cause);
    for _ in 0..2 {
        assert_eq!(reader.read(&mut [0; 64]).map_err(cause), error.clone().map_or(Ok(0), Err), "the ending changed");
    }
    (data, error)
}

fn push_all(packed: &[u8]) -> Outcome {
    let mut writer = DecompressWriter::new(Vec::new());
    let pushed = packed.chunks(700).try_for_each(|piece| writer.write_all(piece));
    let error = pushed.and_then(|()| writer.try_finish()).err().map(cause);
    assert_eq!(writer.try_finish().err().map(cause), error, "the ending changed");
    (writer.into_inner(), error)
}

/// Decodes with the reader, and checks that all back ends, the slice functions, the threaded and async readers and
/// the plain decoder agree with it.
pub fn decode(packed: &[u8]) -> Outcome {
    let outcome = read_all(HuffReader::new(packed));
    let (data, error) = &outcome;
    for backend in Backend::available() {
        let result = Options::new().backend(backend).decompress(packed, LIMIT);
        assert!(
            result.as_ref() == error.as_ref().map_or(Ok(data), Err),
            "{backend:?}: {:?}, not {error:?}",
            result.err()
        );
    }
    let mut copied = Vec::new();
    let copy_error = huffio::decompress_stream(packed, &mut copied).err().map(cause);
    assert!((copied, copy_error) == outcome, "the stream function");
    assert!(push_all(packed) == outcome, "the decompressing writer");
    #[cfg(feature = "threads")]
    assert!(read_all(HuffReader::with_options(packed, Options::new().threads(2).unwrap())) == outcome, "threads");
    #[cfg(feature = "tokio")]
    assert!(crate::asynchronous::read_all(packed) == outcome, "async");

    let plain = plain::decode(packed, &plain::Settings { check_crcs: true, limit: LIMIT });
    assert_eq!(plain.refusal.is_some(), error.is_some(), "{:?} against {error:?}", plain.refusal);
    assert!(plain.data == *data, "the plain decoder's data differs");
    outcome
}

#[track_caller]
pub fn assert_decodes(packed: &[u8], data: &[u8]) {
    let (decoded, error) = decode(packed);
    assert_eq!(error, None);
    assert!(decoded == data, "{} bytes came back as {} others", data.len(), decoded.len());
}
