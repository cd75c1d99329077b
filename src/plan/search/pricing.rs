//! What numbers would take in planes, judging by a sample. Prices are in bits, for all of the data.

use crate::code::Counts;
use crate::format::Kind;
use crate::format::arrays::heads::{Extent, PlanesHead};
use crate::kernel::Workspace;
use crate::kernel::numbers::MAX_WIDTH;
use crate::kernel::numbers::planes::{Filter, Scheme};
use crate::kernel::numbers::sample::Sampler;
use crate::plan::estimate::{estimate, scalar_log2};
use crate::plan::sample::{Numbers, hash};
use crate::plan::{Settings, census, divisor, sparse};

/// A rough price has this many parts to a bit, until it is scaled up.
const PARTS: u64 = 4;

pub(super) struct Pricing {
    settings: Settings,
    pub(super) sampler: Sampler,
}

impl Pricing {
    pub(super) fn new(settings: Settings) -> Self {
        Self { settings, sampler: Sampler::new(settings.backend) }
    }

    fn has_divisors(&self) -> bool {
        self.settings.version.has(Kind::Numbers)
    }

    /// A quick guess for differences, from how many bits each has. It suits any numbers that cluster around zero.
    pub(super) fn rough(&mut self, numbers: &Numbers<'_>, lags: [u32; 2], size: usize) -> u64 {
        let backend = self.settings.backend;
        let scheme = scheme(numbers, Filter::Differences(lags));
        let (mut counted, mut non_zero, mut bits, mut divisor) = (0, 0, 0, u64::from(!self.has_divisors()));
        let mut seen = 0u64;
        numbers.sample(&mut self.sampler, &scheme, size, &mut |zigzags| {
            seen = zigzags.iter().fold(seen, |seen, zigzag| seen | zigzag);
            let (leading_zeros, zeros) = backend.scalar(
                #[inline(always)]
                || {
                    let leading_zeros = zigzags.iter().map(|zigzag| zigzag.leading_zeros());
                    leading_zeros.fold((0, 0), |(sum, zeros), more| (sum + more, zeros + more / u64::BITS))
                },
            );
            counted += zigzags.len() as u64;
            non_zero += zigzags.len() as u64 - u64::from(zeros);
            bits += 64 * zigzags.len() as u64 - u64::from(leading_zeros);
            divisor = divisor::common_to(divisor, zigzags);
            true
        });
        // One difference alone would be its own divisor.
        let divided = non_zero.saturating_sub(1) * u64::from(divisor.max(1).ilog2());
        // A sign that is always plus is free.
        let divided = divided + if seen.is_multiple_of(2) { non_zero } else { 0 };
        // Saying how many bits a number has takes two more, but its first is known. Zeros are cheap, though not free.
        let parts = PARTS * bits.saturating_sub(divided) + 5 * non_zero + 2 * non_zero.min(counted - non_zero);
        // A lowest byte that never changes is likelier the highest of another number, which will change some time.
        let parts = parts + non_zero * u64::from(divisor.max(1).trailing_zeros() / 8) * PARTS / 2;
        parts * numbers.column.count as u64 / (PARTS * counted.max(1))
    }

    /// A quick guess for numbers that come again and again, in no order.
    pub(super) fn rough_repeats(&mut self, numbers: &Numbers<'_>, size: usize) -> u64 {
        const TABLE_BITS: u32 = 8;
        let mut table = [0; 1 << TABLE_BITS];
        let (mut counted, mut new) = (0, 0);
        numbers.sample(&mut self.sampler, &Scheme::simple(numbers.width(), Filter::None), size, &mut |numbers| {
            let is_new = |&number: &u64| {
                let hash = hash(number, TABLE_BITS + 15);
                // The tag is odd, so that it matches no empty place.
                let tag = hash as u16 | 1;
                u64::from(std::mem::replace(&mut table[hash >> 15], tag) != tag)
            };
            new += numbers.iter().map(is_new).sum::<u64>();
            counted += numbers.len() as u64;
            true
        });
        let index_parts = u64::from(scalar_log2(new as u32)) * PARTS / 256;
        let parts = new * PARTS * (8 * numbers.width() as u64 + 1) + (counted - new) * index_parts;
        parts * numbers.column.count as u64 / (PARTS * counted.max(1))
    }

    /// From the counts of each plane's bytes.
    pub(super) fn exact(&mut self, numbers: &Numbers<'_>, filter: Filter, size: usize) -> u64 {
        let width = numbers.width();
        let mut scheme = scheme(numbers, filter);
        if self.has_divisors() {
            scheme.divisor = divisor::of(&mut self.sampler, numbers, &scheme, size);
        }
        let mut tables = [[0u16; 256]; MAX_WIDTH];
        let mut counted = 0;
        numbers.sample(&mut self.sampler, &scheme, size, &mut |numbers| {
            count_pairs_of_planes(numbers, &mut tables[..width.next_multiple_of(2)], filter == Filter::Rotation);
            counted += numbers.len();
            true
        });
        let plane = |table: &[u16; 256]| match table.contains(&(counted as u16)) {
            true => 16,
            false => plane(self.settings, &table.map(u32::from), counted, numbers.column.count),
        };
        tables[..width].iter().map(plane).sum::<u64>() + 8 * (scheme.seed_count() * width) as u64
    }
}

fn scheme(numbers: &Numbers<'_>, filter: Filter) -> Scheme {
    let extent = Extent { width: numbers.width(), count: numbers.column.count };
    PlanesHead::new(extent, filter, 1).map_or(Scheme::simple(extent.width, filter), PlanesHead::scheme)
}

/// Two at a time keep a run of one value from being a single chain of stores and loads.
fn count_pairs_of_planes(numbers: &[u64], tables: &mut [[u16; 256]], is_rotated: bool) {
    let seen = numbers.iter().fold(0, |seen, number| seen | number);
    let last = tables.len() / 2 - 1;
    for (index, [low, high]) in tables.as_chunks_mut().0.iter_mut().enumerate() {
        let pairs = numbers.iter().map(|number| (number >> (16 * index)) as u16);
        let pairs =
            pairs.map(|pair| pair.rotate_left((is_rotated && index == last).into()).to_le_bytes().map(usize::from));
        match ((seen >> (16 * index)) as u16, is_rotated) {
            (0, _) => [low, high].into_iter().for_each(|table| table[0] += numbers.len() as u16),
            (..256, false) => {
                high[0] += numbers.len() as u16;
                pairs.for_each(|pair| low[pair[0]] += 1);
            }
            _ => pairs.for_each(|pair| (low[pair[0]], high[pair[1]]) = (low[pair[0]] + 1, high[pair[1]] + 1)),
        }
    }
}

/// What `data` takes as plain bytes.
pub(in crate::plan) fn bytes(work: &mut Workspace<'_>, settings: Settings, data: &[u8], size: usize) -> u64 {
    let (sample, _) = census::sample(work, data, (data.len() / size).max(1));
    plane(settings, &settings.backend.count(sample), sample.len(), data.len())
}

/// What `len` bytes take, of which so many were `counted`.
fn plane(settings: Settings, counts: &Counts, counted: usize, len: usize) -> u64 {
    let (estimate, seen_once, pairs) = settings.backend.vectorize(
        #[inline(always)]
        || {
            let seen_once = counts.iter().map(|&count| u32::from(count == 1)).sum::<u32>();
            (estimate(counts), seen_once, counts.iter().map(|&count| count * count.saturating_sub(1)).sum::<u32>())
        },
    );
    let bits = if sparse::is_open_to(settings, len) { estimate.sparse_bits() } else { estimate.bits };
    let (counted, len) = (counted as u64, len as u64);
    // A sample understates entropy by about 0.72 bits for each symbol (Miller and Madow), and it has missed about as many
    // symbols as it has seen just once.
    let unseen = u64::from(estimate.symbols - 1 + seen_once) * 3 / 4 * len.saturating_sub(counted) / counted;
    // That is too little for a small sample of noise, which the chance of two bytes being equal shows better.
    let by_pairs = scalar_log2((counted * (counted - 1)) as u32).saturating_sub(scalar_log2(pairs + 1));
    let table = 4 * u64::from(estimate.symbols) + 48;
    ((u64::from(bits) * len / counted + unseen).max(u64::from(by_pairs) * len / 256) + table).min(8 * len + 8)
}
