//! Where a new table pays for itself.
//!
//! The data is counted in small units, and neighbours are merged unless the estimate says that a cut saves enough.

use super::body;
use super::census::{self, Census};
use crate::code::estimate::Estimate;
use crate::format::{CRC_LEN, MAX_HEADER_LEN};
use crate::kernel::{Backend, ROW, Workspace};
use crate::plan::settings::{Level, Settings};

/// The shortest block that [`Level::Default`] cuts, and the saving in bytes that it wants for each cut. A short
/// block decodes more slowly: its table and its tree take as long as a long one's. Tuned.
const DEFAULT_UNIT: usize = 16 << 10;
const DEFAULT_MIN_SAVING: i64 = 1000;

/// The same for [`Level::Best`]. Tuned.
const BEST_UNIT: usize = 512;
const BEST_MIN_SAVING: i64 = 300;

/// About what the padding of its nodes or the sizes of its lanes add to a body. Measured.
const BODY_OVERHEAD: u32 = 10;

/// At least one row in so many is counted. A thinner sample of a unit would be too noisy to cut by. Tuned.
const MAX_STEP: usize = 16;

/// Units grow with long data, which bounds memory and time.
const MAX_UNITS: usize = 256;

/// A part of the data that becomes one block.
#[derive(Clone)]
pub(super) struct Piece {
    pub(super) census: Census,
    pub(super) len: usize,
    /// The estimated size of the block.
    size: u32,
}

impl Piece {
    fn new(backend: Backend, census: Census, len: usize) -> Self {
        let Estimate { bits, symbols, .. } = backend.estimate(&census.counts);
        // A sample understates entropy by about 0.72 bits for each symbol in it (Miller and Madow).
        let unseen = symbols * (census.step as u32 - 1) * 3 / 4;
        let body = (bits + unseen) / 8 + symbols / 2 + BODY_OVERHEAD;
        Self { census, len, size: body.min(len as u32) + (MAX_HEADER_LEN + CRC_LEN) as u32 }
    }

    fn merged(&self, backend: Backend, next: &Self) -> Self {
        let counts = backend.vectorize_modestly(
            #[inline(always)]
            || std::array::from_fn(|symbol| self.census.counts[symbol] + next.census.counts[symbol]),
        );
        Self::new(backend, Census { counts, step: self.census.step }, self.len + next.len)
    }

    /// How many bytes `self` and `next` save by being `merged`.
    fn saving(&self, next: &Self, merged: &Self) -> i64 {
        i64::from(self.size) + i64::from(next.size) - i64::from(merged.size)
    }
}

fn unit_len(level: Level, len: usize) -> usize {
    if level == Level::Best { BEST_UNIT.max(len.div_ceil(MAX_UNITS)) } else { DEFAULT_UNIT }
}

pub(super) fn can_cut(level: Level, len: usize) -> bool {
    level != Level::Fast && len > unit_len(level, len)
}

/// Replaces `pieces` with those that `data` is best cut into.
///
/// The units share out the sample of all the data, so data that is not cut gets the very code that [`Level::Fast`]
/// gives it.
pub(super) fn cut(work: &mut Workspace<'_>, settings: &Settings, data: &[u8], pieces: &mut Vec<Piece>) {
    let backend = work.backend;
    let step = body::sampling_step(settings, data.len()).min(MAX_STEP);
    let (sample, _) = census::sample(work, data, step);
    let units = sample.chunks((unit_len(settings.level, data.len()) / step).next_multiple_of(ROW));
    let last = units.len() - 1;
    let unsampled_tail = data.len() - step * sample.len();
    let units = units.enumerate().map(|(index, unit)| {
        let len = step * unit.len() + if index == last { unsampled_tail } else { 0 };
        Piece::new(backend, Census::of_sample(backend, unit, step), len)
    });
    pieces.clear();
    if pieces.capacity() < units.len() {
        // The old table goes before the new one comes, which the documented memory limit rests on.
        *pieces = Vec::new();
    }
    pieces.reserve_exact(units.len());
    if settings.level == Level::Best {
        pieces.extend(units);
        merge_best_first(backend, pieces);
    } else {
        units.for_each(|unit| merge_or_push(backend, unit, pieces));
    }
}

fn merge_or_push(backend: Backend, unit: Piece, pieces: &mut Vec<Piece>) {
    if let Some(last) = pieces.last_mut() {
        let merged = last.merged(backend, &unit);
        if last.saving(&unit, &merged) > -DEFAULT_MIN_SAVING {
            *last = merged;
            return;
        }
    }
    pieces.push(unit);
}

/// Merges the neighbours that save most, again and again. A merged piece stays in place with a length of zero
/// until the end, since pieces are too large to shuffle along.
fn merge_best_first(backend: Backend, pieces: &mut Vec<Piece>) {
    let next_after = |pieces: &[Piece], index: usize| (index + 1..pieces.len()).find(|&next| pieces[next].len > 0);
    let saving_at = |pieces: &[Piece], index: usize| {
        next_after(pieces, index)
            .map_or(i64::MIN, |next| pieces[index].saving(&pieces[next], &pieces[index].merged(backend, &pieces[next])))
    };
    let mut savings: [i64; MAX_UNITS] = std::array::from_fn(|index| saving_at(pieces, index));
    while let Some(index) = (0..pieces.len()).max_by_key(|&index| savings[index])
        && savings[index] >= -BEST_MIN_SAVING
        && let Some(next) = next_after(pieces, index)
    {
        pieces[index] = pieces[index].merged(backend, &pieces[next]);
        (pieces[next].len, savings[next]) = (0, i64::MIN);
        savings[index] = saving_at(pieces, index);
        if let Some(previous) = pieces[..index].iter().rposition(|piece| piece.len > 0) {
            savings[previous] = saving_at(pieces, previous);
        }
    }
    pieces.retain(|piece| piece.len > 0);
}
