//! What the levels and element types buy.

use crate::round_trip::LEVELS;
use crate::support::*;
use huffio::{BlockKind, Blocks, Element, Level, Options, compress};

fn blocks(packed: &[u8]) -> Vec<(BlockKind, usize)> {
    Blocks::new(packed)
        .map(Result::unwrap)
        .map(|block| (block.kind, block.decoded_len))
        .filter(|block| block.1 > 0)
        .collect()
}

#[test]
fn higher_levels_are_no_larger() {
    for data in
        [text(300_000), binary(300_000), floats(4, 300_000), mixture(50_000), mixture(3000), noise(9999), text(70)]
    {
        let [fast, default, best] = LEVELS.map(|level| Options::new().level(level).compress(&data).len());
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
        assert!(options.element(Element::Bf16).compress(&array).len() < array.len() * 63 / 100);
        let unsplit = options.element(Element::Byte).compress(&array);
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
        blocks(&Options::new().level(level).compress(&data))
    };
    let (coarse, fine) = ([48 << 10, 16 << 10, 64 << 10], [5 << 10, 1 << 10, 3 << 10]);
    assert_eq!(at(Level::Fast, coarse), [(Huffman, 128 << 10)]);
    assert_eq!(at(Level::Default, coarse), [(Huffman, 48 << 10), (Run, 16 << 10), (Stored, 64 << 10)]);
    assert_eq!(at(Level::Best, fine), [(Huffman, 5 << 10), (Run, 1 << 10), (Stored, 3 << 10)]);
}
