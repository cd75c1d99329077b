//! Finding arrays of numbers from a sample of their bytes.
//!
//! Most data is no such array, so a small test comes first: do byte values depend on their position modulo 8 at all?
//! Only then is each layout priced on a larger sample.

use super::estimate::{Estimate, estimate};
use super::{Element, Level, Settings};
use crate::code::Counts;
use crate::format::planes::Layout;
use crate::kernel::Backend;
use crate::kernel::planes::{Filter, MAX_WIDTH};

/// Samples are stretches of this many bytes, spread evenly; a whole number of elements of any width.
const STRETCH: usize = 32;
type Stretch = [u8; STRETCH];

const TEST_STRETCHES: usize = 32;
const PRICING_STRETCHES: usize = 192;

/// In shorter data the extra tables eat the gain.
const MIN_LEN: usize = STRETCH * TEST_STRETCHES;

/// How far chi-squared has to exceed what chance gives. For 1,024 bytes this is a gain of about 0.07 bits in each.
const MIN_EXCESS: i32 = 140;

/// Wider elements have to save one part in this many, since a sample is only a sample and planes take time.
const MIN_SAVING: u64 = 32;

/// [`Level::Best`] goes on to measure, so any hope will do.
const BEST_MIN_SAVING: u64 = 1024;

/// The layout that `element` names, for data that begins `position` bytes into an array.
pub(super) fn named_layout(element: Element, position: u64) -> Option<Layout> {
    let (width, filter) = match element {
        Element::Auto | Element::Byte => return None,
        Element::Int16 | Element::F16 => (2, Filter::None),
        Element::Int32 => (4, Filter::None),
        Element::Int64 | Element::F64 => (8, Filter::None),
        Element::Bf16 => (2, Filter::Rotation),
        Element::F32 => (4, Filter::Rotation),
    };
    Some(Layout { width, lead: position.wrapping_neg() as usize % width, filter })
}

pub(super) fn detect_layout(Settings { backend, level, .. }: Settings, data: &[u8]) -> Option<Layout> {
    let pricing = Pricing { backend, data };
    let is_promising = || {
        backend.vectorize(
            #[inline(always)]
            || depends_on_position(data),
        )
    };
    match level {
        Level::Default if data.len() >= MIN_LEN && is_promising() => pricing.cheapest_layout(MIN_SAVING),
        Level::Best if data.len() >= MIN_LEN => pricing.cheapest_layout(BEST_MIN_SAVING),
        _ => None,
    }
}

#[inline(always)]
fn sample(data: &[u8], count: usize) -> impl ExactSizeIterator<Item = &Stretch> {
    let stretches = data.as_chunks().0;
    // An odd step does not fall in with rows whose length is a power of two.
    stretches.iter().step_by(((stretches.len() / count).max(1) - 1) | 1).take(count)
}

/// Nearly Pearson's chi-squared test of byte value against position.
#[inline(always)]
fn depends_on_position(data: &[u8]) -> bool {
    let mut counts = [[0u8; 256]; MAX_WIDTH];
    for stretch in sample(data, TEST_STRETCHES) {
        for (index, &byte) in stretch.iter().enumerate() {
            counts[index % MAX_WIDTH][usize::from(byte)] += 1;
        }
    }
    let mut excess = 0;
    for symbol in 0..256 {
        let mut total = 0;
        let mut squares = 0;
        for counts in &counts {
            total += i32::from(counts[symbol]);
            squares += i32::from(counts[symbol]).pow(2);
        }
        // By chance alone this is zero on average. Pearson divides it by the total; a shift is close, and vectorises.
        let unevenness = MAX_WIDTH as i32 * squares - total * total - (MAX_WIDTH as i32 - 1) * total;
        excess += (16 * unevenness) >> (total | 1).ilog2();
    }
    excess > 16 * MIN_EXCESS
}

struct Pricing<'a> {
    backend: Backend,
    data: &'a [u8],
}

impl Pricing<'_> {
    fn cheapest_layout(&self, min_saving: u64) -> Option<Layout> {
        let mut counts = [[0; 256]; MAX_WIDTH];
        for stretch in sample(self.data, PRICING_STRETCHES) {
            for (index, &byte) in stretch.iter().enumerate() {
                counts[index % MAX_WIDTH][usize::from(byte)] += 1;
            }
        }
        // Each plane's price, for widths 1, 2, 4 and 8. Halving the width adds each plane to its twin.
        let mut prices = [[0; MAX_WIDTH]; 4];
        for (log_width, prices) in prices.iter_mut().enumerate().rev() {
            let (planes, twins) = counts.split_at_mut(1 << log_width);
            for (plane, twin) in planes.iter_mut().zip(&*twins) {
                plane.iter_mut().zip(twin).for_each(|(count, more)| *count += more);
            }
            planes.iter().zip(prices).for_each(|(plane, price)| *price = self.price(plane, 1 << log_width));
        }
        let total = |log_width: usize| prices[log_width].iter().sum::<u64>();
        let pays = |wider, narrower| total(wider) + total(narrower) / min_saving < total(narrower);
        let log_width = (1..4).fold(0, |best, wider| if pays(wider, best) { wider } else { best });
        (log_width > 0).then(|| self.with_best_rotation(&prices[log_width][..1 << log_width]))
    }

    /// An exponent makes for a cheap plane, so only the cheaper half of the planes is tried as the top byte.
    fn with_best_rotation(&self, prices: &[u64]) -> Layout {
        let width = prices.len();
        let mut best = (0, Layout { width, lead: 0, filter: Filter::None });
        let is_cheap = |&top: &usize| prices.iter().filter(|&&other| other < prices[top]).count() < width / 2;
        // Eight-byte floats have 11-bit exponents, which no rotation fits into a plane.
        for top in (0..width).filter(is_cheap).filter(|_| width < MAX_WIDTH) {
            let below = (top + width - 1) % width;
            let saving = (prices[below] + prices[top]).saturating_sub(self.rotated_price(width, below));
            if saving > best.0 {
                best = (saving, Layout { width, lead: (top + 1) % width, filter: Filter::Rotation });
            }
        }
        best.1
    }

    /// The price of the planes at `below` and the next position, after rotation.
    fn rotated_price(&self, width: usize, below: usize) -> u64 {
        let mut counts = [[0; 256]; 2];
        for stretch in sample(self.data, PRICING_STRETCHES) {
            for index in (below..STRETCH).step_by(width) {
                // A pair that wraps round is no real one, but keeps the sample the same as without rotation.
                let [low, high] =
                    u16::from_le_bytes([stretch[index], stretch[(index + 1) % STRETCH]]).rotate_left(1).to_le_bytes();
                counts[0][usize::from(low)] += 1;
                counts[1][usize::from(high)] += 1;
            }
        }
        self.price(&counts[0], width) + self.price(&counts[1], width)
    }

    /// The bits that one of `width` planes of all the data would take, judging by the counts of its sample.
    fn price(&self, counts: &Counts, width: usize) -> u64 {
        let Estimate { bits, symbols, .. } = self.backend.vectorize(
            #[inline(always)]
            || estimate(counts),
        );
        let len = self.data.len() as u64;
        let sampled = (sample(self.data, PRICING_STRETCHES).len() * STRETCH) as u64;
        // A sample understates entropy by about 0.72 bits for each symbol in it (Miller and Madow).
        let unseen = u64::from(symbols - 1) * 3 / 4 * (len - sampled) / sampled;
        let table = 4 * u64::from(symbols) + 64;
        (u64::from(bits) * len / sampled + unseen + table).min(8 * len / width as u64)
    }
}
