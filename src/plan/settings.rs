//! The choices that change what the encoder makes of a block.

use crate::format::arrays::array;
use crate::format::arrays::heads::{Extent, PlaneSetHead};
use crate::format::{Kind, Version};
use crate::kernel::Backend;
use crate::kernel::numbers::NumberType;
use crate::kernel::numbers::planes::{Filter, Scheme};
use crate::layout::{Element, Layout};

/// How hard the encoder looks for a smaller result. Any reader decodes every level.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Level {
    /// Blocks of a fixed size with one code each, and no analysis. Numbers come out far larger than at `Default`.
    Fast,
    /// Finds arrays and records of numbers, in either byte order, and codes their differences, decimal digits or
    /// places in a dictionary as byte planes. Takes out a byte value that dominates, and ends a block early where the
    /// data changes. Each step is taken only if its gain is worth its time.
    #[default]
    Default,
    /// The smallest output: exact counts, finer cuts, and a trial of each promising layout. Encoding takes over ten
    /// times as long as at `Default`, and decoding a little longer.
    Best,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Settings {
    pub(crate) level: Level,
    pub(crate) element: Element,
    pub(crate) layout: Option<Layout>,
    pub(crate) version: Version,
    pub(crate) backend: Backend,
    pub(crate) verifies: bool,
}

impl Settings {
    /// Whether the encoder decodes what it has written. With debug assertions it always does, so that every test and
    /// every run of a fuzzer is a round trip.
    pub(super) fn checks_output(&self) -> bool {
        self.verifies || cfg!(debug_assertions)
    }

    /// Whether the encoder looks at the data for numbers.
    pub(super) fn searches(&self) -> bool {
        self.level != Level::Fast
            && self.layout.as_ref().map_or(self.element != Element::Byte, |layout| !layout.is_bytes())
    }

    /// Whether the format's version has records, big-endian numbers, long lags, divisors, decimals and dictionaries.
    pub(super) fn has_all_steps(&self) -> bool {
        self.version.has(Kind::Numbers)
    }

    /// The byte orders that the search may try for numbers of `width` bytes.
    pub(super) fn number_types(&self, width: usize) -> impl Iterator<Item = NumberType> + use<> {
        let orders = if self.element.admits(width) { 1 + usize::from(width > 1 && self.has_all_steps()) } else { 0 };
        [false, true].into_iter().take(orders).map(move |is_big_endian| NumberType::new(width, is_big_endian))
    }

    /// The body that versions 1 and 2 have for arrays.
    pub(super) fn array_kind(&self) -> Kind {
        if self.version.has(Kind::Array) { Kind::Array } else { Kind::Planes }
    }

    /// How the planes are made, if the format's version allows the filter for such numbers.
    pub(super) fn scheme(&self, extent: Extent, filter: Filter, divisor: u64) -> Option<Scheme> {
        let is_allowed = self.has_all_steps() || array::can_hold(self.array_kind(), extent.width, filter);
        (is_allowed && extent.count > 0).then(|| PlaneSetHead::new(extent, filter, divisor))?.map(PlaneSetHead::scheme)
    }

    /// Whether `len` bytes may become a sparse body.
    pub(super) fn allows_sparse(&self, len: usize) -> bool {
        /// In less, the second table eats the gain. Tuned.
        const MIN_SPARSE_LEN: usize = 256;
        self.version.has(Kind::Sparse) && self.level != Level::Fast && len >= MIN_SPARSE_LEN
    }
}
