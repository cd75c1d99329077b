//! Random reads and seeks behave as on a `Vec` of the data, over a source that grows, stalls and may be damaged.

use crate::support::*;
use huffio::{BlockInfo, Blocks, Error, HuffReader, Level, Options};
use std::io::{self, BufRead, Cursor, ErrorKind, Read, Seek, SeekFrom};

/// Gives short reads, and `WouldBlock` once in `rarity` calls.
struct Source {
    file: Cursor<Vec<u8>>,
    random: Random,
    rarity: usize,
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.random.below(self.rarity) == 0 {
            return Err(ErrorKind::WouldBlock.into());
        }
        let len = buffer.len().min(1 + self.random.below(100_000));
        self.file.read(&mut buffer[..len])
    }
}

impl Seek for Source {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.file.seek(target)
    }
}

/// What the input will be once it has all arrived.
struct Model {
    data: Vec<u8>,
    packed: Vec<u8>,
    blocks: Vec<BlockInfo>,
    /// The lengths at which the input ends cleanly.
    ends: Vec<std::ops::RangeInclusive<usize>>,
    /// The offset of a flipped bit.
    damage: Option<usize>,
}

impl Model {
    fn new(random: &mut Random) -> Self {
        let (mut data, mut packed, mut ends) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..=random.below(3) {
            let block_size = [90, 3000, 17_000, 40_000][random.below(4)];
            let part = |_| {
                let len = random.below(6 * block_size) * random.below(4).min(1);
                let mask = [0, 0x0F, 0xFF][random.below(3)];
                (0..len).map(|_| random.next() as u8 & mask).collect()
            };
            let parts: Vec<Vec<u8>> = (0..2).map(part).collect();
            let options = blocks_of(block_size).level(Level::Fast).seek_index(random.below(2) == 0);
            packed.extend(flushed(options, &parts));
            data.extend(parts.concat());
            let end = packed.len();
            packed.resize(end + [0, 0, 5, 30_000][random.below(4)], 0);
            ends.push(end..=packed.len());
        }
        let blocks = Blocks::new(packed.as_slice()).map(Result::unwrap).collect();
        let mut model = Self { data, packed, blocks, ends, damage: None };
        if random.below(3) == 0 {
            let offset = model.some_offset(random).min(model.packed.len() - 1);
            model.packed[offset] ^= 1 << random.below(8);
            model.damage = Some(offset);
        }
        model
    }

    /// Often in a header, or at the end of a stream.
    fn some_offset(&self, random: &mut Random) -> usize {
        let block = self.blocks[random.below(self.blocks.len())];
        let end = &self.ends[random.below(self.ends.len())];
        let offsets =
            [block.offset as usize + random.below(4), *end.start(), *end.end(), random.below(self.packed.len())];
        offsets[random.below(4)].min(self.packed.len())
    }

    /// The data of the blocks that lie wholly within `len` bytes.
    fn data_within(&self, len: usize) -> u64 {
        let is_whole = |block: &&BlockInfo| block.offset as usize + block.encoded_len <= len;
        self.blocks.iter().take_while(is_whole).map(|block| block.decoded_len as u64).sum()
    }

    fn ends_at(&self, len: usize) -> bool {
        self.ends.iter().any(|end| end.contains(&len))
    }

    /// Checks that an input of `len` bytes gives cause for `error`, to a call that needs the data up to `needed`.
    fn assert_explains(&self, error: io::Error, len: usize, needed: u64) {
        if error.kind() == ErrorKind::WouldBlock {
            return;
        }
        match (self.damage.filter(|&offset| offset < len), cause(error)) {
            (Some(offset), error) => assert!(needed > self.data_within(offset), "{error}"),
            (None, error) => {
                assert_eq!(error, Error::Truncated { offset: len as u64 });
                assert!(!self.ends_at(len) && needed > self.data_within(len));
            }
        }
    }

    fn read(&self, reader: &mut HuffReader<Source>, random: &mut Random) {
        let (position, len) = (reader.total_out(), reader.get_ref().file.get_ref().len());
        let mut buffer = vec![0; 1 << random.below(18)];
        let outcome = match random.below(2) {
            0 => reader.read(&mut buffer),
            _ => {
                reader.fill_buf().and_then(|mut bytes| bytes.read(&mut buffer)).inspect(|&count| reader.consume(count))
            }
        };
        assert_eq!(reader.total_out(), position + *outcome.as_ref().unwrap_or(&0) as u64);
        match outcome {
            Ok(0) => assert!(self.ends_at(len) && position >= self.data_within(len), "an early end at {position}"),
            Ok(count) => assert!(self.data[position as usize..].starts_with(&buffer[..count]), "wrong at {position}"),
            Err(error) => self.assert_explains(error, len, position + 1),
        }
    }

    fn seek(&self, reader: &mut HuffReader<Source>, random: &mut Random) {
        let (position, len) = (reader.total_out(), reader.get_ref().file.get_ref().len());
        let scale = [3, 5000, self.data.len() + 9][random.below(3)];
        let distance = random.below(scale) as i64;
        let (target, from, delta) = match random.below(4) {
            0 => (SeekFrom::Start(distance as u64), 0, distance),
            1 => (SeekFrom::End(1 - distance), self.data_within(len), 1 - distance),
            2 => (SeekFrom::Current(distance), position, distance),
            _ => (SeekFrom::Current(-distance), position, -distance),
        };
        let (expected, is_from_end) = (from.checked_add_signed(delta), matches!(target, SeekFrom::End(_)));
        let outcome = reader.seek(target);
        assert_eq!(reader.total_out(), *outcome.as_ref().unwrap_or(&position));
        match outcome {
            Ok(found) => assert!(Some(found) == expected && (!is_from_end || self.ends_at(len)), "{target:?}"),
            Err(error) if error.kind() == ErrorKind::InvalidInput => assert_eq!(expected, None),
            Err(error) => self.assert_explains(error, len, expected.filter(|_| !is_from_end).unwrap_or(u64::MAX)),
        }
    }
}

fn run(options: Options, seeds: std::ops::Range<u64>) {
    run_with(options, seeds, false);
}

/// If it `follows`, the reader of a sound input is now and then given an index of what there is so far.
fn run_with(options: Options, seeds: std::ops::Range<u64>, follows: bool) {
    for seed in seeds {
        println!("seed {seed}");
        let random = &mut Random(seed);
        let model = Model::new(random);
        let rarity = [4, 30, usize::MAX][random.below(3)];
        let source = Source { file: Cursor::new(Vec::new()), random: Random(!seed), rarity };
        let mut reader = HuffReader::with_options(source, options);
        let mut index = huffio::SeekIndex::new();
        for step in 0..150 {
            match if step == 0 { 0 } else { random.below(24) } {
                0 => {
                    let (file, len) = (reader.get_mut().file.get_mut(), model.some_offset(random));
                    file.extend(model.packed.get(file.len()..len).unwrap_or_default());
                }
                1 if follows && model.damage.is_none() => {
                    index.extend(Cursor::new(reader.get_ref().file.get_ref())).unwrap();
                    reader.set_index(index.clone());
                }
                1..8 => model.seek(&mut reader, random),
                _ => model.read(&mut reader, random),
            }
        }
        if model.damage.is_none() {
            let source = reader.get_mut();
            (*source.file.get_mut(), source.rarity) = (model.packed, usize::MAX);
            reader.rewind().unwrap();
            let mut data = Vec::new();
            reader.read_to_end(&mut data).unwrap();
            assert!(data == model.data);
        }
    }
}

#[test]
fn a_reader_behaves_like_a_vector_of_the_data() {
    run(Options::new(), 0..1500);
}

#[test]
#[cfg(feature = "threads")]
fn so_does_one_with_threads() {
    run(Options::new().threads(3).unwrap(), 10_000..10_600);
}

#[test]
fn so_does_one_with_an_index_that_is_extended() {
    run_with(Options::new(), 5000..5800, true);
}

#[test]
#[ignore = "takes a while: run it with --ignored"]
fn many_more_seeds() {
    let all = crate::decoders::reader_options().into_iter().filter(|&options| options.single_stream(true) != options);
    for options in all {
        run(options, 20_000..50_000);
        run_with(options, 50_000..55_000, true);
    }
}
