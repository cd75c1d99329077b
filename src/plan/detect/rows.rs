//! Finding long lags: the rows of an image, the frames of a grid, the traces of a survey.
//!
//! Rows may differ far more than neighbours do, and still rise and fall together. So each number is reduced to one bit,
//! the sign of its difference, and a few words of those bits are compared with the ones before them at every lag. The
//! best match in each octave of lags is a candidate, and the one with the shortest differences wins.

use crate::kernel::numbers::Column;
use crate::kernel::numbers::planes::{Filter, Planes, Scheme};
use crate::kernel::probes::GROUP;
use crate::plan::effort::{SampleSize, Search};
use crate::plan::filters;
use std::cmp::Reverse;

/// So many words of 64 signs are compared at most. The longest lags get the fewest, since there are many of them, and
/// they help only part of a block. Tuned.
const MAX_WORDS: usize = 15;

/// The signs of so many numbers are taken at a time, which stay in the L1 cache.
const STRIP: usize = 2048;

/// A nanosecond is counted for the search of so many numbers. Tuned.
const NUMBERS_PER_NANO: usize = 4;

/// The likeliest long lag of `column`, whose differences are taken at this `lag`. A 0 is none.
pub(super) fn find(search: &mut Search<'_>, column: Column<'_>, lag: u32) -> usize {
    if search.is_short() || !search.settings.has_all_steps() {
        return 0;
    }
    search.spend((column.count / NUMBERS_PER_NANO) as u64);
    let backend = search.settings.backend;
    let scheme = Scheme::simple(column.number.width(), Filter::Differences([lag, 0]));
    let (signs, mut work) = search.work.lend(column.count / 64 * 8);
    for (strip, signs) in (0..).step_by(STRIP).zip(signs.chunks_mut(STRIP / 8)) {
        // The lowest bit of the zigzag form is the sign.
        let (numbers, mut work) = column.part(strip, 8 * signs.len()).gather(&mut work);
        if let Some((low, _)) = Planes::split(&mut work, scheme, numbers).and_then(|(planes, _)| planes.iter().next()) {
            backend.pack_low_bits(low, signs);
        }
    }
    let words = signs.as_chunks().0;
    debug_assert!(words.len() >= 3, "a reference has a word on either side");
    let liveliest = backend.scalar(
        #[inline(always)]
        || liveliest(words),
    );
    let (scratch, work) = work.lend(512 * MAX_WORDS);
    let search = &Search { work, ..*search };
    let wanted = search.draw(column.count, SampleSize::Medium);
    // The lags are counted in words here.
    let octaves = std::iter::successors(Some(0..1), |lags| Some(lags.end..(2 * lags.end).min(words.len() / 2)));
    let mut candidates = octaves.take_while(|lags| !lags.is_empty()).map(|lags| {
        let mut usable = liveliest.iter().copied().filter(|&index| index >= lags.end).cycle();
        let references: [_; MAX_WORDS] = std::array::from_fn(|_| usable.next().unwrap_or(lags.end));
        let count = (wanted / lags.end).clamp(GROUP, MAX_WORDS) / GROUP * GROUP;
        [lag, backend.best_match(words, &references[..count], lags, lag as usize + 1, scratch) as u32]
    });
    filters::shortest(search, column, &mut candidates).map_or(0, |(_, [_, lag])| lag as usize)
}

/// The index of the word whose signs change most in each share of `words`, the liveliest first. Only those tell lags
/// apart. The word after it is shifted in to be compared, so that has to be as lively.
#[inline(always)]
fn liveliest(words: &[[u8; 8]]) -> [usize; MAX_WORDS] {
    let word = |index: usize| u64::from_le_bytes(words[index]);
    let in_word = |index| (word(index) ^ word(index) >> 1).count_ones();
    let changes = |&index: &usize| in_word(index).min(in_word(index + 1));
    let start = |share| share * (words.len() - 1) / MAX_WORDS;
    let mut indices = std::array::from_fn(|share| (start(share)..start(share + 1)).max_by_key(changes).unwrap_or(0));
    indices.sort_unstable_by_key(|index| (Reverse(changes(index)), *index));
    indices
}
