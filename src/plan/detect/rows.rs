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

/// A word with so many changes of sign is lively enough to tell lags apart. Tuned.
const LIVELY: u32 = 16;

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

    // The multiples of the true lag match as well as it does, and one of them may lead by chance.
    let [earlier, last] = leaders(search, &mut work, signs.as_chunks().0, near);
    let lags = (1..=4).filter(|&parts| last.is_multiple_of(parts)).map(|parts| last / parts).chain([earlier]);
    let mut pairs = lags.filter(|&lag| lag > near).map(|lag| [near, lag]);
    search.shortest(column, Look::Close, &mut pairs).map_or(0, |(_, [_, lag])| lag as usize)
}

/// The last two lags above `near` at which the signs in `words` match better than at all shorter ones. A 0 is none.
fn leaders(search: &Search<'_>, work: &mut Workspace<'_>, words: &[[u8; 8]], near: u32) -> [u32; 2] {
    let backend = work.backend;
    // The indices of the lively words. The last word has none after it to be shifted in.
    let (lively, mut work) = work.lend_filled(2 * words.len(), |room| {
        let entries = room.as_chunks_mut().0;
        let mut count = 0;
        backend.scalar(
            #[inline(always)]
            || {
                for (index, word) in words[..words.len() - 1].iter().map(|&word| u64::from_le_bytes(word)).enumerate() {
                    entries[count] = (index as u16).to_ne_bytes();
                    count += usize::from((word ^ word >> 1).count_ones() >= LIVELY);
                }
            },
        );
        2 * count
    });
    let lively = lively.as_chunks().0;
    let index = |entry: [u8; 2]| usize::from(u16::from_ne_bytes(entry));
    let mut leaders = [0; 2];
    let mut best_lead = 0;
    // The lags, in words, double from one round to the next.
    let mut word_lags = 0..1;
    while word_lags.start < words.len() / 2 {
        let usable = &lively[lively.partition_point(|&entry| index(entry) < word_lags.end)..];
        let wanted = (search.sample_size(64 * words.len(), Look::Close) / word_lags.end).clamp(GROUP, MAX_WORDS);
        let count @ 1.. = wanted.min(usable.len()) / GROUP * GROUP else { break };
        let mut references = [0; MAX_WORDS];
        for (place, reference) in references[..count].iter_mut().enumerate() {
            *reference = index(usable[(2 * place + 1) * usable.len() / (2 * count)]);
        }
        let (scratch, _) = work.lend(512 * count);
        let found = backend.best_match(words, &references[..count], word_lags.clone(), near as usize + 1, scratch);
        search.spend((64 * count * word_lags.len() / WORDS_PER_NANO) as u64);
        // The mismatches among n random bits have a standard deviation of sqrt(n) / 2. The lead is for 1,024 bits.
        let by_chance = DEVIATIONS * (64 * count as u64).isqrt() / 2;
        let lead =
            found.usual_mismatches.saturating_sub(found.mismatches.saturating_add(by_chance)) * 16 / count as u64;
        if lead > best_lead {
            best_lead = lead;
            leaders = [leaders[1], found.lag as u32];
        }
        word_lags = word_lags.end..(2 * word_lags.end).min(words.len() / 2);
    }
    leaders
}
