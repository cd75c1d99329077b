//! What the search finds.

use crate::buffers::CACHE_LINE;
use crate::format::arrays::array;
use crate::kernel::planes::{self, Filter};
use crate::kernel::{Workspace, numbers};
use std::ops::Range;

/// How data divides into elements, and what is done to them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Layout {
    /// Bytes in an element.
    pub(crate) width: usize,
    /// Bytes in front of the first whole element; fewer than `width`.
    pub(crate) lead: usize,
    pub(crate) filter: Filter,
}

impl Layout {
    /// How many whole elements `len` bytes hold, which is also the length of each plane.
    pub(crate) fn element_count(self, len: usize) -> usize {
        len.saturating_sub(self.lead) / self.width
    }

    /// Where the whole elements lie in `len` bytes that hold at least one.
    fn elements(self, len: usize) -> Range<usize> {
        self.lead..self.lead + self.width * self.element_count(len)
    }

    /// How far apart the planes lie in scratch memory. An odd number of cache lines spreads them over the cache's sets.
    fn stride(self, len: usize) -> usize {
        self.element_count(len).next_multiple_of(CACHE_LINE) | CACHE_LINE
    }

    /// Splits `data`, which holds at least one whole element. Returns the planes, and what is left of `work`.
    pub(crate) fn split<'a>(
        self,
        work: &'a mut Workspace<'_>,
        data: &[u8],
    ) -> (impl Iterator<Item = &'a [u8]> + use<'a>, Workspace<'a>) {
        let stride = self.stride(data.len());
        let plane_len = self.element_count(data.len());
        let (planes, work) = work.lend(self.width * stride);
        planes::split(work.backend, self.width, self.filter, &data[self.elements(data.len())], planes, stride);
        (planes.chunks_exact(stride).map(move |plane| &plane[..plane_len]), work)
    }

    pub(super) fn for_format(self) -> array::Layout {
        let filter = match self.filter {
            Filter::None => numbers::planes::Filter::None,
            Filter::Rotation => numbers::planes::Filter::Rotation,
            Filter::Differences { order, channels } => {
                numbers::planes::Filter::Differences([channels as u32, if order == 2 { channels as u32 } else { 0 }])
            }
        };
        array::Layout { width: self.width, lead: self.lead, filter }
    }
}
