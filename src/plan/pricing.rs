//! What data would cost in a layout, judging by a sample that goes through the same split.

use super::estimate::estimate;
use super::layout::Layout;
use super::{Settings, census, sparse};
use crate::kernel::Workspace;
use crate::kernel::planes::{Filter, MAX_WIDTH};

/// Stretches begin and end at multiples of this, so that an element of any width keeps its phase.
const GRAIN: usize = 24;

/// A sample is stretches of this many bytes. Their first grains give a predictor its history, and their last one
/// completes an element, so only those between count.
const STRETCH: usize = 12 * GRAIN;
const COUNTED: std::ops::Range<usize> = 3 * GRAIN..11 * GRAIN;

/// The data as it is.
pub(super) const BYTES: Layout = Layout { width: 1, lead: 0, filter: Filter::None };

#[derive(Clone, Copy)]
pub(super) struct Price {
    pub(super) layout: Layout,
    /// In bits, for all the data.
    pub(super) total: u64,
    pub(super) by_plane: [u64; MAX_WIDTH],
}

pub(super) struct Pricing<'a> {
    settings: Settings,
    data_len: usize,
    pub(super) sample: &'a [u8],
    work: Workspace<'a>,
}

impl<'a> Pricing<'a> {
    /// Takes so many `stretches` of `data`, or all of it if that is little more.
    pub(super) fn new(work: &'a mut Workspace<'_>, settings: Settings, data: &'a [u8], stretches: usize) -> Self {
        let share = data.len() / stretches / GRAIN * GRAIN;
        if share <= STRETCH {
            return Self { settings, data_len: data.len(), sample: data, work: work.lend(0).1 };
        }
        let (sample, work) = work.lend(stretches * STRETCH);
        for (index, stretch) in sample.as_chunks_mut::<STRETCH>().0.iter_mut().enumerate() {
            let start = index * share + GRAIN * census::scattered(index, (share - STRETCH) / GRAIN + 1);
            stretch.copy_from_slice(&data[start..][..STRETCH]);
        }
        Self { settings, data_len: data.len(), sample, work }
    }

    pub(super) fn price(&mut self, layout: Layout) -> Price {
        let Self { settings, data_len, sample, .. } = *self;
        let mut by_plane = [0; MAX_WIDTH];
        let price_of = |plane| plane_price(settings, plane, layout.width, sample.len() < data_len, data_len);
        if layout == BYTES {
            by_plane[0] = price_of(sample);
        } else {
            let (planes, _) = layout.split(&mut self.work, sample);
            by_plane.iter_mut().zip(planes).for_each(|(price, plane)| *price = price_of(plane));
        }
        Price { layout, total: by_plane.iter().sum(), by_plane }
    }
}

/// The bits that one of the `width` planes of `data_len` bytes would take.
fn plane_price(settings: Settings, plane: &[u8], width: usize, is_stretches: bool, data_len: usize) -> u64 {
    // Several tables, so that a run of one byte value is not one long chain of stores and loads.
    let mut tables = [[0u16; 256]; 4];
    let mut count = |bytes: &[u8]| {
        let (fours, rest) = bytes.as_chunks::<4>();
        for four in fours {
            tables.iter_mut().zip(four).for_each(|(table, &byte)| table[usize::from(byte)] += 1);
        }
        rest.iter().for_each(|&byte| tables[0][usize::from(byte)] += 1);
    };
    let mut counted = plane.len() as u64;
    if is_stretches {
        let stretches = plane.chunks(STRETCH / width);
        let part = COUNTED.start / width..COUNTED.end / width;
        counted = (stretches.len() * part.len()) as u64;
        stretches.for_each(|stretch| count(&stretch[part.clone()]));
    } else {
        count(plane);
    }
    let (estimate, seen_once) = settings.backend.vectorize(
        #[inline(always)]
        || {
            let mut counts = [0; 256];
            for (symbol, count) in counts.iter_mut().enumerate() {
                *count = tables.iter().map(|table| table[symbol]).sum::<u16>().into();
            }
            (estimate(&counts), counts.iter().map(|&count| u32::from(count == 1)).sum::<u32>())
        },
    );
    let len = ((data_len / width) as u64).max(counted);
    let bits = if sparse::is_open_to(settings, len as usize) { estimate.sparse_bits() } else { estimate.bits };
    // A sample understates entropy by about 0.72 bits for each symbol (Miller and Madow), and it has missed about as many
    // symbols as it has seen just once.
    let unseen = u64::from(estimate.symbols - 1 + seen_once) * 3 / 4 * (len - counted) / counted;
    let table = 4 * u64::from(estimate.symbols) + 48;
    (u64::from(bits) * len / counted + unseen + table).min(8 * len + 8)
}
