//! Dictionary coding: a column becomes the sorted list of its distinct values, and each number's index in that list.
//!
//! A hash table gives each value an *id* in the order in which they turn up. A radix sort then gives each id its
//! *rank*, which takes its place. The list is rotated to begin after the widest gap between values, as signed numbers
//! would.

use super::{Column, instance};
use crate::kernel::steps::padded;
use crate::kernel::{Backend, Workspace};

/// How many bytes an index among `count` values has.
pub(crate) fn index_width(count: usize) -> usize {
    if count <= 256 { 1 } else { 2 }
}

/// A column's distinct values, and each number's index among them, both as little-endian elements.
pub(crate) struct Dictionary<'a> {
    pub(crate) count: usize,
    pub(crate) indices: &'a [u8],
    pub(crate) values: &'a [u8],
}

impl<'a> Dictionary<'a> {
    /// Also returns what is left of `work`. The column must not be empty, and `most` has to be under 65,536. Fails if
    /// there are over `most` values, or if they collide too often in the hash table.
    pub(crate) fn new(work: &'a mut Workspace<'_>, column: Column<'_>, most: usize) -> Option<(Self, Workspace<'a>)> {
        debug_assert!(column.count > 0 && most < 1 << 16);
        let backend = work.backend;
        let width = column.number.width();
        // Four slots for each value, or down to two if the table would take more memory than the column.
        let slot_count = (4 * most)
            .next_power_of_two()
            .min((column.count * width * 3 / 8).next_power_of_two().max(2 * most.next_power_of_two()))
            .min(1 << 16);
        let indices_len = 2 * column.count;
        // The last value is listed with eight bytes.
        let [listed_len, values_len] = [most * width + 8, 8 * most];
        let mut count = None;
        let (parts, work) =
            work.lend_filled(indices_len + listed_len + values_len + 2 * slot_count.max(2 * most), |room| {
                let (indices, room) = room.split_at_mut(indices_len);
                let (listed, room) = room.split_at_mut(listed_len);
                let (values, table) = room.split_at_mut(values_len);
                let (values, slots) = (values.as_chunks_mut().0, table.as_chunks_mut().0);
                count =
                    instance!(assign_ids, width)(column, indices.as_chunks_mut().0, values, &mut slots[..slot_count]);
                let Some(count) = count else { return 0 };
                let values = &mut values[..count];
                if column.number.is_big_endian {
                    values
                        .iter_mut()
                        .for_each(|value| *value = (u64::from_be_bytes(*value) >> column.spare_bits()).to_le_bytes());
                }
                let (order, ranks) = slots[..2 * count].split_at_mut(count);
                sort(width, values, order, ranks);
                for (rank, &id) in order.iter().enumerate() {
                    listed[width * rank..][..8].copy_from_slice(&values[from_id(id)]);
                }
                renumber(backend, ranks, indices);
                indices_len + count * width
            });
        let count = count?;
        let (indices, values) = parts.split_at(indices_len);
        Some((Self { count, indices: &indices[..column.count * index_width(count)], values }, work))
    }
}

/// So few values are sorted by insertion, which is quicker than counting for a radix sort.
const MAX_INSERTED: usize = 48;

/// A little-endian 16-bit number.
type Id = [u8; 2];

fn to_id(number: usize) -> Id {
    (number as u16).to_le_bytes()
}

fn from_id(id: Id) -> usize {
    u16::from_le_bytes(id).into()
}

/// Gives each number its value's id, and lists the `values` in the column's byte order. Returns how many there are,
/// unless they do not fit.
fn assign_ids<const WIDTH: usize>(
    column: Column<'_>,
    ids: &mut [Id],
    values: &mut [[u8; 8]],
    slots: &mut [Id],
) -> Option<usize> {
    const FREE: Id = [0xFF; 2];
    slots.fill(FREE);
    let last_slot = slots.len().checked_sub(1)?;
    // Values that were made to collide must not take quadratic time.
    let mut probes_left = 4 * ids.len();
    let mut count = 0;
    for (id, number) in ids.iter_mut().zip(column.bytes.windows(WIDTH).step_by(column.stride)) {
        let value: [u8; 8] = padded(number);
        let word = u64::from_le_bytes(value);
        // Neighbouring 16-bit numbers share cache lines, and with a slot for each they never collide.
        let mut slot = if WIDTH == 2 && last_slot == 0xFFFF {
            word
        } else {
            (word ^ word >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 48
        } as usize;
        *id = loop {
            let found = &mut slots[slot & last_slot];
            match values.get(from_id(*found)) {
                Some(&known) if known == value => break *found,
                Some(_) => probes_left = probes_left.checked_sub(1)?,
                None => {
                    *values.get_mut(count)? = value;
                    *found = to_id(count);
                    count += 1;
                    break *found;
                }
            }
            slot += 1;
        };
    }
    Some(count)
}

/// Gives each of the `values` its rank. They rise from the end of their widest gap on and wrap around, which suits
/// numbers with and without a sign alike. `order` gets their ids by rank.
fn sort(width: usize, values: &[[u8; 8]], order: &mut [Id], ranks: &mut [Id]) {
    let value = |id: Id| u64::from_le_bytes(values[from_id(id)]);
    let varying = values.iter().fold(0, |bits, &other| bits | u64::from_le_bytes(other) ^ value(to_id(0)));
    order.iter_mut().enumerate().for_each(|(number, id)| *id = to_id(number));
    if values.len() <= MAX_INSERTED {
        for next in 1..order.len() {
            let place = order[..next].partition_point(|&id| value(id) < value(order[next]));
            order[place..=next].rotate_right(1);
        }
    } else {
        for place in (0..width).filter(|&place| varying.to_le_bytes()[place] != 0) {
            let mut starts = [0u32; 256];
            values.iter().for_each(|value| starts[usize::from(value[place % 8])] += 1);
            starts.iter_mut().fold(0, |before, start| before + std::mem::replace(start, before));
            for &id in &*order {
                let start = &mut starts[usize::from(values[from_id(id)][place % 8])];
                ranks[*start as usize] = id;
                *start += 1;
            }
            order.copy_from_slice(ranks);
        }
    }
    let mut earlier = value(order[order.len() - 1]);
    let (mut widest, mut first) = (0, 0);
    for (place, &id) in order.iter().enumerate() {
        let gap = value(id).wrapping_sub(std::mem::replace(&mut earlier, value(id))) << (64 - 8 * width);
        if gap >= widest {
            (widest, first) = (gap, place);
        }
    }
    order.rotate_left(first);
    order.iter().enumerate().for_each(|(rank, &id)| ranks[from_id(id)] = to_id(rank));
}

/// Replaces the ids in `indices` with their `ranks`, in as many bytes as those need.
fn renumber(backend: Backend, ranks: &[Id], indices: &mut [u8]) {
    if index_width(ranks.len()) == 2 {
        // A vector's worth at a time, or the compiler would not unroll it.
        for ids in indices.as_chunks_mut().0.chunks_mut(8) {
            ids.iter_mut().for_each(|id| *id = ranks[from_id(*id)]);
        }
        return;
    }
    const STRIP: usize = 1024;
    let mut table = [0; 256];
    table.iter_mut().zip(ranks).for_each(|(entry, &[rank, _])| *entry = rank);
    let mut ids = [0; STRIP];
    let count = indices.len() / 2;
    for start in (0..count).step_by(STRIP) {
        let ids = &mut ids[..STRIP.min(count - start)];
        ids.iter_mut().zip(indices[2 * start..].as_chunks().0).for_each(|(low, &id)| *low = from_id(id) as u8);
        backend.translate(&table, 0..ranks.len().next_power_of_two(), ids, &mut indices[start..]);
    }
}

/// Fills `elements` from `values`, in place: the indices have to lie at the end of `elements`, and be no wider than the
/// elements. Fails with the first index that has no value.
pub(crate) fn look_up(width: usize, values: &[u8], elements: &mut [u8]) -> Result<(), usize> {
    instance!(look_up_as, width)(values, elements)
}

fn look_up_as<const WIDTH: usize>(values: &[u8], elements: &mut [u8]) -> Result<(), usize> {
    const BATCH: usize = 512;
    let values = values.as_chunks::<WIDTH>().0;
    let index_width = index_width(values.len());
    let count = elements.len() / WIDTH;
    let mut indices = [0; BATCH];
    // A batch of elements never reaches the indices of the next.
    for start in (0..count).step_by(BATCH) {
        let waiting = &elements[elements.len() - (count - start) * index_width..];
        match index_width {
            1 => indices.iter_mut().zip(waiting).for_each(|(index, &byte)| *index = byte.into()),
            _ => indices.iter_mut().zip(waiting.as_chunks().0).for_each(|(index, &id)| *index = u16::from_le_bytes(id)),
        }
        for (element, &index) in elements.as_chunks_mut().0[start..].iter_mut().zip(&indices) {
            *element = *values.get(usize::from(index)).ok_or(usize::from(index))?;
        }
    }
    Ok(())
}
