//! How hard each level searches, and what a search has spent.

use super::recipe::Span;
use super::settings::{Level, Settings};
use crate::kernel::Workspace;
use crate::kernel::numbers::Column;
use crate::kernel::numbers::sample::{RUN, Sample};
use std::cell::Cell;
use std::ops::Range;

pub(super) struct Effort {
    /// Samples are so many times the usual size, and the margins by which a candidate may trail as many times as wide.
    pub(super) zoom: usize,
    /// A step that takes so many nanoseconds for each byte has to halve the size.
    pub(super) patience: u64,
    /// The most values of a dictionary. More take several times as long as all other steps.
    pub(super) max_values: usize,
    /// Whether it goes on even where a small sample promises no gain.
    pub(super) tries_everything: bool,
}

/// Tuned. Coding takes about 0.4 ns a byte, so taking twice as long has to save a sixth.
const DEFAULT: Effort = Effort { zoom: 1, patience: 2, max_values: 8192, tries_everything: false };

/// Tuned.
const BEST: Effort = Effort { zoom: 4, patience: 256, max_values: usize::MAX, tries_everything: true };

/// Shorter data is not searched for borders or long lags. Tuned.
const SHORT_LEN: usize = 8 << 10;

/// A rough figure is close if it is within one part in so many of the best. Tuned.
const CLOSENESS: u64 = 16;

/// What each sample takes apart from its numbers, which take about a nanosecond each. Measured.
const SAMPLE_NANOS: u64 = 40;

impl Effort {
    pub(super) fn is_close(&self, figure: u64, best: u64) -> bool {
        figure <= best + best * self.zoom as u64 / CLOSENESS
    }
}

/// A sample has so many halves of the square root of its column's length, and two runs more. So it is a large part of a
/// short column, and still expects some repeats in a long one that has each value only a few times. Tuned.
#[derive(Clone, Copy)]
pub(super) enum SampleSize {
    /// To sort out dozens of candidates.
    Small = 1,
    /// To rank a few.
    Medium = 3,
    /// To fill histograms, or to count repeats.
    Large = 7,
}

/// Some data, and all that searching it takes.
pub(super) struct Search<'a> {
    pub(super) span: Span<'a>,
    pub(super) settings: &'a Settings,
    pub(super) effort: &'static Effort,
    pub(super) work: Workspace<'a>,
    /// In nanoseconds, for all parts of the data together.
    pub(super) spent: &'a Cell<u64>,
}

impl<'a> Search<'a> {
    pub(super) fn new(span: Span<'a>, settings: &'a Settings, work: Workspace<'a>, spent: &'a Cell<u64>) -> Self {
        let effort = if settings.level == Level::Best { &BEST } else { &DEFAULT };
        Self { span, settings, effort, work, spent }
    }

    pub(super) fn part(&mut self, range: Range<usize>) -> Search<'_> {
        Search { span: self.span.part(range), work: self.work.rest(), ..*self }
    }

    pub(super) fn spend(&self, nanos: u64) {
        self.spent.update(|spent| spent + nanos);
    }

    /// How many of `count` numbers to sample. The time for those is noted.
    pub(super) fn draw(&self, count: usize, size: SampleSize) -> usize {
        let drawn = self.effort.zoom * (size as usize * count.isqrt() / 2 + 2 * RUN);
        self.spend(SAMPLE_NANOS + drawn as u64);
        drawn
    }

    pub(super) fn sample<'data>(&self, column: Column<'data>, size: SampleSize) -> Sample<'data> {
        Sample::new(self.settings.backend, column, self.draw(column.count, size))
    }

    pub(super) fn is_short(&self) -> bool {
        self.span.data.len() < SHORT_LEN / self.effort.zoom
    }
}
