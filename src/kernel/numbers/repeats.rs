//! How often the numbers in a random sample of a column come again, which tells how many distinct values it has.

use super::Column;
use crate::kernel::Workspace;

/// The counters have 16 bits, and a hash has as many for a slot.
const MAX_SIZE: usize = 1 << 14;

#[derive(Clone, Copy)]
pub(crate) struct Repeats {
    pub(crate) sampled: u64,
    /// How many values were seen at least once, twice and three times.
    pub(crate) at_least: [u64; 3],
    /// How often a number's upper neighbour had been seen once or twice before.
    pub(crate) neighbours: u64,
}

impl Repeats {
    /// Draws about `size` numbers, none twice, and with a table of at most half the column's length. A number's upper
    /// neighbour is `unit` above it; with a `unit` of 0, neighbours are not counted.
    pub(crate) fn new(work: &mut Workspace<'_>, column: Column<'_>, size: usize, unit: u64) -> Self {
        let size = size.min(column.count * column.number.width() / 32 + 32).min(column.count / 2).min(MAX_SIZE);
        let (table, work) = work.lend(size_of::<u32>() * (2 * size).next_power_of_two());
        table.fill(0);
        // A slot has bits of a value's hash, above two that count it up to 3. A newcomer takes the slot over.
        let slots = table.as_chunks_mut::<4>().0;
        let last_slot = slots.len() - 1;
        let find = move |slots: &[[u8; 4]], number: u64| {
            let hash = (number ^ number >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let slot = (hash >> 48) as usize & last_slot;
            let tag = (hash >> 24) as u32 & !3;
            let difference = u32::from_ne_bytes(slots[slot]) ^ tag;
            (slot, tag, std::hint::select_unpredictable(difference < 4, difference, 0))
        };
        let places = 1usize << (column.count | 1).ilog2();
        let half_bits = places.ilog2().div_ceil(2);
        let step = ((column.count as u64) << 32) / places as u64;
        work.backend.scalar(
            #[inline(always)]
            move || {
                // Four counters of 16 bits, for the numbers that had been seen 0, 1, 2 and more times.
                let mut by_times = 0u64;
                let mut neighbours = 0;
                for draw in 0..size {
                    // Each of these steps visits each of a power of two of places once.
                    let mixed = draw.wrapping_mul(0x9E37_79B9) & (places - 1);
                    let place = (mixed ^ mixed >> half_bits).wrapping_mul(0x2C1B_3C6D) & (places - 1);
                    // A place stands for one number or two. Always taking the first could leave out every other one.
                    let takes_last = draw % 2;
                    let number = column.get((((place + takes_last) as u64 * step) >> 32) as usize - takes_last);
                    let (slot, tag, times) = find(slots, number);
                    slots[slot] = (tag | (times + 1).min(3)).to_ne_bytes();
                    by_times += 1 << (16 * times);
                    if unit != 0 {
                        neighbours += u64::from(matches!(find(slots, number.wrapping_add(unit)).2, 1 | 2));
                    }
                }
                Self { sampled: size as u64, at_least: [0, 16, 32].map(|shift| by_times >> shift & 0xFFFF), neighbours }
            },
        )
    }
}
