//! Code lengths for a bitmaps body, which give up a little size for fewer merges. The idea is Dougall Johnson's.
//!
//! With the symbols in order of count, a code is just how many of them get each length. A beam search settles that
//! from the shortest length up, and judges an unfinished code by the entropy of the symbols that are left.

use super::estimate::{FRACTION_BITS, scalar_log2 as log2};
use super::{ByLength, Counts, MAX_TREE_LENGTH, Present, TreeLengths};

/// Costs are in bits, with [`FRACTION_BITS`] after the point.
type Cost = u64;

const BIT: Cost = 1 << FRACTION_BITS;

/// How far above their entropy the symbols that have no length yet are expected to end. Tuned.
const SHORTFALL: Cost = BIT * 15 / 100;

/// The two nodes that a group adds take as long, in each piece, as merging this many symbols. Measured.
const MERGES_PER_GROUP: Cost = 1024;

/// Counts are sorted only into classes, eight for each doubling. Lengths are far coarser than that.
const CLASS_BITS: u32 = 3;
const CLASSES: usize = 22 << CLASS_BITS;

/// How the search trades size for speed.
#[derive(Clone, Copy)]
pub(crate) struct Shaping {
    /// What the time of merging one symbol once is worth, in 256ths of a bit.
    pub(crate) merge_price: Cost,
    /// How many unfinished codes the search keeps, up to [`MAX_BEAM`].
    pub(crate) beam: usize,
}

const MAX_BEAM: usize = 6;

const FILL_LEN: usize = 64;

/// The lengths for `counts`, of which two or more are not zero, and how many bits they make of those. A decoder walks
/// the tree once for each of so many `pieces`.
#[inline(always)]
pub(crate) fn lengths(counts: &Counts, pieces: usize, shaping: Shaping, lengths: &mut TreeLengths) -> usize {
    let present = Present::of(counts);
    let mut ranking = RoughRanking::EMPTY;
    ranking.fill(counts, &present);
    // Each length is filled in a few symbols at a time, and the next one writes over the excess.
    let mut by_rank = [0; 256 + FILL_LEN];
    let mut placed = 0;
    let mut bits = 0;
    for (length, count) in ranking.search(pieces, shaping).into_iter().enumerate().skip(1) {
        bits += ranking.rests[placed].mass() as usize;
        let fills = by_rank[placed..].as_chunks_mut::<FILL_LEN>().0;
        fills[0] = [length as u8; _];
        fills[..usize::from(count).div_ceil(FILL_LEN)].iter_mut().skip(1).for_each(|fill| *fill = [length as u8; _]);
        placed += usize::from(count);
    }
    for (&symbol, &rank) in present.iter().zip(&ranking.ranks) {
        lengths.push_valid(symbol, by_rank[usize::from(rank)]);
    }
    bits
}

/// The symbols that occur, roughly from the most frequent to the least.
struct RoughRanking {
    len: usize,
    /// The rank of each, in the order of their values.
    ranks: [u8; 256],
    /// How many symbols are in each class or a higher one.
    at_least: [u32; CLASSES + 1],
    /// The sums over the symbols from each rank on.
    rests: [Sums; 257],
}

/// The sum of some counts in the low half. In the high one, which may wrap, that of each times its logarithm.
#[derive(Clone, Copy)]
struct Sums(u64);

impl Sums {
    #[inline(always)]
    fn of(count: u32, log: u32) -> Self {
        Self(u64::from(count.wrapping_mul(log)) << 32 | u64::from(count))
    }

    #[inline(always)]
    fn mass(self) -> u32 {
        self.0 as u32
    }

    /// That of a block fits in 32 bits.
    #[inline(always)]
    fn entropy(self) -> Cost {
        self.mass().wrapping_mul(log2(self.mass())).wrapping_sub((self.0 >> 32) as u32).into()
    }
}

/// A code that is settled up to some length.
#[derive(Clone, Copy)]
struct Draft {
    /// What the finished code is expected to cost.
    outlook: Cost,
    cost: Cost,
    placed: usize,
    /// How many codewords of the next length are free.
    slots: usize,
    per_length: ByLength<u16>,
}

impl Draft {
    const NONE: Self = Self { outlook: Cost::MAX, cost: 0, placed: 0, slots: 0, per_length: [0; 16] };
}

/// The mean number of index bits in the groups that so many symbols of one length form.
static INDEX_BITS: [u16; 257] = {
    let mut means = [0; 257];
    let mut count = 1usize;
    while count <= 256 {
        let mut rest = count;
        let mut sum = 0;
        while rest != 0 {
            sum += (rest.ilog2() as usize) << rest.ilog2();
            rest -= 1 << rest.ilog2();
        }
        means[count] = ((sum << FRACTION_BITS) / count) as u16;
        count += 1;
    }
    means
};

#[inline(always)]
fn class_of(log: u32) -> usize {
    ((log >> (FRACTION_BITS - CLASS_BITS)) as usize).min(CLASSES - 1)
}

impl RoughRanking {
    const EMPTY: Self = Self { len: 0, ranks: [0; 256], at_least: [0; _], rests: [Sums(0); 257] };

    #[inline(always)]
    fn fill(&mut self, counts: &Counts, present: &[u8]) {
        // Each symbol's logarithm, above a byte with its place in its class.
        let mut notes = [0; 256];
        let mut all_counts = 0;
        for (&symbol, note) in present.iter().zip(&mut notes) {
            let count = counts[usize::from(symbol)];
            let peers = &mut self.at_least[class_of(log2(count))];
            *note = log2(count) << 8 | *peers;
            *peers += 1;
            all_counts |= count;
        }
        let mut higher = 0;
        for class in self.at_least[..=class_of(log2(all_counts))].iter_mut().rev() {
            higher += *class;
            *class = higher;
        }
        for ((&symbol, &note), rank) in present.iter().zip(&notes).zip(&mut self.ranks) {
            let place = (self.at_least[class_of(note >> 8) + 1] + note) as u8;
            self.rests[usize::from(place)] = Sums::of(counts[usize::from(symbol)], note >> 8);
            *rank = place;
        }
        let mut sums = 0u64;
        for rest in self.rests[..present.len()].iter_mut().rev() {
            sums = sums.wrapping_add(rest.0);
            *rest = Sums(sums);
        }
        self.len = present.len();
    }

    #[inline(always)]
    fn search(&self, pieces: usize, shaping: Shaping) -> ByLength<u16> {
        let group_price = pieces as Cost * (MERGES_PER_GROUP * shaping.merge_price + 8 * BIT);
        let mut drafts = [Draft::NONE; MAX_BEAM];
        drafts[0] = Draft { outlook: 0, slots: 2, ..Draft::NONE };
        let mut best = Draft::NONE;
        for length in 1..=MAX_TREE_LENGTH {
            let mut next = [Draft::NONE; MAX_BEAM];
            let to_beat = best.outlook;
            for draft in drafts[..shaping.beam].iter().take_while(|draft| draft.outlook < to_beat) {
                let mut previous = usize::MAX;
                for count in self.counts_to_try(draft, length) {
                    if std::mem::replace(&mut previous, count) == count {
                        continue;
                    }
                    let placed = draft.placed + count;
                    let slots = 2 * (draft.slots - count);
                    let merges = length as Cost * BIT - Cost::from(INDEX_BITS[count]);
                    let each = length as Cost * BIT + merges * shaping.merge_price / BIT;
                    let mass = Cost::from(self.rests[draft.placed].mass() - self.rests[placed].mass());
                    let cost = draft.cost + mass * each + group_price * Cost::from(count.count_ones());
                    let outlook = cost + self.outlook_from(placed, length + 1, slots, shaping.merge_price);
                    let beam = if slots == 0 { std::slice::from_mut(&mut best) } else { &mut next[..shaping.beam] };
                    if outlook < beam[beam.len() - 1].outlook {
                        let mut new = Draft { outlook, cost, placed, slots, per_length: draft.per_length };
                        new.per_length[length] = count as u16;
                        admit(new, beam);
                    }
                }
            }
            if next[0].outlook >= best.outlook {
                break;
            }
            drafts = next;
        }
        best.per_length
    }

    /// Round numbers near the one that Huffman's algorithm would give `length`, in rising order. Each of them leaves a
    /// code that can be completed.
    #[inline(always)]
    fn counts_to_try(&self, draft: &Draft, length: usize) -> impl Iterator<Item = usize> {
        let waiting = self.len - draft.placed;
        let least = (2 * draft.slots).saturating_sub(waiting);
        let gained_by_a_slot = ((1 << (MAX_TREE_LENGTH - length)) - 1).max(1);
        let most = draft.slots - (waiting - draft.slots).div_ceil(gained_by_a_slot);
        // A symbol deserves a slot if it has at least an even share of what is left, less half a bit.
        let share = log2(self.rests[draft.placed].mass()).saturating_sub(log2(draft.slots as u32) + BIT as u32 / 2);
        let ideal = (self.at_least[class_of(share)] as usize).saturating_sub(draft.placed).clamp(least, most);
        let power = 1 << (ideal | 1).ilog2();
        [power / 2, power, power + power / 2, 2 * power].into_iter().map(move |count| count.clamp(least, most))
    }

    /// What the symbols from rank `placed` on are expected to cost in `slots` codewords of `length` bits.
    #[inline(always)]
    fn outlook_from(&self, placed: usize, length: usize, slots: usize, merge_price: Cost) -> Cost {
        let mass = Cost::from(self.rests[placed].mass());
        let depth = (length as Cost * BIT).saturating_sub(log2(slots as u32).into());
        let entropy = self.rests[placed].entropy();
        (mass * depth + entropy).max(mass * length as Cost * BIT) + mass * (depth * merge_price / BIT + SHORTFALL)
    }
}

/// Puts `new` in its place in `beam`, which is in order of outlook. Of two drafts with the same future, one stays.
#[inline(always)]
fn admit(new: Draft, beam: &mut [Draft]) {
    let is_twin = |other: &Draft| (other.placed, other.slots) == (new.placed, new.slots);
    let mut place = beam.iter().position(is_twin).unwrap_or(beam.len() - 1);
    if new.outlook < beam[place].outlook {
        while place > 0 && new.outlook < beam[place - 1].outlook {
            beam[place] = beam[place - 1];
            place -= 1;
        }
        beam[place] = new;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::Code;
    use quickcheck::{Arbitrary, Gen};

    const SHAPINGS: [Shaping; 2] = [Shaping { merge_price: 14, beam: 2 }, Shaping { merge_price: 0, beam: MAX_BEAM }];

    /// Checks the code, and returns its cost.
    fn bits_of(counts: &Counts, shaping: Shaping) -> usize {
        let mut found = TreeLengths::new();
        let bits = lengths(counts, 1, shaping, &mut found);
        assert!(found.is_complete(), "{counts:?}");
        assert!(found.iter().map(|(symbol, _)| symbol).eq((0..=255).filter(|&symbol| counts[usize::from(symbol)] > 0)));
        let cost_of = |(symbol, length)| counts[usize::from(symbol)] as usize * usize::from(length);
        assert_eq!(bits, found.iter().map(cost_of).sum::<usize>());
        bits
    }

    #[test]
    fn any_counts_get_a_complete_code_near_the_best() {
        let mut generator = Gen::from_size_and_seed(100, 5);
        for round in 0..2000 {
            let mut counts = [0; 256];
            for draw in 0..2 + round % 400 {
                let symbol = if draw < 2 { draw * 255 } else { u8::arbitrary(&mut generator).into() };
                let magnitude = 1 << (u32::arbitrary(&mut generator) % (1 + round as u32 % 11));
                counts[symbol] = magnitude + u32::arbitrary(&mut generator) % magnitude;
            }
            let best = Code::optimal(&counts).block_cost(&counts);
            for shaping in SHAPINGS {
                let bits = bits_of(&counts, shaping);
                assert!(bits <= best + best / 16 + 128, "{bits} against {best} for {counts:?}");
            }
        }
    }

    #[test]
    fn extreme_counts_reach_the_limit_and_no_further() {
        let halving = std::array::from_fn(|symbol| ((1 << 19) >> symbol.min(31)).max(1));
        let lopsided = std::array::from_fn(|symbol| if symbol == 9 { (1 << 20) - 255 } else { 1 });
        for shaping in SHAPINGS {
            assert!(bits_of(&halving, shaping) < (2 << 20) + (1 << 16));
            assert!(bits_of(&lopsided, shaping) < (1 << 20) + 256 * 15);
            assert_eq!(bits_of(&[4096; 256], shaping), 8 << 20);
        }
    }
}
