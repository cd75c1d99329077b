//! Blocks for the caller's own bytes.

use crate::decoders::assert_decodes;
use crate::mocks::{Stutter, retry};
use crate::support::*;
use huffio::{Blocks, Error, Fault, HuffWriter, Options, SeekIndex};
use std::io::{Cursor, ErrorKind, Read, Write};

/// `data` in as many parts as there are notes, with a note before each.
fn annotated(options: Options, data: &[u8], notes: &[Vec<u8>]) -> Vec<u8> {
    let mut writer = HuffWriter::with_options(Vec::new(), options);
    for (note, part) in notes.iter().zip(data.chunks(data.len().div_ceil(notes.len()))) {
        writer.write_skippable(note).unwrap();
        writer.write_all(part).unwrap();
    }
    writer.finish().unwrap()
}

fn notes_in(mut blocks: Blocks<impl Read>) -> Vec<Vec<u8>> {
    std::iter::from_fn(|| blocks.next_skippable().unwrap()).map(|(_, bytes)| bytes).collect()
}

#[test]
fn notes_come_back_in_order_and_leave_the_data_alone() {
    let (data, notes) = (text(900_000), [b"first".to_vec(), Vec::new(), noise(1 << 20), text(5000)]);
    let packed = annotated(Options::new().seek_index(true), &data, &notes);
    assert_decodes(&packed, &data);
    assert!(
        notes_in(Blocks::new(packed.as_slice())) == notes && notes_in(Blocks::seeking(Cursor::new(&packed))) == notes
    );
    #[cfg(feature = "threads")]
    assert!(annotated(Options::new().seek_index(true).threads(3).unwrap(), &data, &notes) == packed);

    let index = SeekIndex::read_stored(Cursor::new(&packed)).unwrap().unwrap();
    for start in [449_999, 450_000] {
        assert!(index.locate(start..start + 1).count() < 200_000, "the long note is not fetched");
    }
    let (located, mut restored) = (index.locate(0..900_000), vec![0; 900_000]);
    index.decode(0, &packed[located.start as usize..], &mut restored).unwrap();
    assert!(restored == data);
}

#[test]
fn a_note_is_written_once_however_the_sink_stutters() {
    let mut writer = HuffWriter::new(Stutter::new(Vec::new(), ErrorKind::WouldBlock));
    for (note, part) in [(b"one", b"da"), (b"two", b"ta")] {
        retry(ErrorKind::WouldBlock, || writer.write_skippable(note));
        assert_eq!(retry(ErrorKind::WouldBlock, || writer.write(part)), 2);
    }
    retry(ErrorKind::WouldBlock, || writer.try_finish());
    assert_eq!(writer.get_ref().inner, annotated(Options::new(), b"data", &[b"one".to_vec(), b"two".to_vec()]));
    assert!(writer.write_skippable(b"late").is_err());
}

#[test]
fn a_note_that_is_too_long_or_looks_like_an_index_is_refused() {
    let mut writer = HuffWriter::new(Vec::new());
    for note in [&vec![0; (1 << 20) + 1][..], b"\xB7IDX and more"] {
        assert_eq!(writer.write_skippable(note).unwrap_err().kind(), ErrorKind::InvalidInput);
    }
    assert_eq!(writer.finish().unwrap(), huffio::compress(b""));
}

#[test]
fn a_damaged_note_is_an_error_and_the_next_can_be_had() {
    let mut packed = annotated(Options::new(), b"data", &[b"one".to_vec(), b"two".to_vec()]);
    packed[9] ^= 1;
    let mut blocks = Blocks::new(packed.as_slice());
    let error = cause(blocks.next_skippable().unwrap_err());
    assert!(matches!(error, Error::Corrupt { offset: 6, fault: Fault::Checksum { .. } }));
    assert_eq!(notes_in(blocks), [b"two"]);
}

#[tokio::test]
#[cfg(feature = "tokio")]
async fn the_async_writer_writes_the_same() {
    let mut writer = huffio::AsyncHuffWriter::new(Vec::new());
    for (note, part) in [(b"one", b"da"), (b"two", b"ta")] {
        writer.write_skippable(note).await.unwrap();
        tokio::io::AsyncWriteExt::write_all(&mut writer, part).await.unwrap();
    }
    writer.finish().await.unwrap();
    assert_eq!(writer.into_inner(), annotated(Options::new(), b"data", &[b"one".to_vec(), b"two".to_vec()]));
}
