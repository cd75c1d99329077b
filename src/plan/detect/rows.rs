//! Finding long lags: the rows of an image, the frames of a grid, the traces of a survey.
//!
//! Rows may differ far more than neighbours do, and still rise and fall together. So each number is reduced to one bit,
//! the sign of its difference, and a few hundred of those bits are compared with the ones before them at every lag.

use crate::kernel::Workspace;
use crate::kernel::numbers::Column;
use crate::kernel::numbers::planes::{Filter, Planes, Scheme};
use crate::kernel::probes::GROUP;
use crate::plan::effort::{Look, Search};

/// A period of so many numbers is no frame of channels but a row, in which numbers are like their neighbours. Tuned.
const MIN_ROW: u32 = 16;

/// So many words of 64 signs are compared at most. The longest lags get the fewest, since there are many of them, and
/// they help only part of a block. Tuned.
const MAX_WORDS: usize = 15;

/// A lag has to match better than usual by so many standard deviations. The best of 30,000 reaches four by chance.
const DEVIATIONS: u64 = 4;

/// The signs of so many numbers are taken at a time, which stay in the L1 cache.
const STRIP: usize = 2048;

/// So many bytes are split, or words compared, in a nanosecond. Measured.
const BYTES_PER_NANO: usize = 12;
const WORDS_PER_NANO: usize = 6;

/// The likeliest long lag of `column`, whose differences are taken at the lag `channels`. A 0 is none.
pub(super) fn find(search: &Search<'_>, work: &mut Workspace<'_>, column: Column<'_>, channels: u32) -> usize {
    let word_count = column.count / 64;
    if word_count < 2 * (GROUP + 1) || !search.has_all_steps() {
        return 0;
    }
    let backend = work.backend;
    let near = if channels >= MIN_ROW { 1 } else { channels };
    let scheme = Scheme::simple(column.number.width(), Filter::Differences([near, 0]));
    let (signs, mut work) = work.lend(8 * word_count);
    for (strip, signs) in (0..).step_by(STRIP).zip(signs.chunks_mut(STRIP / 8)) {
        // The lowest bit of the zigzag form is the sign.
        let (numbers, mut work) = column.part(strip, 8 * signs.len()).gather(&mut work);
        if let Some((low, _)) = Planes::split(&mut work, scheme, numbers).and_then(|(planes, _)| planes.iter().next()) {
            backend.pack_low_bits(low, signs);
        }
    }
    search.spend((column.count * scheme.width / BYTES_PER_NANO) as u64);

    let words = signs.as_chunks().0;
    let references = liveliest(backend, words);
    let mut pairs = [[0; 2]; usize::BITS as usize];
    let mut count = 0;
    let octaves = std::iter::successors(Some(0..1), |lags| Some(lags.end..(2 * lags.end).min(word_count / 2)));
    for word_lags in octaves.take_while(|lags| !lags.is_empty()) {
        let wanted = (search.sample_size(column.count, Look::Close) * 4 / TRY_W / word_lags.end).clamp(GROUP, MAX_WORDS);
        let mut usable = references.iter().copied().filter(|&index| index >= word_lags.end).cycle();
        let usable: [_; MAX_WORDS] = std::array::from_fn(|_| usable.next().unwrap_or(word_lags.end));
        let usable = &usable[..wanted / GROUP * GROUP];
        let found = backend.best_match(words, usable, word_lags.clone(), near as usize + 1, work.lend(512 * usable.len()).0);
        search.spend((64 * usable.len() * word_lags.len() / WORDS_PER_NANO) as u64);
        let by_chance = DEVIATIONS * (64 * usable.len() as u64).isqrt() / 2;
        if found.mismatches + by_chance <= found.usual_mismatches {
            pairs[count] = [near, found.lag as u32];
            count += 1;
        }
    }
    search.shortest(column, if TRY_FULL == 1 { Look::Full } else { Look::Close }, &mut pairs[..count].iter().copied()).map_or(0, |(_, [_, lag])| lag as usize)
}

const TRY_W: usize = 4;
const TRY_FULL: usize = 0;

fn liveliest(backend: crate::kernel::Backend, words: &[[u8; 8]]) -> [usize; MAX_WORDS] {
    let changes = |index: &usize| {
        let word = u64::from_le_bytes(words[*index]);
        (word ^ word >> 1).count_ones()
    };
    let share = |place| place * (words.len() - 1) / MAX_WORDS;
    backend.scalar(
        #[inline(always)]
        || {
            let mut found = std::array::from_fn(|place| (share(place)..share(place + 1)).max_by_key(changes).unwrap_or(0));
            found.sort_by_key(|index| std::cmp::Reverse(changes(index)));
            found
        },
    )
}
