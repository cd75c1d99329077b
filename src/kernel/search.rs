//! Finding the byte values that a sample has missed.

use super::steps::{ROW, Row, Steps};
use super::{Backend, vectorized};
use crate::code::Counts;

pub(super) struct ByteSet {
    /// A member's entry is its own value. Any other's differs from that in the lowest bit.
    pub(super) members: [u8; 256],
    /// The same for byte shuffles: a value's top bit picks the half, its low four bits the byte, and the others the bit.
    #[allow(dead_code, reason = "not every CPU has a byte shuffle")]
    pub(super) halves: [[u8; 16]; 2],
}

impl ByteSet {
    #[inline(always)]
    pub(super) fn of_counted(counts: &Counts) -> Self {
        let mut set = Self { members: [0; 256], halves: [[0; 16]; 2] };
        for (value, (entry, &count)) in set.members.iter_mut().zip(counts).enumerate() {
            *entry = value as u8 ^ u8::from(count == 0);
        }
        for (high, counts) in counts.as_chunks::<16>().0.iter().enumerate() {
            for (byte, &count) in set.halves[high / 8].iter_mut().zip(counts) {
                *byte |= u8::from(count != 0) << (high % 8);
            }
        }
        set
    }

    /// Returns whether `value` is new.
    #[inline(always)]
    fn insert(&mut self, value: u8) -> bool {
        self.halves[usize::from(value >> 7)][usize::from(value & 15)] |= 1 << (value >> 4 & 7);
        std::mem::replace(&mut self.members[usize::from(value)], value) != value
    }
}

impl Backend {
    /// Gives the count `guess` to each byte value of `data` that has none.
    pub(crate) fn count_missed(self, data: &[u8], guess: u32, counts: &mut Counts) {
        vectorized!(self, steps => count_missed(steps, data, guess, counts))
    }
}

#[inline(always)]
fn count_missed(steps: impl Steps, data: &[u8], guess: u32, counts: &mut Counts) {
    let mut known = ByteSet::of_counted(counts);
    let mut note = |value: u8, known: &mut ByteSet| {
        if known.insert(value) {
            counts[usize::from(value)] = guess;
        }
    };
    let (rows, rest) = data.as_chunks::<ROW>();
    let mut rows = rows.iter();
    while known.halves != [[u8::MAX; 16]; 2] {
        let found = match known.halves[1] == [0; 16] {
            true => next_strangers::<true>(steps, &mut rows, &known),
            false => next_strangers::<false>(steps, &mut rows, &known),
        };
        let Some((row, mut strangers)) = found else { break };
        while strangers != 0 {
            note(row[strangers.trailing_zeros() as usize], &mut known);
            strangers &= strangers - 1;
        }
    }
    rest.iter().for_each(|&value| note(value, &mut known));
}

/// The next row with values outside the set, and which they are. In a loop of its own, the set stays in registers.
#[inline(always)]
fn next_strangers<'a, const IS_ASCII: bool>(
    steps: impl Steps,
    rows: &mut impl Iterator<Item = &'a Row>,
    known: &ByteSet,
) -> Option<(&'a Row, u64)> {
    loop {
        let row = rows.next()?;
        if let strangers @ 1.. = steps.outside::<IS_ASCII>(row, known) {
            return Some((row, strangers));
        }
    }
}
