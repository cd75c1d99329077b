//! Every back end and the plain decoder agree on accepting and on the bytes, however the input is cut up.

#![no_main]

use huffio::{Backend, Error, Options};
use huffio_fuzz::{LIMIT, checksums, plain, read_in_pieces};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let packed = &checksums::mostly_mended(input);
    let refusal = huffio::decompress(packed, LIMIT).err();
    let expected = plain::decode(packed, &plain::Settings { check_crcs: true, limit: LIMIT });
    if expected.refusal == Some(plain::OVER_LIMIT) {
        return;
    }
    assert_eq!(refusal.is_some(), expected.refusal.is_some(), "{refusal:?} against {:?}", expected.refusal);

    // The sizes come from the input itself, which keeps every golden file a valid seed.
    let mut sizes = input.iter().rev().take(8).fold(input.len(), |sum, &byte| sum + usize::from(byte));
    for backend in Backend::available() {
        let step = 1 + sizes % (2 << (sizes % 13));
        let read_size = 1 << (sizes % 17);
        let (data, error) = read_in_pieces(packed, Options::new().backend(backend), step, read_size);
        assert!(data == expected.data, "{backend:?}");
        // The slice function stops early at its limit, which the reader does not have.
        assert!(
            error == refusal || matches!(refusal, Some(Error::LimitExceeded { .. })),
            "{backend:?}: {error:?}, {refusal:?}"
        );
        sizes += 5;
    }
});
