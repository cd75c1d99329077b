//! Seeking behaves like a `Cursor` over the data, and fetches little.

use crate::check;
use crate::mocks::Counting;
use crate::round_trip::Case;
use crate::support::*;
use huffio::{BlockInfo, Blocks, Error, Fault, HuffReader, Options, compress};
use std::io::{self, BufReader, Cursor, ErrorKind, Read, Seek, SeekFrom};

fn read_up_to(reader: &mut impl Read, len: usize) -> io::Result<Vec<u8>> {
    let mut data = vec![0; len];
    let count = reader.read(&mut data)?;
    data.truncate(count);
    reader.take((len - count) as u64).read_to_end(&mut data)?;
    Ok(data)
}

/// Joined streams with uneven blocks and padding, partway into their source.
pub fn assert_seeks_like_a_cursor(first: &Case, second: &Case, seed: u64, options: Options) {
    let streams = [first, second].map(|case| flushed(case.options, &case.parts));
    let mut source = Cursor::new([&b"prefix"[..], &streams[0], &[0; 9], &compress(b""), &streams[1]].concat());
    source.set_position(6);
    let mut reader = HuffReader::with_options(source, options);
    let mut model = Cursor::new([first.parts.concat(), second.parts.concat()].concat());
    let (mut random, span) = (Random(seed), model.get_ref().len() + 20);
    for _ in 0..60 {
        let scale = [3, 300, span][random.below(3)];
        let distance = random.below(scale) as i64;
        let target = match random.below(7) {
            0 => SeekFrom::Start(distance as u64),
            1 => SeekFrom::End(10 - distance),
            2 => SeekFrom::Current(distance),
            3 => SeekFrom::Current(-distance),
            _ => {
                assert!(
                    read_up_to(&mut reader, distance as usize).unwrap()
                        == read_up_to(&mut model, distance as usize).unwrap()
                );
                continue;
            }
        };
        assert_eq!(reader.seek(target).map_err(|error| error.kind()), model.seek(target).map_err(|error| error.kind()));
        assert_eq!(reader.stream_position().unwrap(), model.position());
    }
}

#[test]
fn mixed_seeks_and_reads_match_a_cursor() {
    fn property(first: Case, second: Case, seed: u64) {
        assert_seeks_like_a_cursor(&first, &second, seed, Options::new());
    }
    check(150, property as fn(Case, Case, u64));
}

/// One stream of 8192 blocks that differ only in their CRC, made up as it is read.
struct Gibibyte {
    start: Vec<u8>,
    block: Vec<u8>,
    crcs: Vec<u32>,
    position: u64,
}

impl Gibibyte {
    const END: &[u8] = b"\x20\x80\x80\x80\x80\x04";

    fn new(data: &[u8]) -> Self {
        let packed = compress(data);
        let own = crc32fast::Hasher::new_with_initial_len(crc32fast::hash(data), data.len() as u64);
        let mut running = crc32fast::Hasher::new();
        let next_crc = |_| {
            running.combine(&own);
            running.clone().finalize()
        };
        Self {
            start: packed[..6].to_vec(),
            block: packed[6..packed.len() - 4].to_vec(),
            crcs: (0..8192).map(next_crc).collect(),
            position: 0,
        }
    }

    fn byte_at(&self, position: u64) -> Option<u8> {
        let Some(offset) = position.checked_sub(6) else { return Some(self.start[position as usize]) };
        let (index, within) =
            ((offset / self.block.len() as u64) as usize, (offset % self.block.len() as u64) as usize);
        match (self.crcs.get(index), (within + 4).checked_sub(self.block.len())) {
            (None, _) => Self::END.get(within).copied(),
            (Some(crc), Some(byte)) => Some(crc.to_le_bytes()[byte]),
            (Some(_), None) => Some(self.block[within]),
        }
    }
}

impl Read for Gibibyte {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let bytes: Vec<u8> =
            (self.position..).map_while(|position| self.byte_at(position)).take(buffer.len()).collect();
        self.position += bytes.len() as u64;
        bytes.as_slice().read(buffer)
    }
}

impl Seek for Gibibyte {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.position = match target {
            SeekFrom::Start(position) => position,
            SeekFrom::Current(delta) => self.position.strict_add_signed(delta),
            SeekFrom::End(delta) => (12 + 8192 * self.block.len() as u64).strict_add_signed(delta),
        };
        Ok(self.position)
    }
}

#[test]
fn one_byte_of_a_gibibyte_fetches_one_block() {
    let data = text(128 << 10);
    let mut reader = HuffReader::new(Counting::new(Gibibyte::new(&data)));
    let block_len = reader.get_ref().inner.block.len();
    assert_eq!(reader.seek(SeekFrom::End(0)).unwrap(), 1 << 30);
    let Counting { reads, seeks, bytes, .. } = *reader.get_ref();
    assert!(bytes < 8192 * 40 && reads.max(seeks) < 8192 + 10, "{bytes} bytes, {reads} reads, {seeks} seeks");

    let mut random = Random(6);
    for position in (0..50).map(|_| random.below(1 << 30)).chain([0, 5 << 17, (9 << 17) - 1, (1 << 30) - 1]) {
        reader.get_mut().bytes = 0;
        reader.seek(SeekFrom::Start(position as u64)).unwrap();
        assert_eq!(read_up_to(&mut reader, 1).unwrap(), [data[position % data.len()]]);
        let fetched = reader.get_ref().bytes;
        assert!((block_len..block_len + 32).contains(&fetched), "{fetched} bytes for a block of {block_len}");
    }
}

/// Four blocks of 5000 bytes.
fn sample() -> (Vec<u8>, Vec<u8>, Vec<BlockInfo>) {
    let data = text(20_000);
    let packed = blocks_of(5000).compress(&data);
    let blocks = Blocks::new(packed.as_slice()).map(Result::unwrap).collect();
    (data, packed, blocks)
}

#[test]
fn the_block_sought_is_checked_and_can_be_passed() {
    let (data, mut packed, blocks) = sample();
    packed[blocks[1].offset as usize + 1000] ^= 1;
    let mut reader = HuffReader::new(Cursor::new(packed));
    reader.seek(SeekFrom::Start(7000)).unwrap();
    assert!(matches!(cause(read_up_to(&mut reader, 1).unwrap_err()), Error::Corrupt { .. }));
    reader.seek(SeekFrom::Start(10_000)).unwrap();
    assert_eq!(read_up_to(&mut reader, 20_000).unwrap(), data[10_000..]);
}

#[test]
fn a_missing_block_cannot_shift_the_data() {
    let (data, mut packed, blocks) = sample();
    packed.drain(blocks[1].offset as usize..blocks[2].offset as usize);
    let mut reader = HuffReader::new(Cursor::new(packed));
    read_up_to(&mut reader, 10).unwrap();
    let error = cause(reader.seek(SeekFrom::Start(12_000)).unwrap_err());
    assert!(matches!(error, Error::Corrupt { offset, fault: Fault::Checksum { .. } } if offset == blocks[1].offset));
    let error = cause(reader.seek(SeekFrom::End(-10)).unwrap_err());
    assert!(matches!(error, Error::Corrupt { fault: Fault::TotalLength { expected: 20_000, found: 15_000 }, .. }));
    assert_eq!(read_up_to(&mut reader, 10).unwrap(), data[10..20]);
}

#[test]
fn a_truncated_stream_is_seekable_up_to_the_cut() {
    let (data, packed, blocks) = sample();
    let cut = blocks[3].offset + 100;
    let mut reader = HuffReader::new(Cursor::new(&packed[..cut as usize]));
    assert_eq!(cause(reader.seek(SeekFrom::End(0)).unwrap_err()), Error::Truncated { offset: cut });
    assert_eq!(cause(reader.seek(SeekFrom::Start(15_001)).unwrap_err()), Error::Truncated { offset: cut });
    reader.seek(SeekFrom::Start(14_000)).unwrap();
    assert_eq!(read_up_to(&mut reader, 1000).unwrap(), data[14_000..15_000]);
    assert_eq!(read_up_to(&mut reader, 1).unwrap_err().kind(), ErrorKind::UnexpectedEof);
}

#[test]
fn no_flipped_bit_shifts_the_data_with_or_without_the_end_marker() {
    // Seeks are near in the first stream and far in the second.
    for block_len in [9000, 90_000] {
        let data = text(5 * block_len);
        let packed = blocks_of(block_len).compress(&data);
        let second = Blocks::new(packed.as_slice()).nth(1).unwrap().unwrap().offset as usize;
        let mut refusals = 0;
        for (bit, cut) in (8 * second..8 * (second + 8)).flat_map(|bit| [(bit, 0), (bit, 1)]) {
            let mut damaged = packed[..packed.len() - cut].to_vec();
            damaged[bit / 8] ^= 1 << (bit % 8);
            let mut reader = HuffReader::new(Cursor::new(damaged));
            for position in [2 * block_len + 2000, 10, 4 * block_len, block_len] {
                let before = reader.stream_position().unwrap();
                if reader.seek(SeekFrom::Start(position as u64)).is_err() {
                    assert_eq!(reader.stream_position().unwrap(), before);
                    refusals += 1;
                }
                let position = reader.stream_position().unwrap() as usize;
                assert!(read_up_to(&mut reader, 50).ok().is_none_or(|read| read == data[position..][..50]), "{bit}");
            }
        }
        assert!(refusals >= 128, "{refusals}");
    }
}

#[test]
fn a_first_seek_near_the_start_leaves_the_rest_alone() {
    let data = text(128 << 10);
    for (position, most_calls) in [(8, 10), (1 << 20, 200)] {
        let mut reader = HuffReader::new(Counting::new(Gibibyte::new(&data)));
        reader.seek(SeekFrom::Start(position as u64)).unwrap();
        assert_eq!(read_up_to(&mut reader, 1).unwrap(), [data[position % data.len()]]);
        let Counting { reads, seeks, .. } = *reader.get_ref();
        assert!(reads + seeks <= most_calls, "{reads} reads, {seeks} seeks");
    }
}

#[test]
fn a_seek_to_the_end_reads_short_blocks_once_and_in_large_pieces() {
    let data = text(2_000_000);
    for block_len in [100, 3000, 10_000] {
        let packed = blocks_of(block_len).compress(&data);
        for (capacity, target) in [0, 8192].into_iter().zip([SeekFrom::End(-8), SeekFrom::Start(1_999_992)]) {
            let source = BufReader::with_capacity(capacity, Counting::new(Cursor::new(&packed)));
            let mut reader = HuffReader::new(source);
            reader.seek(target).unwrap();
            assert_eq!(read_up_to(&mut reader, 9).unwrap(), data[1_999_992..]);
            let Counting { reads, bytes, .. } = *reader.get_ref().get_ref();
            assert!(bytes < packed.len() + 30_000 && reads < packed.len() / 4000, "{bytes} bytes in {reads} reads");
        }
    }
}

#[test]
fn padding_is_read_once_and_in_large_pieces() {
    const ZEROS: usize = 6 << 20;
    let input = [compress(b"in front, "), vec![0; ZEROS], compress(b"and behind"), vec![0; ZEROS]].concat();
    let mut reader = HuffReader::new(Counting::new(Cursor::new(input)));
    for target in [SeekFrom::End(-8), SeekFrom::End(-8), SeekFrom::Start(12)].repeat(5) {
        reader.seek(target).unwrap();
        assert_eq!(io::read_to_string(&mut reader).unwrap(), "d behind");
    }
    let Counting { reads, bytes, .. } = *reader.get_ref();
    assert!(bytes < 2 * ZEROS + 100_000 && reads < 2 * ZEROS / 50_000, "{bytes} bytes in {reads} reads");
}

#[test]
fn what_has_been_read_need_not_be_confirmed_again() {
    let data = text(3 << 20);
    let packed = compress(&data);
    let mut reader = HuffReader::new(Counting::new(Cursor::new(&packed[..packed.len() - 1])));
    read_up_to(&mut reader, 2_900_000).unwrap();
    reader.get_mut().bytes = 0;
    for position in [3_050_000, 2_000_000] {
        reader.seek(SeekFrom::Start(position as u64)).unwrap();
        assert_eq!(read_up_to(&mut reader, 9).unwrap(), data[position..][..9]);
    }
    assert!(reader.get_ref().bytes < packed.len() / 10);
}

#[test]
fn a_seek_finds_what_was_appended_since_the_last() {
    let mut reader = HuffReader::new(Cursor::new([compress(b"old"), vec![0; 50]].concat()));
    assert_eq!(reader.seek(SeekFrom::End(2)).unwrap(), 5);
    assert_eq!(io::read_to_string(&mut reader).unwrap(), "");
    reader.get_mut().get_mut().extend([vec![0; 50], compress(b", new")].concat());
    assert_eq!(io::read_to_string(&mut reader).unwrap(), "new");
    assert_eq!(reader.seek(SeekFrom::End(0)).unwrap(), 8);
}

#[test]
fn a_single_stream_ends_at_its_end_marker() {
    let (data, packed, _) = sample();
    let mut reader = HuffReader::single_stream(Cursor::new([&packed[..], b"TAIL"].concat()));
    assert_eq!(reader.seek(SeekFrom::End(-3)).unwrap(), 19_997);
    assert_eq!(read_up_to(&mut reader, 10).unwrap(), data[19_997..]);
    assert_eq!(reader.seek(SeekFrom::Start(u64::MAX)).unwrap(), u64::MAX);
    assert_eq!(reader.seek(SeekFrom::Current(1)).unwrap_err().kind(), ErrorKind::InvalidInput);
    assert_eq!(io::read_to_string(reader.finish().unwrap()).unwrap(), "TAIL");
}

#[test]
fn a_source_that_cannot_be_put_back_is_not_read() {
    let (data, packed, _) = sample();
    let mut reader = HuffReader::new(Counting::new(Cursor::new(packed)));
    reader.seek(SeekFrom::End(-15_000)).unwrap();
    reader.get_mut().is_stuck = true;
    assert_eq!(reader.rewind().unwrap_err().to_string(), "stuck");
    assert!(read_up_to(&mut reader, 1).unwrap_err().to_string().contains("failed seek"));
    reader.get_mut().is_stuck = false;
    reader.seek(SeekFrom::Start(5000)).unwrap();
    assert_eq!(read_up_to(&mut reader, 9).unwrap(), data[5000..5009]);
}

#[test]
fn an_end_that_a_seek_has_seen_does_not_hide_what_is_appended() {
    for options in crate::decoders::reader_options().into_iter().filter(|&it| it.single_stream(true) != it) {
        for (first, back) in
            [(b"first ".to_vec(), 6), (b"first ".to_vec(), 0), (text(300_000), 300_000), (text(300_000), 9)]
        {
            let mut reader = HuffReader::with_options(Cursor::new([compress(&first), vec![0; 8]].concat()), options);
            reader.seek(SeekFrom::End(0)).unwrap();
            reader.get_mut().get_mut().extend(compress(b"second"));
            reader.seek_relative(-(back as i64)).unwrap();
            assert!(read_up_to(&mut reader, 1 << 20).unwrap() == [&first[first.len() - back..], b"second"].concat());
        }
    }
}

/// Such as a download that can be resumed anywhere.
#[test]
fn a_source_need_not_know_its_length() {
    struct Endless(Cursor<Vec<u8>>);
    impl Read for Endless {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(buffer)
        }
    }
    impl Seek for Endless {
        fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
            if let SeekFrom::End(_) = target { Err(ErrorKind::Unsupported.into()) } else { self.0.seek(target) }
        }
    }
    let (data, packed, _) = sample();
    let mut reader = HuffReader::new(Endless(Cursor::new(packed)));
    assert_eq!(reader.seek(SeekFrom::End(-3)).unwrap(), 19_997);
    assert_eq!(read_up_to(&mut reader, 10).unwrap(), data[19_997..]);
}

#[test]
fn damage_in_the_last_blocks_is_skipped_after_a_seek_to_them() {
    let mut packed = [blocks_of(4).compress(b"one two six "), vec![0; 9000]].concat();
    packed[19] ^= 1;
    let mut reader = HuffReader::new(Cursor::new(packed.clone()));
    reader.seek(SeekFrom::End(-8)).unwrap();
    reader.get_mut().get_mut().extend([&b"?"[..], &compress(b"ten")].concat());
    let mut saved = Vec::new();
    for passed in [16..26, packed.len() as u64..packed.len() as u64 + 1] {
        reader.read_to_end(&mut saved).unwrap_err();
        assert_eq!(reader.skip_damage().unwrap(), Some(passed));
    }
    reader.read_to_end(&mut saved).unwrap();
    assert_eq!(saved, b"six ten");

    packed[29] ^= 1;
    let mut reader = HuffReader::new(Cursor::new(packed.clone()));
    reader.seek(SeekFrom::End(-4)).unwrap();
    reader.get_mut().get_mut().extend(compress(b"ten"));
    reader.read_to_end(&mut saved).unwrap_err();
    assert_eq!(reader.skip_damage().unwrap(), Some(26..packed.len() as u64));
}

/// Gives up to 4 KiB and an error in turn.
pub struct Trickle<'a> {
    file: Counting<Cursor<&'a [u8]>>,
    kind: ErrorKind,
    is_dry: bool,
}

impl<'a> Trickle<'a> {
    pub fn new(bytes: &'a [u8], kind: ErrorKind) -> Self {
        Self { file: Counting::new(Cursor::new(bytes)), kind, is_dry: true }
    }
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.is_dry = !self.is_dry;
        let len = buffer.len().min(4096);
        if self.is_dry { Err(self.kind.into()) } else { self.file.read(&mut buffer[..len]) }
    }
}

impl Seek for Trickle<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.file.seek(target)
    }
}

/// The first outcome of seeking that is not the source's own error.
#[track_caller]
pub fn seek_again_and_again(reader: &mut HuffReader<Trickle>, target: SeekFrom) -> Result<u64, Error> {
    let kind = reader.get_ref().kind;
    let mut outcomes = std::iter::repeat_with(|| reader.seek(target)).take(500);
    let outcome = outcomes.find(|outcome| !matches!(outcome, Err(error) if error.kind() == kind));
    outcome.unwrap_or_else(|| panic!("it never gets to {target:?}")).map_err(cause)
}

#[test]
fn a_seek_that_is_tried_again_keeps_what_it_has_fetched() {
    let data = text(700_000);
    let parts = [&data[..100], &data[100..]];
    let (plain, indexed) = (flushed(Options::new(), &parts), flushed(Options::new().seek_index(true), &parts));
    let index = huffio::SeekIndex::read(Cursor::new(&plain)).unwrap();
    let inputs = [(&plain[..], None), (&indexed, None), (&plain, Some(index)), (&plain[..plain.len() - 9000], None)];
    let targets = [1000, 100_000, 500_000].map(SeekFrom::Start).into_iter().chain([SeekFrom::End(-200_000)]);
    for (number, (packed, index)) in inputs.iter().enumerate() {
        for (target, kind) in targets.clone().flat_map(|it| [(it, ErrorKind::WouldBlock), (it, ErrorKind::TimedOut)]) {
            let source = Trickle::new(packed, kind);
            let mut reader = match index {
                Some(index) => HuffReader::with_index(source, index.clone()),
                None => HuffReader::new(source),
            };
            let position = match seek_again_and_again(&mut reader, target) {
                Err(error) => {
                    assert!(number == 3 && matches!((target, error), (SeekFrom::End(_), Error::Truncated { .. })));
                    0
                }
                Ok(position) => Cursor::new(&data).seek(target).inspect(|&it| assert_eq!(it, position)).unwrap(),
            };
            let mut byte = [0];
            assert_eq!(crate::mocks::retry(kind, || reader.read(&mut byte)), 1);
            assert_eq!(byte[0], data[position as usize]);
            assert!(reader.get_ref().file.bytes < packed.len(), "{} bytes", reader.get_ref().file.bytes);
        }
    }
}

#[test]
fn a_seek_that_has_stalled_can_be_given_up() {
    let data = text(700_000);
    let (packed, kind) = (compress(&data), ErrorKind::TimedOut);
    for (tries, next) in (1..60).step_by(3).flat_map(|tries| [(tries, None), (tries, Some(300_000))]) {
        let mut reader = HuffReader::new(Trickle::new(&packed, kind));
        seek_again_and_again(&mut reader, SeekFrom::Start(7)).unwrap();
        let has_arrived = (0..tries).any(|_| reader.seek(SeekFrom::Start(500_000)).is_ok());
        let position = match next {
            Some(next) => seek_again_and_again(&mut reader, SeekFrom::Start(next)).unwrap() as usize,
            None if has_arrived => 500_000,
            None => 7,
        };
        let mut rest = Vec::new();
        crate::mocks::retry(kind, || reader.read_to_end(&mut rest));
        assert!(rest == data[position..], "after {tries} tries");
    }
}
