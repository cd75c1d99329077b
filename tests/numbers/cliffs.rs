//! Nearly the same data takes nearly the same room: no threshold of the search is a cliff.

use crate::support::numbers::*;
use crate::support::{Random, blocks_of, flushed};
use crate::{assert_decodes, codings};
use huffio::{Blocks, Level, Options};

/// The best that a block size allows is taken to be what [`Level::Best`] makes when it is told the layout.
#[track_caller]
fn assert_near_the_best(data: &[u8], block_size: usize, layout: &str) {
    let options = blocks_of(block_size);
    let [found, told] = [options, options.level(Level::Best).layout(layout.parse().unwrap())].map(|options| {
        let packed = options.compress(data);
        assert_decodes(&packed, data);
        packed
    });
    assert!(told.len() < data.len() / 2, "{layout} is no fit: {}", codings(&told));
    assert!(100 * found.len() <= 115 * told.len(), "{} against {}: {}", found.len(), told.len(), codings(&found));
}

const BLOCK: usize = 128 << 10;

#[test]
fn rows_are_found_up_to_half_a_block() {
    for row_len in [2000, 2100, 30_000] {
        assert_near_the_best(&image(2, row_len, 200_000).bytes(), BLOCK, &format!("u16[{row_len}]"));
    }
}

#[test]
fn labels_are_found_in_blocks_of_any_size() {
    for block_size in [16_384, 16_376] {
        assert_near_the_best(&labels(8, 30, 30_000).bytes(), block_size, "u64");
    }
}

fn records_of_27_bytes(count: usize) -> Vec<u8> {
    let [price, level] = [prices(count), readings(4, 1, count)].map(|array| array.divided(8, 100.0));
    interleaved(&[times(count), price, level, quantities(2, count), labels(1, 3, count)])
}

#[test]
fn records_are_found_in_blocks_of_any_size() {
    for block_size in [BLOCK, 4096] {
        assert_near_the_best(&records_of_27_bytes(10_000), block_size, "i64,2*f64,i16,u8");
    }
}

#[test]
fn decimals_are_found_that_are_not_near_each_other() {
    let mut random = Random(1);
    let cents = Array::new(8, (0..40_000).map(|_| random.below(30_000) as i64));
    assert_near_the_best(&cents.divided(8, 100.0).bytes(), BLOCK, "f64");
}

#[test]
fn a_long_table_that_repeats_is_found() {
    let mut random = Random(2);
    let table = Array::new(8, (0..1777).map(|_| random.next() as i64)).scaled(8, 1e-19);
    assert_near_the_best(&table.bytes().repeat(30), BLOCK, "f64[1777]");
}

#[test]
fn flushed_blocks_learn_their_layout_from_those_before() {
    let data = records_of_27_bytes(20_000);
    let packed = flushed(Options::new(), &Vec::from_iter(data.chunks(8192)));
    assert_decodes(&packed, &data);
    let as_records = codings(&packed).matches("records of 27 bytes").count();
    assert!(as_records >= data.len() / 8192 - 2, "{}", codings(&packed));
}

#[test]
fn blocks_end_on_whole_records() {
    let data = records_of_27_bytes(20_000);
    let packed = huffio::compress(&data);
    assert_decodes(&packed, &data);
    let lens = Vec::from_iter(Blocks::new(packed.as_slice()).map(|block| block.unwrap().decoded_len));
    assert!(lens.len() > 4 && lens.iter().all(|len| len % 27 == 0), "{lens:?}");
}

#[test]
fn what_is_detected_can_be_named() {
    let arrays = [
        ("i16be", sound(2, 90_000).big_endian().bytes()),
        ("i16[500]", image(2, 500, 90_000).bytes()),
        ("f64", prices(40_000).divided(8, 100.0).bytes()),
        ("i64,f64", interleaved(&[times(20_000), prices(20_000).divided(8, 100.0)])),
    ];
    for (text, data) in arrays {
        let layout = Options::new().level(Level::Fast).detect(&data).unwrap();
        assert_eq!(layout.to_string(), text);
        let packed = Options::new().layout(layout).compress(&data);
        assert_decodes(&packed, &data);
        assert!(packed.len() <= huffio::compress(&data).len() * 103 / 100, "{text}");
    }
    assert_eq!(Options::new().detect(&crate::support::text(50_000)), None);
}

#[test]
fn rows_that_would_be_too_many_fields_stay_an_array() {
    // With its left half blank, its columns are unlike enough to be tried as the fields of records.
    let mut data = image(1, 200, 200_000).bytes();
    data.chunks_mut(200).for_each(|row| row[..100].fill(0));
    let packed = Options::new().layout("u8[200]".parse().unwrap()).compress(&data);
    assert_decodes(&packed, &data);
    assert!(codings(&packed).starts_with("numbers 8-bit, lag"), "{}", codings(&packed));
}

#[test]
fn a_few_values_among_many_gaps_get_a_dictionary() {
    // As decimals the few integers take little, but a rounding error makes some values costly exceptions, like the gaps.
    let mut random = Random(4);
    let speed = |_| if random.below(4) > 0 { f64::NAN } else { (14 + random.below(16)) as f64 * 1.15078 };
    let data = Vec::from_iter((0..40_000).map(speed).flat_map(f64::to_le_bytes));
    let packed = huffio::compress(&data);
    assert_decodes(&packed, &data);
    assert!(packed.len() < data.len() / 25, "{}: {}", packed.len(), codings(&packed));
}

#[test]
fn decimals_are_found_where_most_of_the_data_is_missing() {
    // The value is netCDF's for missing data, and no decimal.
    let mut random = Random(5);
    let reading =
        |_| if random.below(10) < 7 { 9.969_209_968_386_869e36 } else { random.below(1 << 24) as f64 / 100.0 };
    let data = Vec::from_iter((0..100_000).map(reading).flat_map(f64::to_le_bytes));
    let packed = huffio::compress(&data);
    assert_decodes(&packed, &data);
    // Three bytes for each reading, and a bit for each number.
    assert!(packed.len() < data.len() / 7, "{}: {}", packed.len(), codings(&packed));
}

#[test]
fn wide_labels_are_found_at_any_offset() {
    let mut random = Random(6);
    let names = Array::new(8, (0..40_000).map(|_| Random(random.below(900) as u64).next() as i64)).bytes();
    for offset in 0..8 {
        assert_near_the_best(&[&b"labels:"[..offset], &names].concat(), BLOCK, &format!("u64@{offset}"));
    }
}

#[test]
fn a_rare_larger_step_in_one_of_many_channels_is_no_header() {
    let mut random = Random(7);
    let channel = |_| {
        let mut level = random.below(30_000) as i64;
        let step = |_| {
            level += if random.below(20) == 0 { 3 } else { random.below(3) as i64 - 1 };
            level
        };
        Array::new(2, (0..100).map(step))
    };
    let data = interleaved(&Vec::from_iter((0..30).map(channel)));
    let packed = huffio::compress(&data);
    assert_decodes(&packed, &data);
    assert_eq!(codings(&packed), "numbers 16-bit, lag 30\nend\n");
}

#[test]
fn rows_are_found_where_few_numbers_differ_from_their_neighbours() {
    let mut random = Random(8);
    let mut level = 0;
    let step = |_| {
        level += if random.below(24) == 0 { random.below(9) as i64 - 4 } else { 0 };
        level
    };
    let row = Array::new(1, (0..2963).map(step)).bytes();
    assert_near_the_best(&row.repeat(100), BLOCK, "u8[2963]");
}
