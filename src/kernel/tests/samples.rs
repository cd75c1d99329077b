//! The statistics that the planner rests on, against plain counts.

use super::Random;
use super::numbers::{naive_filter, schemes};
use crate::kernel::numbers::planes::{Filter, Scheme};
use crate::kernel::numbers::repeats::Repeats;
use crate::kernel::numbers::sample::Sample;
use crate::kernel::numbers::{Column, MAX_WIDTH, NumberType, WIDTHS};
use crate::kernel::probes::{MAX_DISTANCE, PROBE_LEN, distance};
use crate::kernel::{Backend, ROW, Scratch, Workspace};

#[test]
fn a_sample_of_everything_counts_what_the_planes_would_hold() {
    const COUNT: usize = 1000;
    let mut random = Random(19);
    for width in WIDTHS {
        for (stride, is_big_endian) in [(width, false), (width, width > 1), (11, width > 1)] {
            let bytes = random.bytes(COUNT * stride + 8);
            let column = Column::new(&bytes, stride, NumberType::new(width, is_big_endian)).part(0, COUNT);
            let elements = Vec::from_iter((0..COUNT).flat_map(|at| column.get(at).to_le_bytes()[..width].to_vec()));
            let has_no_seeds =
                |scheme: &Scheme| matches!(scheme.filter, Filter::Differences(_)) && scheme.seeds == [0; 2];
            // A sample takes a run as a whole to lie before a lag, or after it.
            let begins_runs = |scheme: &Scheme| scheme.filter.lags().iter().all(|lag| lag % 8 == 0);
            let aligned = [[8, 0], [8, 8], [16, 400]].map(|lags| Scheme::simple(width, Filter::Differences(lags)));
            let aligned = aligned.map(|scheme| Scheme { seeds: [0; 2], ..scheme });
            for scheme in schemes(width).into_iter().chain(aligned).filter(has_no_seeds).filter(begins_runs) {
                let mut expected = [[0; 256]; MAX_WIDTH];
                for number in naive_filter(scheme, &elements).unwrap() {
                    (0..width).for_each(|plane| expected[plane][usize::from((number >> (8 * plane)) as u8)] += 1);
                }
                for backend in Backend::available() {
                    let mut found = [[0; 256]; MAX_WIDTH];
                    Sample::new(backend, column, COUNT).count_planes(&scheme, &mut found[..width]);
                    assert!(found == expected, "{backend:?}: {scheme:?}");
                }
            }
        }
    }
}

#[test]
fn without_differences_a_sample_counts_the_planes_under_other_names() {
    const COUNT: usize = 1000;
    let sorted = |mut histogram: [u16; 256]| {
        histogram.sort_unstable();
        histogram
    };
    for (width, filter) in
        WIDTHS.map(|width| (width, Filter::None)).into_iter().chain([2, 4].map(|width| (width, Filter::Rotation)))
    {
        // The lowest plane never changes, but is not zeros.
        let mut bytes = Random(23).bytes(COUNT * width + 8);
        bytes.iter_mut().step_by(width.max(2)).for_each(|byte| *byte = 5);
        let scheme = Scheme::simple(width, filter);
        let mut expected = [[0; 256]; MAX_WIDTH];
        for number in naive_filter(scheme, &bytes[..COUNT * width]).unwrap() {
            (0..width).for_each(|plane| expected[plane][usize::from((number >> (8 * plane)) as u8)] += 1);
        }
        for backend in Backend::available() {
            let mut found = [[0; 256]; MAX_WIDTH];
            let sample = Sample::new(backend, Column::packed(&bytes, width).part(0, COUNT), COUNT);
            let seen = sample.count_planes(&scheme, &mut found[..width]).to_le_bytes();
            assert!(found.map(sorted) == expected.map(sorted), "{backend:?}: {scheme:?}");
            let is_bounded =
                |plane: usize| found[plane][usize::from(seen[plane]) + 1..].iter().all(|&count| count == 0);
            assert!((0..width).all(is_bounded), "{backend:?}: {scheme:?}");
        }
    }
}

#[test]
fn low_bits_are_packed_from_the_bottom_up() {
    let bytes = Random(24).bytes(3 * ROW);
    let expected =
        Vec::from_iter(bytes.chunks(8).map(|eight| eight.iter().rfold(0, |bits, byte| bits << 1 | byte & 1)));
    for backend in Backend::available() {
        let mut found = [0xEE; 3 * ROW / 8];
        backend.pack_low_bits(&bytes, &mut found);
        assert_eq!(found[..], expected, "{backend:?}");
    }
}

#[test]
fn a_sample_finds_the_size_and_divisor_of_differences() {
    for width in [2, 3, 4, 8] {
        let bytes = Vec::from_iter((0..3000u64).flat_map(|n| (7 + 12 * n).to_le_bytes()[..width].to_vec()));
        let scheme = Scheme::simple(width, Filter::Differences([1, 0]));
        for backend in Backend::available() {
            let sample = Sample::new(backend, Column::packed(&bytes, width), 200);
            let magnitude = sample.magnitude(&scheme);
            // 12 is 24 in zigzag form, which has five bits.
            assert_eq!((magnitude.bits, magnitude.non_zero, magnitude.low_zeros), (5 * 200, 200, 2), "{backend:?}");
            assert_eq!(sample.divisor(&scheme), 12, "{backend:?}");
        }
    }
}

#[test]
fn repeats_tell_few_values_from_many() {
    let mut random = Random(20);
    let few = Vec::from_iter((0..20_000).flat_map(|_| (random.next() % 10 * 5).to_le_bytes()));
    let distinct = Vec::from_iter((0..20_000u64).flat_map(u64::to_le_bytes));
    for backend in Backend::available() {
        let mut memory = Scratch::default();
        let work = &mut Workspace::new(backend, &mut memory, 1 << 16);
        let mut draw = |bytes: &[u8], unit| Repeats::new(work, Column::packed(bytes, 8), 1000, unit);
        assert_eq!(draw(&distinct, 0).at_least, [1000, 0, 0], "{backend:?}: no number is drawn twice");
        assert_eq!((draw(&few, 1).at_least, draw(&few, 1).neighbours), ([10; 3], 0), "{backend:?}");
        assert!(draw(&few, 5).neighbours > 0, "{backend:?}");
    }
}

#[test]
fn repeats_are_drawn_from_odd_and_even_places() {
    // One number short of a power of two, the draws lie almost exactly two apart.
    let by_turns = Vec::from_iter((0..4095u32).flat_map(|index| (index % 2).to_le_bytes()));
    let mut memory = Scratch::default();
    let work = &mut Workspace::new(Backend::default(), &mut memory, 1 << 16);
    assert_eq!(Repeats::new(work, Column::packed(&by_turns, 4), 100, 0).at_least, [2; 3]);
}

#[test]
fn distances_are_summed_at_every_lag() {
    let data = Vec::from_iter(Random(21).bytes(2000).into_iter().map(|byte| (byte % 24).wrapping_sub(12)));
    let starts = [2 * ROW, 700, 2000 - PROBE_LEN];
    let at = |lag: usize| {
        let places = starts.iter().flat_map(|&start| start..start + PROBE_LEN);
        places.map(|place| u16::from(distance(data[place], data[place - lag]).min(MAX_DISTANCE))).sum::<u16>()
    };
    for backend in Backend::available() {
        let mut sums = [0; 2 * ROW];
        backend.distances(&data, starts.into_iter(), &mut sums);
        assert_eq!(sums, std::array::from_fn(|index| at(index + 1)), "{backend:?}");
    }
}

#[test]
fn the_period_of_a_pattern_of_bits_matches_best() {
    let pattern = Random(22).bytes(301);
    let bit = |index: usize| u64::from(pattern[index % 301] & 1);
    let words =
        Vec::from_iter((0..30).map(|word| (0..64).map(|at| bit(64 * word + at) << at).sum::<u64>().to_le_bytes()));
    for backend in Backend::available() {
        let found = backend.best_match(&words, &[12, 20, 28], 0..12, 2, &mut [0; 3 * 512]);
        assert_eq!(found, 301, "{backend:?}");
    }
}
