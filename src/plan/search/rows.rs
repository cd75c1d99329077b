//! Finding long lags: the rows of an image, the frames of a grid, the traces of a survey.
//!
//! Rows may differ far more than neighbours do, and still rise and fall together. So it is the differences that are
//! compared, each squeezed into a byte by its sign and logarithm.

use super::Search;
use super::periods::{self, Lags, Periods};
use crate::kernel::Workspace;
use crate::kernel::numbers::planes::{Filter, Scheme};
use crate::plan::sample::Numbers;

#[inline(always)]
fn squeezed(zigzag: u64) -> u8 {
    let length = u64::BITS - zigzag.leading_zeros();
    // The bit after the first makes for half steps.
    let size = (2 * length + (zigzag << (zigzag.leading_zeros() % 64) >> 62 & 1) as u32).min(120) as u8;
    if zigzag.is_multiple_of(2) { size } else { size.wrapping_neg() }
}

impl Search<'_> {
    /// Adds to `lags` those at which the differences at `first_lag` repeat.
    pub(super) fn add_long_lags(
        &mut self,
        work: &mut Workspace<'_>,
        numbers: &Numbers<'_>,
        first_lag: u32,
        lags: &mut Lags,
    ) {
        let reach = self.effort.long_reach * if numbers.width() == 1 { 2 } else { 1 };
        let count = numbers.column.count.min(self.effort.reaches_seen * reach) / 16 * 16;
        if count < periods::MIN_LEN {
            return;
        }
        let middle = Numbers { column: numbers.column.part((numbers.column.count - count) / 2, count), ..*numbers };
        let (signal, mut work) = work.lend(count);
        let mut room = &mut *signal;
        let scheme = Scheme::simple(numbers.width(), Filter::Differences([first_lag, 0]));
        middle.sample(&mut self.pricing.sampler, &scheme, count, &mut |zigzags| {
            let bytes = room.split_off_mut(..zigzags.len()).unwrap_or_default();
            work.backend.scalar(
                #[inline(always)]
                || bytes.iter_mut().zip(zigzags).for_each(|(byte, &zigzag)| *byte = squeezed(zigzag)),
            );
            true
        });
        Periods::new(&mut work, signal, reach, self.effort.long_stretches).0.long_lags().for_each(|lag| lags.push(lag));
    }
}
