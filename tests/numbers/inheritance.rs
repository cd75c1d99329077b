//! Most blocks inherit their layout, and samples decide the others'. Neither may cost much when the data has changed.

use crate::support::numbers::*;
use crate::support::{Random, blocks_of, flushed, text};
use crate::{assert_decodes, codings};
use huffio::{Level, Options, compress};

/// A whole number of records.
const BLOCK: usize = 512_000;

/// Each later block has some of the first one's records, and is mostly something else.
#[test]
fn a_layout_is_held_to_its_forecast() {
    let records = interleaved(&trades(BLOCK / 25));
    let mut random = Random(1);
    let two_values: Vec<u8> = (0..BLOCK - 17_000).map(|_| [3, 200][random.below(2)]).collect();
    let data = [records.clone(), [&two_values, &records[BLOCK - 17_000..]].concat().repeat(2)].concat();
    let [fast, default] = [Level::Fast, Level::Default].map(|level| {
        let options = blocks_of(BLOCK).level(level);
        let packed = options.compress(&data);
        assert_decodes(&packed, &data);
        packed.len() - options.compress(&data[..BLOCK]).len()
    });
    assert!(default < fast + fast * 3 / 100, "{default} against {fast}");
}

#[test]
fn each_array_in_a_file_of_several_gets_its_own_layout() {
    let arrays = [times(70_000), sound(2, 250_000).big_endian(), prices(90_000).divided(8, 100.0), sound(3, 150_000)];
    let parts: Vec<_> = arrays.iter().flat_map(|array| [text(40_000), array.bytes()]).collect();
    let apart: usize = parts.iter().map(|part| compress(part).len()).sum();
    let together = compress(&parts.concat());
    assert_decodes(&together, &parts.concat());
    assert!(together.len() < apart + apart / 20, "{} against {apart}:\n{}", together.len(), codings(&together));
}

#[test]
fn short_parts_between_flushes_get_their_own_layouts() {
    let parts = [text(1100), times(300).bytes(), sound(2, 900).bytes()];
    let packed = flushed(Options::new(), &parts);
    assert_decodes(&packed, &parts.concat());
    assert_eq!(codings(&packed), "bitmaps\nnumbers 64-bit, lag 1\nnumbers 16-bit, lags 1 and 1\nend\n");
}

#[test]
fn each_passage_of_a_signal_gets_its_own_lags() {
    // Blocks this short cannot pay for a search each.
    const COUNT: usize = 4096;
    let (mut random, mut level) = (Random(3), 0);
    let step = |_| {
        level += random.below(261) as i64 - 130;
        level
    };
    let loud_walk = Array::new(2, (0..COUNT).map(step));
    let data = [sound(2, COUNT).bytes(), loud_walk.bytes()].concat().repeat(50);
    let packed = blocks_of(2 * COUNT).compress(&data);
    assert_decodes(&packed, &data);
    let expected = "numbers 16-bit, lags 1 and 1\nnumbers 16-bit, lag 1\n".repeat(50) + "end\n";
    assert_eq!(codings(&packed), expected);
}

#[test]
fn an_array_that_begins_late_in_a_block_is_kept_whole() {
    let arrays = [times(14_000).bytes(), image(2, 500, 60_000).bytes()];
    let packed = compress(&arrays.concat());
    assert_decodes(&packed, &arrays.concat());
    assert_eq!(codings(&packed).matches("numbers 16-bit").count(), 1, "{}", codings(&packed));
}
