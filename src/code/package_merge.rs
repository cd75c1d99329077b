//! Optimal lengths within the limit, by the package-merge algorithm of Larmore and Hirschberg (1990).
//!
//! Every symbol starts at the longest length, which leaves code space to spare. Promoting a symbol to length `n`
//! from `n + 1` gains its count in bits and uses `CODE_SPACE >> (n + 1)` of that space. The task is to buy the
//! promotions that gain most and use the space up exactly. All prices are powers of two, so it is enough to go from
//! cheap to dear, pairing the best offers of one price into packages that compete with the offers of the next.

use super::ranking::Weight;
use super::{ByLength, CODE_SPACE, MAX_LENGTH};

/// A list of offers never outgrows 256 promotions plus 255 packages.
const MAX_OFFERS: usize = 512;

#[derive(Clone, Copy)]
pub(super) enum Grouping {
    None,
    /// Codewords of 11, 10, 9 and 8 bits come in multiples of 16, 8, 4 and 2, so that each seven-bit prefix holds
    /// one length. The lists are shorter too, which makes this the quicker of the two.
    Aligned,
}

impl Grouping {
    /// How many symbols are promoted to `length` together.
    fn group_size(self, length: usize) -> usize {
        match self {
            Self::None => 1,
            Self::Aligned => 1 << length.saturating_sub(6),
        }
    }

    fn price(self, length: usize) -> usize {
        (CODE_SPACE as usize >> (length + 1)) * self.group_size(length)
    }
}

/// How many codewords of each length the best code for `weights` (two or more, heaviest first) has.
pub(super) fn per_length<W: Weight>(weights: &[W], grouping: Grouping) -> ByLength<u16> {
    // The heaviest symbols, too few to fill a group, have to be promoted whatever it gains.
    let forced = |length| weights.len() & (grouping.group_size(length) - 1);
    let forced_space: usize = (1..MAX_LENGTH).map(|n| forced(n) * (CODE_SPACE as usize >> (n + 1))).sum();
    let budget = CODE_SPACE as usize - weights.len() - forced_space;

    // Gains of the offers at the current price, best first, and how many of the first so many were carried up.
    let mut offers = [W::ZERO; MAX_OFFERS];
    let mut offer_count = 0;
    let mut carried_among = [[0; MAX_OFFERS]; MAX_LENGTH];
    let mut promotions = offers;
    let mut carried = offers;
    let mut last_price = grouping.price(MAX_LENGTH - 1);
    for length in (1..MAX_LENGTH).rev() {
        let price = grouping.price(length);
        let affordable = budget / price;
        let carried_count = if price == last_price {
            sum_groups::<W, 1>(&offers[..offer_count], &mut carried)
        } else {
            // What the budget holds of the last price cannot be spent on dearer offers, so it buys the best one.
            sum_groups::<W, 2>(&offers[usize::from(budget & last_price != 0)..offer_count], &mut carried)
        };
        let promotion_count = match (&weights[forced(length)..], grouping.group_size(length)) {
            (gains, 1) => sum_groups::<W, 1>(&gains[..gains.len().min(affordable)], &mut promotions),
            (gains, 2) => sum_groups::<W, 2>(gains, &mut promotions),
            (gains, 4) => sum_groups::<W, 4>(gains, &mut promotions),
            (gains, 8) => sum_groups::<W, 8>(gains, &mut promotions),
            (gains, _) => sum_groups::<W, 16>(gains, &mut promotions),
        };
        offer_count = affordable.min(promotion_count + carried_count);
        merge(&promotions, &carried, &mut offers[..offer_count], &mut carried_among[length]);
        last_price = price;
    }

    // Spend the budget on the dearest offers, and unpack the packages among them.
    let mut per_length = [0; 16];
    let mut bought = budget / last_price;
    let mut shorter = 0;
    for length in 1..MAX_LENGTH {
        let groups = bought - usize::from(carried_among[length][bought]);
        let promoted = forced(length) + groups * grouping.group_size(length);
        per_length[length] = (promoted - shorter) as u16;
        shorter = promoted;
        bought -= groups;
        if length + 1 < MAX_LENGTH && grouping.price(length + 1) != grouping.price(length) {
            bought = 2 * bought + usize::from(budget & grouping.price(length + 1) != 0);
        }
    }
    per_length[MAX_LENGTH] = (weights.len() - shorter) as u16;
    per_length
}

/// Writes the sum of each whole group, then a zero to end the list. Returns the number of groups.
#[inline(always)]
fn sum_groups<W: Weight, const SIZE: usize>(gains: &[W], sums: &mut [W; MAX_OFFERS]) -> usize {
    let groups = gains.as_chunks::<SIZE>().0;
    for (sum, group) in sums.iter_mut().zip(groups) {
        *sum = group.iter().copied().fold(W::ZERO, W::add);
    }
    sums[groups.len()] = W::ZERO;
    groups.len()
}

/// Fills `offers` with the best of two zero-terminated lists.
#[inline(always)]
fn merge<W: Weight>(
    promotions: &[W; MAX_OFFERS],
    carried: &[W; MAX_OFFERS],
    offers: &mut [W],
    carried_among: &mut [u8; MAX_OFFERS],
) {
    let mut promotions_taken = 0;
    let mut carried_taken = 0;
    for (offer, tally) in offers.iter_mut().zip(&mut carried_among[1..]) {
        let promotion = promotions[promotions_taken % MAX_OFFERS];
        let package = carried[carried_taken % MAX_OFFERS];
        *offer = promotion.max(package);
        promotions_taken += usize::from(promotion > package);
        carried_taken += usize::from(promotion <= package);
        *tally = carried_taken as u8;
    }
}
