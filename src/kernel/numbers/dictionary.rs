//! Dictionary coding: a column becomes the sorted list of its distinct values, and each number's index in that list.
//!
//! A hash table gives each value an *id* in the order in which they turn up. A radix sort then gives each id its *rank*,
//! which takes its place. The list is rotated to begin after the widest gap between values, as signed numbers would.

use super::{Column, instance};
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
    /// Also returns what is left of `work`. The column must not be empty, and `most` has to be under 65,536. Fails if there
    /// are over `most` values, or if they collide too often in the hash table.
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
        let mut count = None;
        let (parts, work) = work.lend_filled(indices_len + 8 * most + 2 * slot_count.max(2 * most), |room| {
            let (indices, room) = room.split_at_mut(indices_len);
            let (values, table) = room.split_at_mut(8 * most);
            let (ids, slots) = (indices.as_chunks_mut().0, table.as_chunks_mut().0);
            count = assign_ids(backend, column, ids, values.as_chunks_mut().0, &mut slots[..slot_count]);
            let Some(count) = count else { return 0 };
            let (order, ranks) = slots[..2 * count].split_at_mut(count);
            sort(width, &values.as_chunks().0[..count], order, ranks);
            backend.scalar(|| renumber(count, ranks, indices));
            put_in_order(width, &mut values[..8 * count], ranks);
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

/// Gives each number its value's id, and lists the `values`. Returns how many there are, unless they do not fit.
fn assign_ids(
    backend: Backend,
    column: Column<'_>,
    ids: &mut [Id],
    values: &mut [[u8; 8]],
    slots: &mut [Id],
) -> Option<usize> {
    const STRIP: usize = 256;
    const FREE: Id = [0xFF; 2];
    slots.fill(FREE);
    let width = column.number.width();
    let last_slot = slots.len() - 1;
    // With a slot for every 16-bit number, these need no hashing and never collide.
    let is_direct = width == 2 && slots.len() == 1 << 16;
    // Values that were made to collide must not take quadratic time.
    let mut probes_left = 4 * ids.len();
    let mut count = 0;
    let mut packed = [0; 8 * STRIP + 8];
    for (start, ids) in (0..).step_by(STRIP).zip(ids.chunks_mut(STRIP)) {
        column.read(backend, start, &mut packed[..ids.len() * width]);
        let mask = u64::MAX >> column.spare_bits();
        for (id, offset) in ids.iter_mut().zip((0..).step_by(width)) {
            let value = u64::from_le_bytes(*packed[offset % (8 * STRIP)..].first_chunk()?) & mask;
            let mut slot =
                if is_direct { value } else { (value ^ value >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 48 }
                    as usize;
            *id = loop {
                let found = &mut slots[slot & last_slot];
                match values.get(from_id(*found)) {
                    Some(&known) if known == value.to_le_bytes() => break *found,
                    Some(_) => probes_left = probes_left.checked_sub(1)?,
                    None => {
                        *values.get_mut(count)? = value.to_le_bytes();
                        *found = to_id(count);
                        count += 1;
                        break *found;
                    }
                }
                slot += 1;
            };
        }
    }
    Some(count)
}

/// Gives each of the `values` its rank. They rise from the end of their widest gap on and wrap around, which suits
/// numbers with and without a sign alike. `order` is only worked in.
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
            let mut starts = [0u16; 256];
            values.iter().for_each(|value| starts[usize::from(value[place % 8])] += 1);
            starts.iter_mut().fold(0, |before, start| before + std::mem::replace(start, before));
            for &id in &*order {
                let start = &mut starts[usize::from(values[from_id(id)][place % 8])];
                ranks[usize::from(*start)] = id;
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

/// Replaces the ids in `indices` with their ranks among `count` values.
#[inline(always)]
fn renumber(count: usize, ranks: &[Id], indices: &mut [u8]) {
    if index_width(count) == 2 {
        return indices.as_chunks_mut().0.iter_mut().for_each(|id| *id = ranks[from_id(*id)]);
    }
    for place in 0..indices.len() / 2 {
        indices[place] = ranks[from_id([indices[2 * place], indices[2 * place + 1]])][0];
    }
}

/// Moves each of the `values`, which take 8 bytes, to its rank, and packs them to `width` bytes.
fn put_in_order(width: usize, values: &mut [u8], ranks: &mut [Id]) {
    for place in 0..ranks.len() {
        while let rank = from_id(ranks[place])
            && rank != place
        {
            values.as_chunks_mut::<8>().0.swap(place, rank);
            ranks.swap(place, rank);
        }
    }
    for place in 0..ranks.len() {
        let value = values.as_chunks::<8>().0[place];
        values[width * place..][..8].copy_from_slice(&value);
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
