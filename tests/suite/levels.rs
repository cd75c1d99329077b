//! What the levels and element types buy.

use crate::decoders::assert_decodes;
use crate::round_trip::LEVELS;
use crate::support::*;
use huffio::{BlockKind, Blocks, Element, Level, Options};

/// Compresses `data`, and checks that it comes back.
#[track_caller]
fn pack(options: Options, data: &[u8]) -> Vec<u8> {
    let packed = options.compress(data);
    assert_decodes(&packed, data);
    packed
}

fn compress(data: &[u8]) -> Vec<u8> {
    pack(Options::new(), data)
}

fn blocks(packed: &[u8]) -> Vec<(BlockKind, usize)> {
    Blocks::new(packed)
        .map(Result::unwrap)
        .map(|block| (block.kind, block.decoded_len))
        .filter(|block| block.1 > 0)
        .collect()
}

#[test]
fn higher_levels_are_no_larger() {
    for data in [
        text(300_000),
        binary(300_000),
        floats(4, 300_000),
        mixture(50_000),
        mixture(3000),
        noise(9999),
        text(70),
        samples(3, 2, 200_000),
        mostly_zeros(9, 200_000),
    ] {
        let [fast, default, best] = LEVELS.map(|level| pack(Options::new().level(level), &data).len());
        assert!(best <= default && default <= fast, "{best} {default} {fast}");
    }
}

#[test]
fn floats_are_found_at_any_offset_and_keep_their_exponent_whole() {
    for width in [2, 4] {
        let array = floats(width, 400_000);
        // Two bits for the exponent, and eight for each other byte.
        let ideal = array.len() * (8 * width - 6) / (8 * width);
        for offset in 0..8 {
            let packed = compress(&[&b"{\"a\":1}"[..offset], &array].concat());
            assert!(blocks(&packed).iter().all(|block| block.0 == BlockKind::Planes));
            assert!(packed.len() < ideal + ideal / 300, "width {width} at {offset}: {} against {ideal}", packed.len());
        }
    }
}

#[test]
fn a_named_element_applies_at_every_level_and_across_uneven_blocks() {
    let array = floats(2, 200_000);
    for level in LEVELS {
        let options = blocks_of(50_001).level(level);
        assert!(pack(options.element(Element::Bf16), &array).len() < array.len() * 63 / 100);
        let unsplit = pack(options.element(Element::Byte), &array);
        assert!(blocks(&unsplit).iter().all(|block| block.0 == BlockKind::Huffman));
    }
}

#[test]
fn uniform_data_stays_in_whole_plain_blocks() {
    assert_eq!(blocks(&compress(&text(1 << 18))), [(BlockKind::Huffman, 1 << 17); 2]);
    assert_eq!(blocks(&compress(&noise(1 << 18))), [(BlockKind::Stored, 1 << 17); 2]);
}

#[test]
fn blocks_end_where_the_data_changes() {
    use BlockKind::*;
    let at = |level, lengths: [usize; 3]| {
        let data = [text(lengths[0]), vec![0; lengths[1]], noise(lengths[2])].concat();
        blocks(&pack(Options::new().level(level), &data))
    };
    let (coarse, fine) = ([48 << 10, 16 << 10, 64 << 10], [5 << 10, 1 << 10, 3 << 10]);
    assert_eq!(at(Level::Fast, coarse), [(Huffman, 128 << 10)]);
    assert_eq!(at(Level::Default, coarse), [(Huffman, 48 << 10), (Run, 16 << 10), (Stored, 64 << 10)]);
    assert_eq!(at(Level::Best, fine), [(Huffman, 5 << 10), (Run, 1 << 10), (Stored, 3 << 10)]);
}

fn codings(packed: &[u8]) -> Vec<String> {
    Blocks::new(packed)
        .map(Result::unwrap)
        .filter(|block| block.decoded_len > 0)
        .map(|block| block.coding().to_string())
        .collect()
}

#[test]
fn samples_are_found_at_any_width_channel_count_and_offset() {
    for (width, element) in
        [(1, Element::Int8), (2, Element::Int16), (3, Element::Int24), (4, Element::Int32), (8, Element::Int64)]
    {
        for channels in 1..=4 {
            let array = samples(width, channels, 150_000);
            // Each number holds about 2.3 bits of news.
            let limit = array.len() / width * 3 / 8 + 700;
            for offset in 0..width.max(2) {
                let data = [&b"RIFF..."[..offset], &array].concat();
                for options in [Options::new(), Options::new().element(element)] {
                    let packed = pack(options, &data);
                    assert!(
                        packed.len() < limit,
                        "{width} x {channels} at {offset}: {} {:?}",
                        packed.len(),
                        codings(&packed)
                    );
                }
            }
        }
    }
}

#[test]
fn short_flushed_blocks_do_without_a_named_element() {
    for (array, element) in [(floats(2, 100_000), Element::Bf16), (samples(2, 2, 100_000), Element::Int16)] {
        for len in [256, 1000] {
            let parts: Vec<&[u8]> = array.chunks(len).collect();
            let [unnamed, named, split] =
                [Options::new(), Options::new().element(element), Options::new().element(element).level(Level::Fast)]
                    .map(|options| flushed(options, &parts))
                    .map(|packed| {
                        assert_decodes(&packed, &array);
                        packed.len()
                    });
            assert!(unnamed * 100 <= named.min(split) * 103, "{element:?} every {len}: {unnamed}, {named}, {split}");
        }
    }
}

#[test]
fn sparse_data_gets_under_one_bit_a_byte() {
    let values: Vec<u8> = mostly_zeros(100, 1 << 20).into_iter().flat_map(|value| [value, 0]).collect();
    let [fast, default, best] = LEVELS.map(|level| pack(Options::new().level(level), &values).len());
    assert!(fast > values.len() / 8 && default <= values.len() / 40 && best <= default, "{fast} {default} {best}");
}

#[test]
fn fast_and_the_first_version_take_no_predictor_and_no_sparse_body() {
    for options in [Options::new().level(Level::Fast), Options::new().format_version(1).unwrap()] {
        for data in [samples(2, 1, 50_000), mostly_zeros(50, 50_000)] {
            let codings = codings(&pack(options.element(Element::Int16), &data));
            assert!(
                codings
                    .iter()
                    .all(|coding| ["delta", "lag", "zigzag", "sparse"].iter().all(|step| !coding.contains(step))),
                "{codings:?}"
            );
        }
    }
}

/// `is_sampled` knows which rows of 64 bytes the encoder counts.
#[test]
fn data_that_a_sample_misjudges_costs_little_and_comes_back() {
    const LEN: usize = 128 << 10;
    let is_sampled =
        |row: usize| ((u64::from(((row / 8) as u32).wrapping_mul(0x9E37_79B9)) * 8) >> 32) as usize == row % 8;
    let disguised = |seen: Vec<u8>, unseen: Vec<u8>| -> Vec<u8> {
        (0..LEN).map(|index| if is_sampled(index / 64) { seen[index] } else { unseen[index] }).collect()
    };
    let mut one_stranger = vec![7; LEN];
    one_stranger[LEN / 2 + 77] = 8;
    let records = (0..LEN).map(|index| (index / 64 % 8 * 20 + index % 5) as u8).collect();
    for data in [
        disguised(vec![0; LEN], text(LEN)),
        disguised(text(LEN), vec![0; LEN]),
        disguised(text(LEN), binary(LEN)),
        disguised(noise(LEN), text(LEN)),
        disguised(vec![0; LEN], noise(LEN)),
        one_stranger,
        records,
    ] {
        let mut counts = [0; 256];
        data.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        let exact = huffio::Code::from_counts(&counts).cost(&counts).unwrap() as usize / 8;
        for level in [Level::Fast, Level::Default] {
            let packed = pack(Options::new().level(level), &data);
            assert!(packed.len() <= exact + exact / 25 + 200, "{level:?}: {} against {exact}", packed.len());
        }
    }
}
