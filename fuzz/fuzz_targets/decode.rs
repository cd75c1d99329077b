//! No bytes make decoding, listing or seeking panic, hang or stray, and every byte of the output gets written.

#![no_main]

use huffio::{Backend, BlockInfo, Blocks, Error, HuffReader, Options};
use huffio_fuzz::LIMIT;
use std::io::{self, Cursor, Read, Seek, SeekFrom};

libfuzzer_sys::fuzz_target!(|packed: &[u8]| {
    let result: Result<Vec<u8>, Error> = huffio::decompress(packed, LIMIT);
    let listed: io::Result<Vec<BlockInfo>> = Blocks::seeking(Cursor::new(packed)).collect();
    let len: usize = listed.iter().flatten().map(|block: &BlockInfo| block.decoded_len).sum();

    let mut reader: HuffReader<Cursor<&[u8]>> = HuffReader::new(Cursor::new(packed));
    let (middle, mut byte): (usize, [u8; 1]) = (len.max(packed.len()) / 2, [0]);
    let found: io::Result<usize> =
        reader.seek(SeekFrom::Start(middle as u64)).and_then(|_: u64| reader.read(&mut byte));

    if let Ok(data) = &result {
        assert_eq!(len, data.len());
        assert_eq!(byte[..found.unwrap()].first(), data.get(middle));
    }
    if listed.is_ok() && len <= LIMIT {
        for backend in Backend::available() {
            // `decompress` began with zeros, so a byte that is never written differs here.
            let mut output: Vec<u8> = vec![0xFF; len];
            let again: Result<usize, Error> = Options::new().backend(backend).decompress_into(packed, &mut output);
            assert!(again.map(|_: usize| output) == result);
        }
    }
});
