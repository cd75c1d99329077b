//! The steps of a bitmaps body. Each check allocates buffers of just the size that its step may rely on, so that it can
//! also run against guard pages.

use super::Random;
use crate::kernel::{Backend, Merge, ROW, Side, Upcoming};

pub(super) type Check<'a> = &'a dyn Fn(Backend) -> bool;

const LENGTHS: [usize; 16] = [1, 2, 7, 8, 9, 31, 63, 64, 65, 127, 128, 200, 511, 512, 513, 4099];

/// Low-first fields of `bits` bits.
fn naive_pack(fields: impl Iterator<Item = u8>, bits: usize) -> Vec<u8> {
    let bits: Vec<u8> = fields.flat_map(|field| (0..bits).map(move |bit| field >> bit & 1)).collect();
    bits.chunks(8).map(|byte| byte.iter().enumerate().map(|(place, bit)| bit << place).sum()).collect()
}

fn with_spare(bytes: &[u8], spare: usize) -> Vec<u8> {
    let mut copy = vec![0xEE; bytes.len() + spare];
    copy[..bytes.len()].copy_from_slice(bytes);
    std::hint::black_box(copy)
}

fn check_fork(bytes: &[u8], pivot: u8, run: &mut dyn FnMut(Check<'_>)) {
    let count = bytes.len();
    let bitmap = naive_pack(bytes.iter().map(|&byte| u8::from(byte >= pivot)), 1);
    let (ones, zeros): (Vec<u8>, Vec<u8>) = bytes.iter().partition(|&&byte| byte >= pivot);
    let flattened: Vec<u8> = bytes.iter().map(|&byte| if byte < pivot { 0 } else { byte }).collect();
    let upcoming = Upcoming::after(bytes);
    for spare in [0, 1, ROW] {
        run(&|backend| {
            let [bitmap, zeros, ones] = [&bitmap, &zeros, &ones].map(|bytes| with_spare(bytes, spare));
            let merges = |zeros, expected: &[u8]| {
                let mut merged = vec![0xEE; count + spare];
                backend.merge(Merge { bitmap: &bitmap, zeros, ones: &ones, upcoming }, count, &mut merged);
                merged[..count] == *expected
            };
            backend.count_ones(&bitmap, count.div_ceil(8)) == ones.len() - spare
                && merges(Side::Bytes(&zeros), bytes)
                && merges(Side::Constant(0), &flattened)
        });
    }
    for split in [Backend::split::<true>, Backend::split::<false>] {
        run(&|backend| {
            let mut ranks = with_spare(bytes, 3 * ROW);
            let mut found = [vec![0xEE; bitmap.len() + ROW], vec![0xEE; ones.len() + ROW]];
            let [found_bitmap, found_ones] = &mut found;
            split(backend, &mut ranks, count, pivot, found_bitmap, found_ones, upcoming) == ones.len()
                && found_bitmap.starts_with(&bitmap)
                && found_ones.starts_with(&ones)
        });
    }
    run(&|backend| {
        let mut ranks = with_spare(bytes, 3 * ROW);
        backend.split::<true>(&mut ranks, count, pivot, &mut vec![0; count + ROW], &mut vec![0; count + ROW], upcoming);
        ranks.starts_with(&zeros)
    });
    run(&|backend| {
        let mut mask = vec![0xEE; bitmap.len() + ROW];
        let mut rest = vec![0xEE; ones.len() + ROW];
        backend.sift(&with_spare(&flattened, 0), 0, &mut mask, &mut rest) == ones.len()
            && mask.starts_with(&bitmap)
            && rest.starts_with(&ones)
    });
}

fn check_group(bytes: &[u8], bits: usize, table: &[u8; 256], run: &mut dyn FnMut(Check<'_>)) {
    let indices = || bytes.iter().map(|&byte| byte >> (8 - bits));
    let packed = naive_pack(indices(), bits);
    let symbols: Vec<u8> = indices().map(|index| table[usize::from(index)]).collect();
    for (spare_input, spare_output) in [(0, 0), (0, ROW), (ROW, 0), (ROW, ROW)] {
        run(&|backend| {
            let mut found = vec![0xEE; bytes.len() + spare_output];
            backend.unpack(bits, table, &with_spare(&packed, spare_input), bytes.len(), &mut found);
            found.starts_with(&symbols)
        });
    }
    let first = table[0].min((256 - (1 << bits)) as u8);
    let ranks: Vec<u8> = indices().map(|index| first + index).collect();
    run(&|backend| {
        let mut found = vec![0xEE; packed.len() + ROW];
        backend.pack(bits, &with_spare(&ranks, ROW), ranks.len(), first, &mut found);
        found.starts_with(&packed)
    });
}

fn check_translation(bytes: &[u8], table: &[u8; 256], run: &mut dyn FnMut(Check<'_>)) {
    let expected: Vec<u8> = bytes.iter().map(|&byte| table[usize::from(byte)]).collect();
    for usual in [0..32, 224..256, 64..128, 0..128, 128..256, 0..256] {
        run(&|backend| {
            let mut found = vec![0xEE; bytes.len()];
            backend.translate(table, usual.clone(), &with_spare(bytes, 0), &mut found);
            found == expected
        });
    }
}

fn check_search(bytes: &[u8], run: &mut dyn FnMut(Check<'_>)) {
    let mut sampled = [0; 256];
    bytes[..bytes.len() / 2].iter().for_each(|&byte| sampled[usize::from(byte)] = 9);
    let mut expected = sampled;
    bytes.iter().for_each(|&byte| expected[usize::from(byte)] = expected[usize::from(byte)].max(2));
    run(&|backend| {
        let mut counts = sampled;
        backend.count_missed(&with_spare(bytes, 0), 2, &mut counts);
        counts == expected
    });
}

pub(super) fn for_each_check(mut run: impl FnMut(Check<'_>)) {
    let mut random = Random(7);
    for len in LENGTHS {
        let noise = random.bytes(len);
        let ascii: Vec<u8> = noise.iter().map(|byte| byte % 128).collect();
        for bytes in [&noise, &ascii, &vec![255; len]] {
            [1, 20, 127, 128, 129, 240, 255].into_iter().for_each(|pivot| check_fork(bytes, pivot, &mut run));
            let table = random.bytes(256).try_into().unwrap();
            (1..=8).for_each(|bits| check_group(bytes, bits, &table, &mut run));
            check_translation(bytes, &table, &mut run);
            check_search(bytes, &mut run);
        }
    }
}

fn assert_on_every_back_end(check: Check<'_>) {
    Backend::available().for_each(|backend| assert!(check(backend), "{backend:?}"));
}

#[test]
fn every_step_does_what_its_oracle_does() {
    for_each_check(assert_on_every_back_end);
}

#[test]
fn every_pair_of_bitmap_bytes_splits_and_merges() {
    let byte = |bits: usize, place: usize| (bits >> place & 1) as u8 * 128 + 1 + (bits + place) as u8 % 127;
    let bytes: Vec<u8> = (0..1 << 16).flat_map(|bits| (0..16).map(move |place| byte(bits, place))).collect();
    check_fork(&bytes, 128, &mut assert_on_every_back_end);
}

#[test]
fn a_side_that_is_too_short_goes_on_with_zeros() {
    for backend in Backend::available() {
        let merge = Merge { bitmap: &[0xFF; 20], zeros: Side::Bytes(&[]), ones: &[7; 70], upcoming: Upcoming::of(&[]) };
        let mut merged = [0xEE; 160];
        backend.merge(merge, 160, &mut merged);
        assert_eq!(merged[..], [[7; 70].as_slice(), &[0; 90]].concat(), "{backend:?}");
    }
}
