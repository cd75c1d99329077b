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

/// The code space that a promotion to `length` uses.
fn price(length: usize) -> usize {
    CODE_SPACE as usize >> (length + 1)
}

/// How many codewords of each length the best code for `weights` (two or more, heaviest first) has.
pub(super) fn per_length<W: Weight>(weights: &[W]) -> ByLength<u16> {
    let budget = CODE_SPACE as usize - weights.len();
    // What the budget holds of one price cannot be spent on dearer offers, so it buys the best one there.
    let bought_alone = |length| usize::from(budget & price(length) != 0);

    // Gains of the offers at the current price, best first, and how many of the first so many were carried up.
    let mut offers = [W::ZERO; MAX_OFFERS];
    let mut offer_count = 0;
    let mut carried_among = [[0; MAX_OFFERS]; MAX_LENGTH];
    let mut promotions = offers;
    promotions[..weights.len()].copy_from_slice(weights);
    let mut carried = offers;
    for length in (1..MAX_LENGTH).rev() {
        let pairs = offers[bought_alone(length + 1)..offer_count].as_chunks().0;
        carried.iter_mut().zip(pairs).for_each(|(package, &[first, second])| *package = first + second);
        carried[pairs.len()] = W::ZERO;
        offer_count = (budget / price(length)).min(weights.len() + pairs.len());
        merge(&promotions, &carried, &mut offers[..offer_count], &mut carried_among[length]);
    }

    // Spend the budget on the dearest offers, and unpack the packages among them.
    let mut per_length = [0; 16];
    let mut bought = budget / price(1);
    let mut shorter = 0;
    for length in 1..MAX_LENGTH {
        let packages = usize::from(carried_among[length][bought]);
        let promoted = bought - packages;
        per_length[length] = (promoted - shorter) as u16;
        shorter = promoted;
        bought = 2 * packages + bought_alone(length + 1);
    }
    per_length[MAX_LENGTH] = (weights.len() - shorter) as u16;
    per_length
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
