//! No bytes make decoding, listing or seeking panic, hang or stray, and every byte of the output gets written.

#![no_main]

use huffio::{Backend, Blocks, HuffReader, Options};
use huffio_fuzz::{LIMIT, checksums, prepared};
use std::io::{self, Cursor, Read, Seek, SeekFrom};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    prepared::decode(input);

    let packed = &checksums::mostly_mended(input);
    let result = huffio::decompress(packed, LIMIT);
    let listed: io::Result<Vec<_>> = Blocks::seeking(Cursor::new(packed)).collect();
    let len = listed.iter().flatten().map(|block| block.decoded_len).sum::<usize>();

    let mut reader = HuffReader::new(Cursor::new(packed));
    let middle = len.max(packed.len()) / 2;
    let mut byte = [0];
    let found = reader.seek(SeekFrom::Start(middle as u64)).and_then(|_| reader.read(&mut byte));

    if let Ok(data) = &result {
        assert_eq!(len, data.len());
        assert_eq!(byte[..found.unwrap()].first(), data.get(middle));
    }
    if listed.is_ok() && len <= LIMIT {
        for backend in Backend::available() {
            // `decompress` began with zeros, so a byte that is never written differs here.
            let mut output = vec![0xFF; len];
            let again = Options::new().backend(backend).decompress_into(packed, &mut output);
            assert!(again.map(|_| output) == result);
        }
    }
});
