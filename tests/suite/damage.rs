//! Damaged streams give whole good blocks, then an error that names the place. `decode` holds every kind of reader to
//! that, and checks that the error stays.

use crate::decoders::decode;
use crate::support::numbers::*;
use crate::support::*;
use huffio::{Backend, BlockInfo, Blocks, Element, Error, Fault, HuffReader, Level, Options};
use std::io::{Cursor, Read};

struct Sample {
    packed: Vec<u8>,
    data: Vec<u8>,
    blocks: Vec<BlockInfo>,
}

impl Sample {
    fn new(options: Options, parts: &[Vec<u8>]) -> Self {
        let packed = flushed(options, parts);
        let blocks = Blocks::new(packed.as_slice()).map(Result::unwrap).collect();
        Self { packed, data: parts.concat(), blocks }
    }

    /// The first block is long enough to start a threaded reader's workers, and the others follow it there.
    fn of_every_kind() -> Self {
        Self::new(Options::new(), &[vec![9; 16 << 10], text(520), timestamps(1027), noise(20)])
    }

    /// Each kind and step. A block has a stream to itself, so that it does not inherit the steps of another.
    fn of_each_step() -> Vec<Self> {
        let (default, best) = (Options::new(), Options::new().level(Level::Best));
        let [first, second] = [1, 2].map(|version| default.format_version(version).unwrap());
        let rare = mostly_zeros(200, 4000).into_iter().flat_map(|byte| [0x55 + byte, byte / 7]).collect();
        let nanoseconds = times(200).map(8, |time| time * 1_000_000);
        let cents = prices(200);
        let with_gaps = cents.scaled(8, 0.01).sprinkled(40, &special_floats(8));
        let records = interleaved(&[nanoseconds.clone(), cents.divided(8, 100.0), labels(4, 3, 200)]);
        let steps = [
            (first, floats(2, 301), "planes 16-bit rotated"),
            (second, samples(2, 2, 1203), "planes 16-bit x2 delta2, 1 sparse"),
            (second.element(Element::Int16), rare, "planes 16-bit rotated, 2 sparse"),
            (default, text(1100), "bitmaps"),
            (default, mostly_zeros(150, 9000), "sparse"),
            (default, floats(2, 602)[1..].to_vec(), "numbers 16-bit, rotation"),
            (best, residuals(4, 200).bytes(), "numbers 32-bit, zigzag"),
            (best, sound(3, 200).big_endian().bytes(), "numbers 24-bit big-endian, lags 1 and 1"),
            (best, image(2, 70, 1050).bytes(), "numbers 16-bit, lags 1 and 70"),
            (best, nanoseconds.bytes(), "numbers 64-bit, lag 1, divisor"),
            (best, labels(8, 6, 600).bytes(), "numbers 64-bit, dictionary"),
            (best, cents.divided(8, 100.0).bytes(), "numbers 64-bit, decimals, lag 1"),
            (best, with_gaps.bytes(), "numbers 64-bit, decimals, lag 1"),
            (best, records[3..records.len() - 1].to_vec(), "records of 20 bytes"),
        ];
        let expected = steps.each_ref().map(|&(.., coding)| coding);
        let samples = steps.map(|(options, data, _)| Self::new(options, &[data]));
        assert_eq!(samples.each_ref().map(|sample| sample.blocks[0].coding().to_string()), expected);
        samples.into()
    }

    fn all() -> impl Iterator<Item = Self> {
        Self::of_each_step().into_iter().chain([Self::of_every_kind()])
    }

    fn bytes_of(&self, block: usize) -> &[u8] {
        &self.packed[self.blocks[block].offset as usize..][..self.blocks[block].encoded_len]
    }

    /// The data of the blocks that end by `offset`, and where the next begins.
    fn intact_before(&self, offset: usize) -> (&[u8], u64) {
        let whole = self.blocks.iter().take_while(|block| block.offset as usize + block.encoded_len <= offset);
        let (len, end) =
            whole.fold((0, 0), |(len, _), block| (len + block.decoded_len, block.offset + block.encoded_len as u64));
        (&self.data[..len], end)
    }

    fn flipped(&self, bit: usize) -> Vec<u8> {
        let mut packed = self.packed.clone();
        packed[bit / 8] ^= 1 << (bit % 8);
        packed
    }
}

#[test]
fn every_prefix_gives_the_whole_blocks_and_then_truncation() {
    Sample::all().for_each(check_prefixes);
}

fn check_prefixes(sample: Sample) {
    for len in 0..sample.packed.len() {
        let (prefix, truncated) = (&sample.packed[..len], Error::Truncated { offset: len as u64 });
        assert!(decode(prefix) == (sample.intact_before(len).0.to_vec(), Some(truncated.clone())), "{len}");
        for last in [Blocks::new(prefix).last(), Blocks::seeking(Cursor::new(prefix)).last()] {
            assert_eq!(cause(last.unwrap().unwrap_err()), truncated);
        }
    }
}

#[test]
fn every_flipped_bit_is_an_error_after_the_blocks_before_it() {
    Sample::all().for_each(check_flipped_bits);
}

fn check_flipped_bits(sample: Sample) {
    for bit in 0..8 * sample.packed.len() {
        let (data, error) = decode(&sample.flipped(bit));
        let (intact, block_start) = sample.intact_before(bit / 8);
        assert!(data == intact, "bit {bit}");
        match error {
            Some(Error::Corrupt { offset, .. } | Error::Truncated { offset }) => assert!(offset >= block_start),
            Some(Error::NotAStream { .. } | Error::UnsupportedVersion { .. }) => assert!(bit / 8 < 5),
            other => panic!("bit {bit}: {other:?}"),
        }
    }
}

/// All bits of the headers and of the last bytes, and a spread of those between.
#[test]
fn flipped_bits_in_long_blocks_give_the_same_error_on_every_back_end() {
    let (newest, first) = (Options::new(), Options::new().format_version(1).unwrap());
    for (options, data) in [(newest, binary(19_000)), (newest, text(70_000)), (first, text(17_000))] {
        let sample = Sample::new(options, &[data]);
        let (bits, mut output) = (8 * sample.packed.len(), vec![0; 1 << 20]);
        for bit in (0..bits).filter(|&bit| bit < 1600 || bit > bits - 400 || bit % 199 == 0) {
            let packed = sample.flipped(bit);
            let decode_with =
                |backend| Options::new().backend(backend).decompress_into(&packed, &mut output).unwrap_err();
            let errors: Vec<Error> = Backend::available().map(decode_with).collect();
            assert!(errors.iter().all(|error| *error == errors[0]), "bit {bit}: {errors:?}");
        }
    }
}

#[test]
fn dropped_repeated_and_swapped_blocks_are_caught_at_once() {
    let sample = Sample::of_every_kind();
    for (order, first_wrong) in
        [(&[0, 2, 3][..], 1), (&[1, 2, 3], 0), (&[0, 1, 1, 2, 3], 2), (&[0, 2, 1, 3], 1), (&[0, 1, 2], 3)]
    {
        let mut packed = sample.packed[..sample.blocks[0].offset as usize].to_vec();
        order.iter().chain(&[4]).for_each(|&block| packed.extend_from_slice(sample.bytes_of(block)));
        let place = sample.blocks[first_wrong].offset;
        let (data, error) = decode(&packed);
        assert!(data == sample.intact_before(place as usize).0);
        assert!(
            matches!(error, Some(Error::Corrupt { offset, fault: Fault::Checksum { .. } | Fault::TotalLength { .. } }) if offset == place),
            "{order:?}: {error:?}"
        );
    }
}

#[test]
fn a_bad_block_leaves_nothing_in_the_callers_buffer() {
    let sample = Sample::new(Options::new(), &[text(3000)]);
    let packed = sample.flipped(8 * (sample.blocks[1].offset as usize - 1));
    let mut buffer = [0; 4000];
    HuffReader::new(packed.as_slice()).read(&mut buffer).unwrap_err();
    assert_eq!(buffer, [0; 4000]);
}

#[test]
fn a_stream_after_an_unfinished_one_is_named_as_that() {
    let whole = huffio::compress(b"first");
    let cut = whole.len() - 2;
    let packed = [&whole[..cut], &whole].concat();
    let error = Error::Corrupt { offset: cut as u64, fault: Fault::UnfinishedStream };
    assert!(error.to_string().contains("never finished") && error.to_string().contains("--salvage"));
    assert_eq!(decode(&packed), (b"first".to_vec(), Some(error.clone())));

    let mut byte_by_byte = HuffReader::new(crate::mocks::Stutter::new(&packed[..], std::io::ErrorKind::Interrupted));
    assert_eq!(cause(byte_by_byte.read_to_end(&mut Vec::new()).unwrap_err()), error);
    let other = Error::Corrupt { offset: cut as u64, fault: Fault::UnknownKind { found: 0xB7 } };
    assert_eq!(decode(&[&whole[..cut], b"\xB7HUG"].concat()).1, Some(other));
}
