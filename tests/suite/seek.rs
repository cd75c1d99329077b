//! Seeking behaves like a `Cursor` over the data, and fetches little.

use crate::check;
use crate::mocks::Counting;
use crate::round_trip::Case;
use crate::support::*;
use huffio::{BlockInfo, Blocks, Error, Fault, HuffReader, Options, compress};
use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom};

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
    block: Vec<u8>,
    crcs: Vec<u32>,
    position: u64,
}

impl Gibibyte {
    const START: &[u8] = b"\xB7HUF\x01";
    const END: &[u8] = b"\x20\x80\x80\x80\x80\x04";

    fn new(data: &[u8]) -> Self {
        let packed = compress(data);
        let own = crc32fast::Hasher::new_with_initial_len(crc32fast::hash(data), data.len() as u64);
        let mut running = crc32fast::Hasher::new();
        let next_crc = |_| {
            running.combine(&own);
            running.clone().finalize()
        };
        Self { block: packed[5..packed.len() - 4].to_vec(), crcs: (0..8192).map(next_crc).collect(), position: 0 }
    }

    fn byte_at(&self, position: u64) -> Option<u8> {
        let Some(offset) = position.checked_sub(5) else { return Some(Self::START[position as usize]) };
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
            SeekFrom::End(delta) => (11 + 8192 * self.block.len() as u64).strict_add_signed(delta),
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
    assert!(reader.get_ref().bytes < 8192 * 40);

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
    reader.seek(SeekFrom::Start(5000)).unwrap();
    reader.get_mut().is_stuck = true;
    assert_eq!(reader.rewind().unwrap_err().to_string(), "stuck");
    assert!(read_up_to(&mut reader, 1).unwrap_err().to_string().contains("failed seek"));
    reader.get_mut().is_stuck = false;
    reader.seek(SeekFrom::Start(5000)).unwrap();
    assert_eq!(read_up_to(&mut reader, 9).unwrap(), data[5000..5009]);
}
