use super::*;
use quickcheck::{Arbitrary, Gen, QuickCheck};
use std::collections::HashMap;

fn counts_of(values: &[u64]) -> [u64; 256] {
    std::array::from_fn(|symbol| values.get(symbol).copied().unwrap_or(0))
}

fn counts_in(text: &str) -> [u64; 256] {
    std::array::from_fn(|symbol| text.bytes().filter(|&byte| usize::from(byte) == symbol).count() as u64)
}

fn cost(counts: &[u64; 256]) -> u128 {
    Code::from_counts(counts).cost(counts).unwrap()
}

/// Tries every number of leaves at every depth.
fn exact_search(counts: &[u64; 256]) -> u128 {
    let mut sorted: Vec<u128> = counts.iter().filter(|&&count| count > 0).map(|&count| count.into()).collect();
    sorted.sort();
    // (symbols without a leaf, free nodes at this depth) -> bits spent on the depths above
    let mut states = HashMap::from([((sorted.len(), 2), 0)]);
    let mut best = u128::MAX;
    for _ in 1..=MAX_LENGTH {
        let mut next = HashMap::new();
        for ((waiting, nodes), spent) in states {
            let spent = spent + sorted[..waiting].iter().sum::<u128>();
            for leaves in 0..=nodes {
                let state = (waiting - leaves, 2 * (nodes - leaves));
                if state == (0, 0) {
                    best = best.min(spent);
                } else if state.1 <= state.0 {
                    next.entry(state).and_modify(|known: &mut u128| *known = spent.min(*known)).or_insert(spent);
                }
            }
        }
        states = next;
    }
    best
}

fn assert_optimal(counts: &[u64; 256]) {
    let code = Code::from_counts(counts);
    assert_eq!(code.cost(counts), Some(exact_search(counts)), "{counts:?}");
    assert_eq!(code.limit(MAX_LENGTH), 2048, "incomplete for {counts:?}");
    assert_eq!(Code::from_lengths(code.lengths()), Ok(code));
}

/// Two or more symbols whose counts span up to `BITS` powers of two.
#[derive(Clone, Debug)]
struct Spread<const BITS: u32>([u64; 256]);

impl<const BITS: u32> Arbitrary for Spread<BITS> {
    fn arbitrary(g: &mut Gen) -> Self {
        let mut counts = [0; 256];
        let draws = *g.choose(&[2, 3, 5, 12, 17, 40, 100, 300, 2000]).unwrap();
        for draw in 0..draws {
            let symbol = if draw < 2 { draw * 255 } else { u8::arbitrary(g).into() };
            let magnitude = 1 << (u32::arbitrary(g) % BITS);
            counts[symbol] = magnitude + u64::arbitrary(g) % magnitude;
        }
        Self(counts)
    }
}

fn check<T: Arbitrary + std::fmt::Debug>(property: fn(T)) {
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 1)).tests(60).quickcheck(property);
}

fn limit_bites(counts: &[u64; 256]) -> bool {
    huffman::per_length(Ranking::new(&counts.map(u128::from), &Present::of(counts)).weights()).is_none()
}

#[test]
fn the_usual_symbols_leave_out_only_rare_ones() {
    let usual = |symbols: &[u8]| {
        let mut lengths = TreeLengths::new();
        let length_of = |index: usize| (index + 1).min(symbols.len() - 1) as u8;
        let mut pairs: Vec<_> = symbols.iter().enumerate().map(|(index, &symbol)| (symbol, length_of(index))).collect();
        pairs.sort_unstable();
        pairs.into_iter().for_each(|(symbol, length)| lengths.push_valid(symbol, length));
        lengths.usual_symbols()
    };
    assert_eq!(usual(&[100, 127]), 96..128);
    assert_eq!(usual(&[130, 131, 190]), 128..192);
    assert_eq!(usual(&[1, 2, 3, 255]), 0..256);
    assert_eq!(usual(&[1, 2, 3, 4, 5, 6, 7, 8, 9, 255]), 0..32);
}

#[test]
fn textbook_costs() {
    let counts = counts_of(&[45000, 13000, 12000, 16000, 9000, 5000]);
    assert_eq!(cost(&counts), 224_000);
    assert_eq!(Code::from_counts(&counts).lengths()[..7], [1, 3, 3, 3, 4, 4, 0]);
    assert_eq!(cost(&counts_of(&[20, 15, 5, 15, 45])), 210);
    assert_eq!(cost(&counts_in("THIS IS AN EXAMPLE OF A HUFFMAN TREE")), 135);
    assert_eq!(cost(&counts_in("feed me more food")), 47);
}

#[test]
fn codewords_are_canonical() {
    let mut lengths = [0; 256];
    lengths[..6].copy_from_slice(&[3, 4, 3, 1, 4, 3]);
    let code = Code::from_lengths(&lengths).unwrap();
    let codewords: Vec<String> = (0..6).map(|symbol| code.codeword(symbol).unwrap().to_string()).collect();
    assert_eq!(codewords, ["100", "1110", "101", "0", "1111", "110"]);
    assert_eq!(code.codeword(6), None);
    assert_eq!(code.cost(&counts_of(&[1; 7])), None);
}

#[test]
fn cost_is_exact_within_the_limit() {
    check(|Spread::<2>(counts)| {
        assert!(!limit_bites(&counts));
        assert_optimal(&counts);
    });
}

#[test]
fn cost_is_exact_when_the_limit_bites() {
    check(|Spread::<40>(mut counts)| {
        // Thirteen counts that each outweigh all smaller ones make a tree too deep whatever the rest is.
        (0..13).for_each(|step| counts[100 + step] = 1 << (50 + step));
        assert!(limit_bites(&counts));
        assert_optimal(&counts);
    });
    check(|Spread::<12>(counts)| assert_optimal(&counts));
}

#[test]
fn extreme_counts() {
    let fibonacci: Vec<u64> =
        std::iter::successors(Some((1u64, 1u64)), |&(a, b)| Some((b, a.checked_add(b)?))).map(|pair| pair.0).collect();
    assert_optimal(&counts_of(&fibonacci));
    assert_optimal(&counts_of(&(0..64).map(|shift| 1 << shift).collect::<Vec<u64>>()));
    assert_optimal(&std::array::from_fn(|symbol| if symbol == 9 { u64::MAX } else { 1 }));
    assert_optimal(&std::array::from_fn(|symbol| u64::MAX - symbol as u64));
    assert_optimal(&std::array::from_fn(|symbol| u64::MAX >> (symbol / 5)));
}

#[test]
fn equal_counts_of_every_alphabet_size() {
    for symbols in 2..=256usize {
        let counts = counts_of(&vec![7; symbols]);
        let depth = symbols.ilog2() as usize;
        let bits = Some(7 * (symbols * depth + 2 * (symbols - (1 << depth))) as u128);
        assert_eq!(Code::from_counts(&counts).cost(&counts), bits);
    }
}

#[test]
fn lone_symbol_and_no_symbol() {
    let lone = Code::from_counts(&counts_in("aaa"));
    assert_eq!(lone.codeword(b'a'), Some(Codeword { bits: 0, length: 1 }));
    assert_eq!(Code::from_lengths(lone.lengths()), Ok(lone));
    let empty = Code::from_counts(&[0; 256]);
    assert_eq!(empty.lengths(), &[0; 256]);
    assert_eq!(Code::from_lengths(&[0; 256]), Ok(empty));
}

#[test]
fn bad_lengths_are_refused() {
    let fault = |lengths: &[u64]| match Code::from_lengths(&counts_of(lengths).map(|length| length as u8)) {
        Err(Error::InvalidArgument(fault)) => fault,
        other => panic!("{other:?}"),
    };
    assert_eq!(fault(&[1, 1, 1]), Fault::OverfullCode { symbol: 2 });
    assert_eq!(fault(&[1, 2]), Fault::IncompleteCode);
    assert_eq!(fault(&[2, 2]), Fault::IncompleteCode);
    assert_eq!(fault(&[1, 12]), Fault::CodeLength { symbol: 1, found: 12 });
}
