//! How hard a level searches.

use crate::plan::Level;

/// A share of a column's numbers, within bounds.
#[derive(Clone, Copy)]
pub(super) struct SampleSize {
    one_in: usize,
    least: usize,
    most: usize,
}

impl SampleSize {
    const fn new(one_in: usize, least: usize, most: usize) -> Self {
        Self { one_in, least, most }
    }

    pub(super) fn size(self, count: usize) -> usize {
        (count / self.one_in).clamp(self.least, self.most)
    }
}

/// A step has to save one part in this many: a sample is only a sample, and steps take time.
#[derive(Clone, Copy)]
pub(super) struct Savings {
    pub(super) layout: u64,
    pub(super) width: u64,
    pub(super) filter: u64,
    pub(super) decimals: u64,
    pub(super) dictionary: u64,
    pub(super) words: u64,
    pub(super) records: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The longest period in bytes, and at how many stretches it is measured.
    pub(super) reach: usize,
    pub(super) stretches: SampleSize,
    /// The same for long lags, in numbers, and how many times that reach is looked at.
    pub(super) long_reach: usize,
    pub(super) long_stretches: usize,
    pub(super) reaches_seen: usize,
    /// A period has to beat chance by one part in this many.
    pub(super) resemblance: usize,
    /// In data that is nearly all one value, a layout gains too little for the time that it takes to find.
    pub(super) least_gain: usize,
    pub(super) tries_all_widths: bool,
    /// A rough price that is worse by one part in this many still gets a closer look.
    pub(super) closeness: u64,
    pub(super) framing_closeness: u64,
    pub(super) framing: SampleSize,
    pub(super) lag: SampleSize,
    pub(super) repeats: SampleSize,
    pub(super) exact: SampleSize,
    pub(super) bytes: SampleSize,
    /// Whether long lags, dictionaries and records are tried.
    pub(super) is_thorough: bool,
    /// A dictionary is tried for numbers that take so many bits without one, and for words if a plain byte takes so many.
    pub(super) dear_number: u64,
    pub(super) dear_byte: u64,
    /// Records are searched if a rough price for them is within this percentage of the best array's.
    pub(super) fields_within: u64,
    pub(super) saving: Savings,
}

const DEFAULT: Effort = Effort {
    reach: 512,
    stretches: SampleSize::new(128, 24, 96),
    long_reach: 2048,
    long_stretches: 40,
    reaches_seen: 3,
    resemblance: 14,
    least_gain: 36,
    tries_all_widths: false,
    framing_closeness: 6,
    closeness: 48,
    framing: SampleSize::new(32, 48, 128),
    lag: SampleSize::new(32, 32, 256),
    repeats: SampleSize::new(4, 64, 1024),
    exact: SampleSize::new(4, 128, 1536),
    bytes: SampleSize::new(8, 768, 8192),
    is_thorough: true,
    dear_number: 5,
    dear_byte: 3,
    fields_within: 110,
    saving: Savings { layout: 24, width: 64, filter: 48, decimals: 16, dictionary: 6, words: 3, records: 10 },
};

/// In less data than this, a full search would take several times as long as the coding.
const SHORT_LEN: usize = 16 << 10;

const SHORT: Effort = Effort { reach: 64, framing_closeness: 64, is_thorough: false, ..DEFAULT };

/// [`Level::Best`] goes on to measure, so any hope will do.
const BEST: Effort = Effort {
    reach: 512,
    stretches: SampleSize::new(32, 24, 512),
    long_reach: 4096,
    long_stretches: 256,
    reaches_seen: 16,
    resemblance: 256,
    least_gain: 0,
    tries_all_widths: true,
    framing_closeness: 1,
    closeness: 16,
    framing: SampleSize::new(8, 128, 512),
    lag: SampleSize::new(8, 256, 1024),
    repeats: SampleSize::new(2, 256, 2048),
    exact: SampleSize::new(1, 1, 8192),
    bytes: SampleSize::new(1, 1, 32768),
    is_thorough: true,
    dear_number: 0,
    dear_byte: 0,
    fields_within: 200,
    saving: Savings {
        layout: 1024,
        width: 1024,
        filter: 1024,
        decimals: 1024,
        dictionary: 1024,
        words: 1024,
        records: 1024,
    },
};

impl Effort {
    pub(super) fn new(level: Level, len: usize) -> &'static Self {
        match level {
            Level::Best => &BEST,
            _ if len < SHORT_LEN => &SHORT,
            _ => &DEFAULT,
        }
    }
}
