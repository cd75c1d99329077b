//! The filter for some numbers: none, a rotation that keeps a float's exponent in one byte, or differences at up to two
//! lags. The bit lengths of sampled differences narrow the lags down to one and a pair, and the costs decide.

use super::cost::{self, Choice, MARGIN};
use super::effort::{SampleSize, Search};
use super::recipe::Lags;
use crate::format::arrays::heads::Extent;
use crate::kernel::numbers::Column;
use crate::kernel::numbers::planes::Filter;
use crate::kernel::numbers::sample::Sample;

/// If under one difference in so many is not zero, a sample has to be as many times larger to tell lags apart. Tuned.
const SPARSITY: usize = 4;

/// The best of no filter, the likeliest differences and, if these numbers `may_be_floats`, a rotation.
pub(super) fn best(search: &Search<'_>, numbers: Column<'_>, lags: Lags, may_be_floats: bool) -> Option<Choice> {
    const NO_LAG: Filter = Filter::Differences([0; 2]);
    let width = numbers.number.width();
    // A rotation's gain is small but sure, so it wins within a sample's error.
    let rank = |Choice { filter, cost, .. }| {
        cost.weighed(search.effort, numbers.count * width) * (MARGIN - u64::from(filter == Filter::Rotation))
    };
    let better = |best, filter| {
        cost::with_filter(search, numbers, filter).filter(|&rival| rank(rival) < rank(best)).unwrap_or(best)
    };
    let unfiltered = cost::with_filter(search, numbers, Filter::None)?;
    let differences = likely_differences(search, numbers, lags).into_iter().flatten();
    let mut best = differences.map(|(_, lags)| Filter::Differences(lags)).fold(unfiltered, better);
    // This is for floats with 8-bit exponents, and saves each a bit at most.
    if may_be_floats && matches!(width, 2 | 4) && unfiltered.cost.bits < best.cost.bits + numbers.count as u64 {
        best = better(best, Filter::Rotation);
    }
    // Only differences have a divisor, so these stand in for multiples that are best left as they are.
    Some(if best.divisor > 1 && best.filter != NO_LAG { better(best, NO_LAG) } else { best })
}

/// The likeliest differences if they beat `filter`, and otherwise that. It takes a small part of the time of a search.
pub(super) fn refreshed(search: &Search<'_>, numbers: Column<'_>, lags: Lags, filter: Filter) -> Filter {
    let mut likely = likely_differences(search, numbers, lags);
    likely.sort_unstable();
    let rivals = likely.into_iter().flatten().map(|(_, lags)| Filter::Differences(lags));
    let bits = |filter| cost::with_filter(search, numbers, filter).map_or(u64::MAX, |choice| choice.cost.bits);
    let beats = |&rival: &Filter| bits(rival) / (MARGIN - 1) < bits(filter) / MARGIN;
    rivals.take_while(|&rival| rival != filter).find(beats).unwrap_or(filter)
}

/// The [`shortest`] differences with up to one of the `lags`, and those with a second if they come close.
fn likely_differences(search: &Search<'_>, numbers: Column<'_>, lags: Lags) -> [Option<(u64, [u32; 2])>; 2] {
    let lags = [1].into_iter().chain(lags).filter(|&lag| lag > 0);
    let single = shortest(search, numbers, &mut [0].into_iter().chain(lags.clone()).map(|lag| [lag, 0]));
    let pair = single.filter(|&(_, [first, _])| first > 0).and_then(|(bits, [first, _])| {
        // Frames of several channels often alternate, as the colours of a camera's rows do.
        let seconds = lags.chain((first > 1).then_some(2 * first));
        let pair = shortest(search, numbers, &mut seconds.map(|second| [first.min(second), first.max(second)]));
        pair.filter(|&(pair_bits, _)| search.effort.is_close(pair_bits, bits))
    });
    [single, pair]
}

/// The `candidates`' lags that give the shortest differences, and their mean length in fixed point. This is several
/// times quicker than their costs.
pub(super) fn shortest(
    search: &Search<'_>,
    numbers: Column<'_>,
    candidates: &mut dyn Iterator<Item = [u32; 2]>,
) -> Option<(u64, [u32; 2])> {
    let extent = Extent { width: numbers.number.width(), count: numbers.count };
    let lengths = candidates.filter_map(|lags| {
        let scheme = search.settings.scheme(extent, Filter::Differences(lags), 1)?;
        let mut sample = search.sample(numbers, SampleSize::Medium);
        let mut magnitude = sample.magnitude(&scheme);
        if (1..sample.len() / SPARSITY).contains(&(magnitude.non_zero as usize)) {
            sample = Sample::new(search.settings.backend, numbers, SPARSITY * sample.len());
            magnitude = sample.magnitude(&scheme);
        }
        Some((((magnitude.bits + magnitude.non_zero) << 16) / sample.len().max(1) as u64, lags))
    });
    lengths.min()
}
