//! Finding long lags: the rows of an image, the frames of a grid, the traces of a survey.
//!
//! Rows may differ far more than neighbours do, and still rise and fall together. So each number is reduced to one bit,
//! the sign of its difference, and a few hundred of those bits are compared with the ones before them at every lag.

use crate::kernel::Workspace;
use crate::kernel::numbers::Column;
use crate::kernel::numbers::planes::{Filter, Planes, Scheme};
use crate::kernel::probes::pack_low_bits;
use crate::plan::effort::{Look, Search};

/// A period of so many numbers is no frame of channels but a row, in which numbers are like their neighbours. Tuned.
const MIN_ROW: u32 = 16;

/// So many words of 64 signs are compared at most, and at least. The longest lags get the fewest, since there are many of
/// them, and they help only part of a block. Tuned.
const MAX_WORDS: usize = 16;
const MIN_WORDS: usize = 3;

/// A word with so many changes of sign is lively enough to tell lags apart. Tuned.
const LIVELY: u32 = 16;

/// A lag has to match better than usual by so many standard deviations. The best of 30,000 reaches four by chance.
const DEVIATIONS: u64 = 4;

/// The signs of so many numbers are taken at a time, which stay in the L1 cache.
const STRIP: usize = 2048;

/// So many bytes are split, or words compared, in a nanosecond. Measured.
const BYTES_PER_NANO: usize = 12;
const WORDS_PER_NANO: usize = 6;

/// The two likeliest long lags of `column`, whose differences are taken at the lag `channels`. A 0 is none.
pub(super) fn find(search: &mut Search<'_>, work: &mut Workspace<'_>, column: Column<'_>, channels: u32) -> [usize; 2] {
    let width = column.number.width();
    let word_count = column.count / 64;
    if word_count < 2 * (MIN_WORDS + 1) || !search.has_all_steps() {
        return [0; 2];
    }
    let (signs, mut work) = work.lend(8 * word_count);
    let near = if channels >= MIN_ROW { 1 } else { channels };
    let scheme = Scheme::simple(width, Filter::Differences([near, 0]));
    for (strip, signs) in (0..).step_by(STRIP).zip(signs.chunks_mut(STRIP / 8)) {
        // The lowest bit of the zigzag form is the sign.
        let (numbers, mut work) = column.part(strip, 8 * signs.len()).gather(&mut work);
        let split = Planes::split(&mut work, scheme, numbers);
        split.and_then(|(planes, _)| planes.iter().next()).into_iter().for_each(|(low, _)| pack_low_bits(low, signs));
    }
    search.spent += (column.count * width / BYTES_PER_NANO) as u64;
    let words = signs.as_chunks::<8>().0;

    // The last two lags that have matched better than all shorter ones, each with its lead for each 1,024 signs.
    let mut best = [(0, 0); 2];
    let mut word_lags = 0..1;
    while word_lags.start < word_count / 2 {
        let room = word_count - 1 - word_lags.end;
        let count = (search.sample_size(column.count, Look::Close) / word_lags.end).clamp(MIN_WORDS, MAX_WORDS);
        let count = count.min(room / 4).max(MIN_WORDS);
        let changes =
            |index: usize| (u64::from_le_bytes(words[index]) ^ u64::from_le_bytes(words[index]) >> 1).count_ones();
        let mut references = [0; MAX_WORDS];
        let (share, mut next) = (room / count, word_lags.end);
        let lively = (0..count).map_while(|index| {
            next =
                1 + (next.max(word_lags.end + index * share)..word_count - 1).find(|&word| changes(word) >= LIVELY)?;
            Some(next - 1)
        });
        let count = references.iter_mut().zip(lively).map(|(slot, word)| *slot = word).count();
        if count < MIN_WORDS {
            break;
        }
        let backend = work.backend;
        let found = backend.best_match(
            words,
            &references[..count],
            word_lags.clone(),
            near as usize + 1,
            work.lend(512 * count).0,
        );
        search.spent += (64 * count * word_lags.len() / WORDS_PER_NANO) as u64;
        // The mismatches among n random bits have a standard deviation of sqrt(n) / 2.
        let by_chance = DEVIATIONS * (64 * count as u64).isqrt() / 2;
        let share = found.usual_mismatches.saturating_sub(found.mismatches + by_chance) * 16 / count as u64;
        if share > best[0].0 {
            best = [(share, found.lag as u32), best[0]];
        }
        word_lags = word_lags.end..(2 * word_lags.end).min(word_count / 2);
    }
    // In a smooth image the lags beside the true one match nearly as well, and so do its multiples.
    let mut shortest = |lags: &mut dyn Iterator<Item = u32>| {
        let mut pairs = lags.filter(|&lag| lag > near).map(|lag| [near, lag]);
        search.shortest(column, Look::Close, &mut pairs).map(|(_, [_, lag])| lag)
    };
    best.map(|(_, lag)| {
        let lag = shortest(&mut (1..=4).filter(|&parts| lag.is_multiple_of(parts)).map(|parts| lag / parts));
        lag.and_then(|lag| shortest(&mut [lag - near, lag, lag + near].into_iter())).unwrap_or(0) as usize
    })
}
