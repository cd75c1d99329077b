//! No index, stored or on its own, makes its parser or its users panic, hang, or give wrong bytes.

#![no_main]

use huffio::{HuffReader, IndexFinder, SeekIndex};
use huffio_fuzz::{LIMIT, checksums};
use std::io::{Cursor, Read, Seek, SeekFrom};

const RANGE_LEN: u64 = 5000;

/// Reads some ranges of `packed` by `index`, and holds those that come to `data`, if that is known.
fn try_out(index: &SeekIndex, packed: &[u8], data: Option<&[u8]>) {
    let copy = SeekIndex::from_bytes(&index.to_bytes()).expect("an index can be read back");
    let len = index.decoded_len();
    let mut readers = [HuffReader::with_index(Cursor::new(packed), copy.clone()), HuffReader::new(Cursor::new(packed))];
    for start in [len / 2, len.saturating_sub(1), 0, len].into_iter().filter(|&start| start <= 16 * LIMIT as u64) {
        let range = start..len.min(start + RANGE_LEN);
        let expected = data.map(|data| &data[range.start as usize..range.end as usize]);
        let mut output = vec![0; range.clone().count()];
        let located = index.locate(range.clone());
        assert_eq!((&located, located.is_empty()), (&copy.locate(range), output.is_empty()));
        if index.decode(start, packed.get(located.start as usize..).unwrap_or_default(), &mut output).is_ok() {
            assert!(expected.is_none_or(|expected| expected == output));
        }
        for reader in &mut readers {
            let target = SeekFrom::End(start as i64 - len as i64);
            if reader.seek(target).and_then(|_| reader.read_exact(&mut output)).is_ok() {
                assert!(expected.is_none_or(|expected| expected == output));
            }
        }
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some((front, _)) = input.split_last_chunk::<4>()
        && let Ok(index) = SeekIndex::from_bytes(&[front, &crc32fast::hash(front).to_le_bytes()].concat())
    {
        try_out(&index, include_bytes!("../../tests/golden/index/plain.huf"), None);
    }

    let packed = &checksums::mostly_mended(input);
    let mut finder = IndexFinder::new(packed.len() as u64);
    while let Some(range) = finder.wanted() {
        finder.supply(&packed[range.start as usize..range.end as usize]).unwrap();
    }
    let (stored, read) = (finder.finish(), SeekIndex::read(Cursor::new(packed)).ok());
    assert!(stored.is_none_or(|stored| Some(stored.to_bytes()) == read.as_ref().map(SeekIndex::to_bytes)));
    let data = huffio::decompress(packed, LIMIT).ok();
    assert!(data.is_none() || read.is_some());
    if let Some(index) = read {
        // An index that hides a whole stream is a forgery, against which CRCs are no defence.
        try_out(&index, packed, data.as_deref().filter(|data| data.len() as u64 == index.decoded_len()));
    }
});
