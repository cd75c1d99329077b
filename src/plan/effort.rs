//! How hard each level searches, and what a search has spent.
//!
//! Time is counted in nominal nanoseconds, which are roughly those of a server core of 2024. No clock is read.
//!
//! A number in `plan` that is called *tuned* was picked by trying values on real files of numbers and on generated
//! ones.

use super::settings::{Level, Settings};
use crate::kernel::numbers::Column;
use crate::kernel::numbers::sample::{RUN, Sample};
use std::cell::Cell;

pub(super) struct Effort {
    /// Samples are so many times the usual size.
    pub(super) zoom: usize,
    /// A rough figure is close if it is within one part in so many of the best.
    pub(super) closeness: u64,
    /// A step that takes so many nanoseconds for each byte has to halve the size.
    pub(super) patience: u64,
    /// The most values of a dictionary. More take several times as long as all other steps.
    pub(super) max_values: usize,
    /// Whether it tries dictionaries and records even where a sample promises no gain.
    pub(super) tries_everything: bool,
}

/// Tuned. Coding takes about 0.4 ns a byte, so taking twice as long has to save a sixth.
const DEFAULT: Effort = Effort { zoom: 1, closeness: 16, patience: 2, max_values: 8192, tries_everything: false };

/// Tuned: more of any gains under 0.1%.
const BEST: Effort = Effort { zoom: 4, closeness: 4, patience: 256, max_values: 1 << 16, tries_everything: true };

/// Shorter data is not searched for borders, long lags or narrow labels. Tuned.
const GLANCE: usize = 4;
const CLOSE: usize = 12;
const FULL: usize = 28;
const T_RUNS: usize = 2;
const SHORT_LEN: usize = 8 << 10;

/// How closely a sample looks. Its size is this many halves of the square root of the column's length, and two runs
/// more. So it is a large part of a short column, and still expects some repeats in a long one that has each value only
/// a few times. Tuned.
#[derive(Clone, Copy)]
pub(super) enum Look {
    /// To sort out dozens of candidates.
    Glance = 1,
    /// To rank a few.
    Close = 3,
    /// To fill histograms, or to count repeats.
    Full = 7,
}

/// How much a search calls into question.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Depth {
    /// Only whether plain bytes beat the recipe in use.
    Cost,
    /// The layout and its steps, but no long lags.
    Layout,
    Rows,
}

pub(super) struct Search<'a> {
    pub(super) settings: &'a Settings,
    pub(super) effort: &'static Effort,
    /// In nanoseconds.
    pub(super) spent: Cell<u64>,
}

impl<'a> Search<'a> {
    /// What each sample takes apart from its numbers, which take about 1 ns each. Measured.
    const SAMPLE_NANOS: u64 = 40;

    pub(super) fn new(settings: &'a Settings) -> Self {
        Self { settings, effort: if settings.level == Level::Best { &BEST } else { &DEFAULT }, spent: Cell::new(0) }
    }

    pub(super) fn spend(&self, nanos: u64) {
        self.spent.update(|spent| spent + nanos);
    }

    pub(super) fn sample_size(&self, count: usize, look: Look) -> usize {
        self.effort.zoom * (match look { Look::Glance => GLANCE, Look::Close => CLOSE, Look::Full => FULL } * count.isqrt() / 8 + T_RUNS * RUN)
    }

    /// A sample for one pass, whose time is noted.
    pub(super) fn sample<'data>(&self, column: Column<'data>, look: Look) -> Sample<'data> {
        let sample = Sample::new(self.settings.backend, column, self.sample_size(column.count, look));
        self.spend(Self::SAMPLE_NANOS + sample.len() as u64);
        sample
    }

    /// Whether `len` bytes have too little to gain from the slower probes.
    pub(super) fn is_short(&self, len: usize) -> bool {
        len < SHORT_LEN / self.effort.zoom
    }

    pub(super) fn is_close(&self, figure: u64, best: u64) -> bool {
        figure <= best.saturating_add(best / self.effort.closeness)
    }
}
