//! Where the numbers at the end of a span begin. What comes before, such as a file's header, would mislead the search,
//! spoil their codes and leave them no divisor.
//!
//! Some bytes of a record nearly always stay close to those of the record before, and others nearly never do. The border
//! is where the data takes up those habits.

use super::periods::{Periods, distance};
use crate::format::arrays::heads::MAX_RECORD_LEN;
use crate::kernel::{ROW, Workspace};
use std::ops::Range;

/// The habits are learned from so many bytes, and the period from so many stretches of them.
const TAIL_LEN: usize = 4096;
const STRETCHES: usize = 48;

/// How far the period has to [stand out](Periods::stands_out).
const RESEMBLANCE: usize = 8;
const LEAST_GAIN: usize = 48;

/// A habit may be broken once in so many records.
const LAPSES: usize = 16;

/// Each round looks at so many places, and the next one around the best of them.
const PLACES: usize = 24;

fn is_calm(data: &[u8], place: usize, period: usize) -> bool {
    distance(data[place], data[place - period]) <= 2
}

struct Habits<'a> {
    data: &'a [u8],
    period: usize,
    /// For each byte of a record, the surprise at its being restless, and at its being calm.
    surprises: [[u8; 2]; MAX_RECORD_LEN],
}

impl<'a> Habits<'a> {
    fn new(data: &'a [u8], period: usize) -> Self {
        let records = (TAIL_LEN / period).min(8 * LAPSES);
        let first = (data.len() / period - records) * period;
        let mut surprises = [[0; 2]; MAX_RECORD_LEN];
        for (place, surprises) in (first..).zip(&mut surprises[..period]) {
            let calm = (0..records).filter(|record| is_calm(data, place + record * period, period)).count();
            *surprises = [records - calm, calm].map(|times| u8::from(times <= records / LAPSES));
        }
        // Either kind of habit weighs as much as the other, however few bytes have it.
        for kind in 0..2 {
            let count = surprises.iter().filter(|surprises| surprises[kind] > 0).count();
            surprises.iter_mut().for_each(|surprises| surprises[kind] *= (255 / count.max(1)).max(1) as u8);
        }
        Self { data, period, surprises }
    }

    /// Positive if the record at `start` breaks over half of the habits of one kind, or as much of both.
    fn strangeness(&self, start: usize) -> i64 {
        let places = (start..).zip(&self.surprises[..self.period]);
        let surprise = places.map(|(place, surprises)| surprises[usize::from(is_calm(self.data, place, self.period))]);
        surprise.map(i64::from).sum::<i64>() - 128
    }

    /// The end of the strangest beginning that the records in `range` have.
    fn border_in(&self, range: Range<usize>) -> usize {
        let step = (range.len() / PLACES).max(1);
        let looked_at = step.min(ROW.div_ceil(2 * self.period));
        let (mut sum, mut peak) = (0, (0, range.start));
        for first in range.clone().step_by(step) {
            let records = first..range.end.min(first + looked_at);
            sum += records.map(|record| self.strangeness(record * self.period)).sum::<i64>();
            if sum > peak.0 {
                peak = (sum, range.end.min(first + step));
            }
        }
        let border = peak.1;
        match step {
            1 => border,
            _ => self.border_in(range.start.max(border.saturating_sub(step))..range.end.min(border + step)),
        }
    }
}

/// How many bytes of `data` are of another kind than its end.
pub(in crate::plan) fn border(work: &mut Workspace<'_>, data: &[u8]) -> usize {
    let Some(front_len) = data.len().checked_sub(TAIL_LEN).filter(|&len| len >= 3 * TAIL_LEN) else { return 0 };
    let (periods, _) = Periods::new(work, &data[front_len..], MAX_RECORD_LEN, STRETCHES);
    if !periods.stands_out(RESEMBLANCE, LEAST_GAIN) {
        return 0;
    }
    let period = periods.period(1);
    let habits = Habits::new(data, period);
    // Where no byte is calm, a header is no more restless than the numbers, and has little to spoil.
    if habits.surprises.iter().all(|&[at_restless, _]| at_restless == 0) {
        return 0;
    }
    match habits.border_in(1..front_len / period) {
        1 => 0,
        // A few numbers among the header cost less than a bit of header among the numbers.
        record => record * period + ROW,
    }
}
