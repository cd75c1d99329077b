//! Finding out whether data is an array of numbers, and of which layout.

use super::layout::Layout;
use super::pricing::{BYTES, Price, Pricing};
use super::resemblance::{self, Resemblance};
use super::{Element, Level, Settings};
use crate::format::Kind;
use crate::kernel::Workspace;
use crate::kernel::planes::{Filter, MAX_CHANNELS, WIDTHS};

/// How many layouts a search returns.
pub(super) const FINALISTS: usize = 3;

/// How hard a level looks.
struct Search {
    /// The size of the sample.
    stretches: usize,
    /// A stride has to beat chance by one part in this many.
    min_resemblance: u32,
    /// How many strides get their predictors priced.
    strides: usize,
    /// A layout has to save one part in this many over a simpler one: a sample is only a sample, and planes take time.
    min_saving: u64,
}

const DEFAULT: Search = Search { stretches: 12, min_resemblance: 14, strides: 2, min_saving: 48 };

/// [`Level::Best`] goes on to measure, so any hope will do.
const BEST: Search = Search { stretches: 48, min_resemblance: 256, strides: 4, min_saving: 1024 };

/// The layout that `element` names, for data that begins `position` bytes into an array.
fn named(Settings { element, version, .. }: Settings, position: u64) -> Option<Layout> {
    let (width, filter) = match element {
        Element::Auto | Element::Byte | Element::Int8 => return None,
        Element::Int24 if !version.has(Kind::Array) => return None,
        Element::Int16 | Element::F16 => (2, Filter::None),
        Element::Int24 => (3, Filter::None),
        Element::Int32 => (4, Filter::None),
        Element::Int64 | Element::F64 => (8, Filter::None),
        Element::Bf16 => (2, Filter::Rotation),
        Element::F32 => (4, Filter::Rotation),
    };
    Some(Layout { width, lead: (width - (position % width as u64) as usize) % width, filter })
}

fn searches(settings: Settings, len: usize) -> bool {
    settings.level != Level::Fast && settings.element != Element::Byte && len >= resemblance::MIN_LEN
}

/// The layouts that look better than plain bytes for `data`, which lies at `position` in the stream, the best first.
pub(super) fn layouts(
    work: &mut Workspace<'_>,
    settings: Settings,
    data: &[u8],
    position: u64,
) -> [Option<Layout>; FINALISTS] {
    let named = named(settings, position).filter(|layout| layout.element_count(data.len()) > 0);
    if !searches(settings, data.len()) {
        return [named, None, None];
    }
    let search = if settings.level == Level::Best { BEST } else { DEFAULT };
    let pricing = Pricing::new(work, settings, data, search.stretches);
    let resemblance = Resemblance::new(settings.backend, pricing.sample);
    let strides = resemblance.strides(search.strides, search.min_resemblance);
    if named.is_none() && strides.clone().next().is_none() {
        return [None; FINALISTS];
    }
    let mut contest = Contest { pricing, min_saving: search.min_saving, ranked: [None; FINALISTS] };
    contest.enter(BYTES);

    // Several of the named elements can together make a better one, and three bytes may be a pixel's three channels.
    let suits_name = |width: usize| match settings.element {
        Element::Int8 => width == 1,
        _ => named.is_none_or(|named| width.is_multiple_of(named.width) || (named.width, width) == (3, 1)),
    };
    let is_allowed = |&width: &usize| suits_name(width) && (settings.version.has(Kind::Array) || width != 3);
    let is_likely = |&width: &usize| {
        named.is_some_and(|named| named.width == width) || strides.clone().any(|stride| stride % width == 0)
    };
    for width in WIDTHS[1..].iter().copied().filter(is_allowed).filter(is_likely) {
        contest.enter_planes(width);
    }
    if settings.version.has(Kind::Array) {
        let pairs =
            WIDTHS.into_iter().filter(is_allowed).flat_map(|width| strides.clone().map(move |stride| (width, stride)));
        let framings = pairs.filter(|&(width, stride)| stride % width == 0 && stride / width <= MAX_CHANNELS);
        contest.enter_differences(
            framings.map(|(width, stride)| (width, resemblance.lead(width, stride), stride / width)),
        );
    }
    let mut layouts =
        contest.ranked.into_iter().flatten().map(|price| price.layout).take_while(|&layout| layout != BYTES);
    std::array::from_fn(|_| layouts.next())
}

/// Layouts enter from the simplest on.
struct Contest<'a> {
    pricing: Pricing<'a>,
    min_saving: u64,
    ranked: [Option<Price>; FINALISTS],
}

impl Contest<'_> {
    fn enter(&mut self, layout: Layout) -> u64 {
        let price = self.pricing.price(layout);
        self.rank(price);
        price.total
    }

    fn rank(&mut self, price: Price) {
        let beats =
            |other: &Option<Price>| other.is_none_or(|other| price.total + other.total / self.min_saving < other.total);
        if let Some(place) = self.ranked.iter().position(beats) {
            self.ranked[place..].rotate_right(1);
            self.ranked[place] = Some(price);
        }
    }

    /// A variation is worth pricing for a layout that costs no more than this.
    fn close(&self) -> u64 {
        self.ranked[0].map_or(u64::MAX, |best| best.total + best.total / 16)
    }

    /// Enters the elements as they are, or rotated if that is any better, since it takes no time.
    fn enter_planes(&mut self, width: usize) {
        let plain = self.pricing.price(Layout { width, lead: 0, filter: Filter::None });
        let mut best = plain;
        // Rotation is for floats with 8-bit exponents, which make for a cheap plane. The cheaper half of the planes is
        // tried as the top byte.
        if matches!(width, 2 | 4) && plain.total <= self.close() {
            let planes = &plain.by_plane[..width];
            let is_cheap = |&top: &usize| planes.iter().filter(|&&other| other < planes[top]).count() < width / 2;
            for top in (0..width).filter(is_cheap) {
                let rotated = self.pricing.price(Layout { width, lead: (top + 1) % width, filter: Filter::Rotation });
                best = std::cmp::min_by_key(best, rotated, |price| price.total);
            }
        }
        self.rank(best);
    }

    /// Enters the first differences for each width, lead and number of channels, and then the second differences for
    /// those that came close.
    fn enter_differences(&mut self, framings: impl Iterator<Item = (usize, usize, usize)>) {
        let mut seconds = [None; WIDTHS.len() * BEST.strides];
        for ((width, lead, channels), second) in framings.zip(&mut seconds) {
            let of_order = |order| Layout { width, lead, filter: Filter::Differences { order, channels } };
            *second = Some((self.enter(of_order(1)), of_order(2)));
        }
        let close = self.close();
        for (first_total, second) in seconds.into_iter().flatten() {
            if first_total <= close {
                self.enter(second);
            }
        }
    }
}
