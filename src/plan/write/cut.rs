//! Plain bytes, in blocks that end where a new table pays for itself.
//!
//! The data is counted in small units. Each joins the block before it, unless the estimate says that a cut saves
//! enough.

use super::body;
use crate::format::{CRC_LEN, MAX_HEADER_LEN};
use crate::kernel::histogram::{self, Histogram};
use crate::kernel::{Backend, ROW, Workspace};
use crate::plan::settings::{Level, Settings};

/// The shortest block that a level cuts off, and the bytes that it wants each cut to save. A short block decodes more
/// slowly: its table and its tree take as long as a long one's. Tuned.
const DEFAULT: (usize, u32) = (16 << 10, 1000);
const BEST: (usize, u32) = (512, 200);

/// At least one row in so many is counted. A thinner sample of a unit would be too noisy to cut by. Tuned.
const MAX_STEP: usize = 16;

/// Is given the data of each block in turn, and its histogram.
type WriteBlock<'a> = dyn FnMut(&mut Workspace<'_>, &[u8], &mut Histogram) + 'a;

/// A part of the data that may become one block.
struct Part {
    histogram: Histogram,
    len: usize,
    /// The estimated size of the block.
    size: u32,
}

impl Part {
    fn new(backend: Backend, histogram: Histogram, len: usize) -> Self {
        let estimate = backend.estimate(&histogram.counts);
        // A sample understates entropy by about 3/4 of a bit for each symbol in it (Miller and Madow).
        let unseen = estimate.symbols * (histogram.step as u32 - 1) * 3 / 4;
        let body = (estimate.bits + unseen + estimate.table_bits()) / 8;
        Self { histogram, len, size: body.min(len as u32) + (MAX_HEADER_LEN + CRC_LEN) as u32 }
    }

    /// The unit that has this `sample` of one row in `step`.
    fn unit(backend: Backend, sample: &[u8], step: usize) -> Self {
        Self::new(backend, Histogram::of_sample(backend, sample, step), step * sample.len())
    }

    /// Takes in the unit with this `sample`, unless a cut saves `min_saving`. The stack for this is free again before a
    /// block is written.
    #[inline(never)]
    fn join(&mut self, backend: Backend, sample: &[u8], min_saving: u32) -> bool {
        let unit = Self::unit(backend, sample, self.histogram.step);
        let joined = Self::new(backend, self.histogram.plus(backend, &unit.histogram), self.len + unit.len);
        let is_joined = joined.size < self.size + unit.size + min_saving;
        if is_joined {
            *self = joined;
        }
        is_joined
    }
}

/// The units share out one sample of all the `data`, so data that is not cut takes little more time than at
/// [`Level::Fast`].
pub(super) fn write(work: &mut Workspace<'_>, settings: &Settings, mut data: &[u8], write_block: &mut WriteBlock<'_>) {
    let backend = work.backend;
    let (unit_len, min_saving) = if settings.level == Level::Best { BEST } else { DEFAULT };
    let step = body::step_for(settings, data.len());
    if settings.level == Level::Fast || data.len() <= unit_len {
        let histogram = &mut Histogram::sampled(work, data, step);
        return write_block(work, data, histogram);
    }
    let step = step.min(MAX_STEP);
    let (sample, mut work) = histogram::sample(work, data, step);
    let mut units = sample.chunks((unit_len / step).next_multiple_of(ROW));
    let mut open = Part::unit(backend, units.next().unwrap_or_default(), step);
    for unit in units {
        if !open.join(backend, unit, min_saving) {
            write_block(&mut work, &data[..open.len], &mut open.histogram);
            data = &data[open.len..];
            open = Part::unit(backend, unit, step);
        }
    }
    // The last block also takes the rows behind the sample.
    write_block(&mut work, data, &mut open.histogram);
}
