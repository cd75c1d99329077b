//! An index that is damaged, stale or another input's gives an error or is passed over, and never gives wrong bytes.

use super::*;
use huffio::Fault;

/// Runs of uneven lengths, so that the blocks of all such streams lie alike.
fn runs(values: &[u8], lens: &[usize]) -> (Vec<u8>, Vec<u8>) {
    let parts: Vec<_> = values.iter().zip(lens).map(|(&value, &len)| vec![value; len]).collect();
    (parts.concat(), flushed(blocks_of(4096).seek_index(true), &parts))
}

fn index_blocks(packed: &[u8]) -> Vec<Range<usize>> {
    let blocks = Blocks::new(packed).map(Result::unwrap).filter(|block| block.kind == BlockKind::Skippable);
    blocks.map(|block| block.offset as usize..block.offset as usize + block.encoded_len).collect()
}

/// Returns how many ranges `index` refuses.
fn refusals(index: &SeekIndex, packed: &[u8], data: &[u8]) -> usize {
    let is_refused = |&start: &usize| {
        let mut reader = HuffReader::with_index(Cursor::new(packed), index.clone());
        let read = read_at(&mut reader, SeekFrom::Start(start as u64), 600).ok();
        let fetched = fetch(index, packed, start as u64, 600).ok();
        assert!(read.iter().chain(&fetched).all(|bytes| *bytes == data[start..][..600]), "{start}");
        assert!(reader.seek(SeekFrom::End(0)).ok().is_none_or(|len| len == data.len() as u64));
        fetched.is_none()
    };
    (0..data.len() - 600).step_by(500).filter(is_refused).count()
}

fn assert_a_plain_reader_finds(packed: &[u8], data: &[u8]) {
    for start in (0..data.len() - 600).step_by(1500) {
        let mut reader = HuffReader::new(Cursor::new(packed));
        let target = SeekFrom::End(start as i64 - data.len() as i64);
        assert_eq!(read_at(&mut reader, target, 600).unwrap(), data[start..][..600]);
    }
}

#[test]
fn no_flipped_bit_in_a_stored_index_gives_wrong_bytes_even_if_its_crc_is_mended() {
    let (data, packed) = runs(b"abcde", &[4096, 3000, 2000, 4096, 700]);
    let mut refused = 0;
    for block in index_blocks(&packed) {
        for bit in 8 * (block.start + 2)..8 * (block.end - 4) {
            let mut damaged = packed.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            assert!(find(&damaged).0.is_none());
            assert_a_plain_reader_finds(&damaged, &data);

            let crc = crc32fast::hash(&damaged[block.start + 2..block.end - 4]);
            damaged[block.end - 4..block.end].copy_from_slice(&crc.to_le_bytes());
            let Some(index) = find(&damaged).0 else { continue };
            refused += refusals(&index, &damaged, &data).min(1);
            for start in (0..data.len() - 600).step_by(1500) {
                let target = SeekFrom::End(start as i64 - data.len() as i64);
                let read = read_at(&mut HuffReader::new(Cursor::new(&damaged)), target, 600);
                assert!(read.ok().is_none_or(|bytes| bytes == data[start..][..600]));
            }
        }
    }
    assert!(refused >= 5 * 32, "{refused}");
}

#[test]
fn another_inputs_index_is_refused_wherever_the_data_differs() {
    let lens = [4096, 4096, 4096, 700];
    let own = [runs(b"abcd", &lens), runs(b"efgh", &lens)];
    let (data, packed) = ([&own[0].0[..], &own[1].0].concat(), [&own[0].1[..], &own[1].1].concat());
    let others = [
        [runs(b"ABCD", &lens).1, runs(b"EFGH", &lens).1].concat(),
        [runs(b"abcd", &[4096, 4096, 4096, 900]).1, runs(b"EFGH", &lens).1].concat(),
        [own[0].1.clone(), runs(b"efgh", &[4096, 4096, 4096, 900]).1].concat(),
        indexed().compress(&text(30_000)),
    ];
    for other in others {
        assert!(refusals(&find(&other).0.unwrap(), &packed, &data) > 0);
    }
    let mismatch = Error::Corrupt { offset: 6, fault: Fault::IndexMismatch };
    assert_eq!(fetch(&find(&runs(b"ABCD", &lens).1).0.unwrap(), &packed, 0, 1), Err(mismatch));

    let mut cut = HuffReader::with_index(Cursor::new(&packed[..packed.len() - 1]), find(&packed).0.unwrap());
    assert_eq!(cause(cut.seek(SeekFrom::End(0)).unwrap_err()), Error::Truncated { offset: packed.len() as u64 - 1 });
}

#[test]
fn a_stale_index_in_a_stream_is_passed_over() {
    let lens = [4096, 4096, 4096, 700];
    let (data, mut packed) = runs(b"abcd", &lens);
    let (stale, blocks) = (runs(b"aBcd", &lens).1, index_blocks(&packed));
    // With the stream's own footer, only the blocks can show it.
    packed[blocks[0].clone()].copy_from_slice(&stale[blocks[0].clone()]);
    assert!(refusals(&find(&packed).0.unwrap(), &packed, &data) > 0);
    assert_a_plain_reader_finds(&packed, &data);

    packed[blocks[1].clone()].copy_from_slice(&stale[blocks[1].clone()]);
    assert!(find(&packed).0.is_none());
    assert_totals(&SeekIndex::read(Cursor::new(&packed)).unwrap(), &packed, &data);
}

#[test]
fn the_index_of_a_stream_that_is_only_data_is_not_taken_for_the_inputs() {
    let inner = indexed().compress(&noise(5000));
    let outer = huffio::compress(&inner);
    let cut = &outer[..outer.len() - 7];
    assert!(cut.ends_with(&inner) && find(cut).0.is_none());
    assert_eq!(cause(SeekIndex::read(Cursor::new(cut)).unwrap_err()), Error::Truncated { offset: cut.len() as u64 });

    let behind_zeros = [&[0; 5][..], &inner].concat();
    assert!(matches!(cause(SeekIndex::read(Cursor::new(behind_zeros)).unwrap_err()), Error::NotAStream { .. }));
}

#[test]
fn an_index_leads_past_a_damaged_header_but_not_into_it() {
    let (data, mut packed) = runs(b"abcd", &[4096; 4]);
    packed[6 + 8 + 2] ^= 1;
    let mut reader = HuffReader::new(Cursor::new(&packed));
    for _ in 0..2 {
        assert_eq!(read_at(&mut reader, SeekFrom::End(-5000), 5000).unwrap(), data[data.len() - 5000..]);
        assert!(matches!(cause(reader.seek(SeekFrom::Start(5000)).unwrap_err()), Error::Corrupt { offset: 14, .. }));
    }
}

#[test]
fn damaged_bytes_of_an_index_on_its_own_are_refused() {
    let bytes = find(&runs(b"ab", &[4096, 9]).1).0.unwrap().to_bytes();
    let flipped = (0..8 * bytes.len()).map(|bit| {
        let mut damaged = bytes.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        damaged
    });
    for damaged in flipped.chain((0..bytes.len()).map(|len| bytes[..len].to_vec())) {
        assert!(matches!(
            SeekIndex::from_bytes(&damaged),
            Err(Error::Corrupt { fault: Fault::MalformedIndex { .. }, .. })
        ));
    }
}

#[test]
fn a_listing_that_breaks_a_rule_is_refused() {
    let accepts = |listing: &[&[u8]]| {
        let front = [&b"\xB7IDX\x01"[..], &listing.concat()].concat();
        SeekIndex::from_bytes(&[&front[..], &crc32fast::hash(&front).to_le_bytes()].concat()).is_ok()
    };
    let (totals, first): (&[u8], &[u8]) = (b"\x80\x80\x80\x10\x01\x01CRC.", b"\x0B\x00CRC.\x01\x00");
    assert!(accepts(&[totals, first, b"\x80\x80\x80\x04\x80\x80\x80\x02CRC."]));
    let broken: [(&str, [&[u8]; 3]); 11] = [
        ("too long an input", [b"\x80\x80\x80\x80\x80\x80\x80\x80\x80\x01\x01\x01CRC.", b"", b""]),
        ("more blocks than bytes", [b"\x09\x01\x0ACRC.", b"", b""]),
        ("no stream", [totals, b"\x0A\x00CRC.", b""]),
        ("data before the first mark", [totals, b"\x0B\x01CRC.\x01\x00", b""]),
        ("an unknown version", [totals, b"\x0B\x00CRC.\x00\x00", b""]),
        ("a stream before the input", [totals, b"\x0B\x00CRC.\x01\x01", b""]),
        ("no input", [totals, first, b"\x00\x01CRC."]),
        ("past the end", [totals, first, b"\x80\x80\x80\x20\x00CRC."]),
        ("too much input", [totals, first, b"\x82\x80\x80\x04\x01CRC."]),
        ("too much data", [totals, first, b"\x12\x81\x80\x80\x02CRC."]),
        ("a cut entry", [totals, first, b"\x12\x01CRC"]),
    ];
    for (rule, listing) in broken {
        assert!(!accepts(&listing), "{rule}");
    }
}

/// The reader has all of the data's blocks by then, and leaps from there over the index to the end.
#[test]
fn a_header_that_claims_more_than_is_left_is_no_clean_end() {
    let mut packed = [flushed(indexed(), &[noise(50), noise(200)]), vec![0; 9000]].concat();
    packed[5 + 56 + 2] ^= 0x40;
    let mut reader = HuffReader::new(Cursor::new(packed));
    reader.read_exact(&mut [0]).unwrap();
    assert_eq!(read_at(&mut reader, SeekFrom::End(-240), 40).unwrap(), noise(50)[10..]);
    reader.read_to_end(&mut Vec::new()).unwrap_err();
}

#[test]
fn the_index_of_a_shorter_input_hides_no_data_where_it_has_padding() {
    let data = text((128 << 10) + 100);
    let [short, long] = [128 << 10, data.len()].map(|len| {
        let mut packed = Options::new().level(huffio::Level::Fast).compress(&data[..len]);
        packed.resize(100_000, 0);
        packed
    });
    let index = SeekIndex::read(Cursor::new(short)).unwrap();
    for end in [SeekFrom::End(0), SeekFrom::Start(128 << 10), SeekFrom::Start(1 << 30)] {
        let (mut reader, mut restored) = (HuffReader::with_index(Cursor::new(&long), index.clone()), Vec::new());
        reader.seek(end).and_then(|_| reader.rewind()).and_then(|()| reader.read_to_end(&mut restored)).unwrap();
        assert!(restored == data, "{} bytes", restored.len());
        assert_eq!(reader.seek(SeekFrom::End(0)).unwrap(), data.len() as u64);
    }
}

/// The first block claims a byte too many, which only the stored index knows better.
fn with_a_wrong_length() -> (Vec<u8>, Vec<u8>) {
    let data = text(400_000);
    let mut packed = blocks_of(50_000).level(huffio::Level::Fast).seek_index(true).compress(&data);
    packed[7] ^= 1;
    (data, packed)
}

#[test]
fn a_position_that_one_index_has_given_confirms_nothing_for_another() {
    let (data, packed) = with_a_wrong_length();
    let mut reader = HuffReader::new(Cursor::new(&packed));
    assert_eq!(read_at(&mut reader, SeekFrom::Start(350_000), 9).unwrap(), data[350_000..350_009]);
    reader.set_index(SeekIndex::new());
    // Without its last byte the input has no stored index.
    let cut = packed[..packed.len() - 1].to_vec();
    *reader.get_mut().get_mut() = &cut;
    assert!(read_at(&mut reader, SeekFrom::Start(210_000), 9).ok().is_none_or(|read| read == data[210_000..210_009]));
}

#[test]
fn a_seek_that_stalls_while_it_doubts_a_stored_index_leaves_that_to_the_next() {
    use crate::seek::{Trickle, seek_again_and_again};
    let (data, packed) = with_a_wrong_length();
    let kind = io::ErrorKind::TimedOut;
    for tries in 1..40 {
        let mut reader = HuffReader::new(Trickle::new(&packed, kind));
        seek_again_and_again(&mut reader, SeekFrom::Start(350_000)).unwrap();
        (0..tries).for_each(|_| assert!(reader.seek(SeekFrom::Start(10)).is_err()));
        seek_again_and_again(&mut reader, SeekFrom::Start(210_000)).unwrap();
        let mut read = [0; 9];
        crate::mocks::retry(kind, || reader.read(&mut read));
        assert_eq!(read, data[210_000..210_009], "after {tries} tries");
        assert!(matches!(seek_again_and_again(&mut reader, SeekFrom::Start(10)), Err(Error::Corrupt { .. })));
    }
}
