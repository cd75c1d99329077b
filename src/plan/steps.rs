//! What a few of a column's numbers say about the steps that might suit it: a divisor, decimals, or a dictionary.

use super::effort::{SampleSize, Search};
use crate::code::estimate::scalar_log2;
use crate::format::arrays::column::Contents;
use crate::format::arrays::heads::{ColumnHead, Form};
use crate::kernel::numbers::Column;
use crate::kernel::numbers::decimals::{Digits, Scale, digits, rounds_to_nearest};
use crate::kernel::numbers::dictionary::Dictionary;
use crate::kernel::numbers::planes::{Filter, Scheme};
use crate::kernel::numbers::repeats::Repeats;
use crate::kernel::numbers::sample::{Sample, scattered};
use crate::kernel::{Backend, Workspace};

/// So many numbers are asked for a divisor or for their digits. They miss what under 2% of a column needs. Tuned.
pub(super) const PROBES: usize = 64;

/// Floats that are no decimals may outnumber those that are by this many, before the rest is left unseen. Tuned.
const DOUBTS: usize = 2;

/// A sample has too few neighbouring values to measure a wider gap between them. Tuned.
const MAX_GAP: u64 = 8;

/// A column's head, what follows it, and what is left of the workspace.
pub(super) type Transformed<'a> = (ColumnHead, Contents<'a>, Workspace<'a>);

/// The divisor that a sample of this `size` has among the scheme's differences, which may be too large for the rest.
/// Other filters have 1.
pub(super) fn divisor(backend: Backend, column: Column<'_>, scheme: Scheme, size: usize) -> u64 {
    match scheme.filter {
        Filter::Differences(_) if column.count <= PROBES => scheme.divisor_of(column),
        Filter::Differences(_) => Sample::new(backend, column, size).divisor(&scheme),
        _ => 1,
    }
}

/// So many of the column's numbers, in an order that leaps about, so that the first few do not all lie in a header.
pub(super) fn probes(column: Column<'_>, count: usize) -> impl Iterator<Item = u64> {
    (1..=count.min(column.count)).map(move |index| column.get(scattered(index, column.count)))
}

/// How many digits after the point suit so many probes best, unless most values are no decimals.
pub(super) fn exponent(column: Column<'_>, probe_count: usize) -> Option<usize> {
    let width = column.number.width();
    if !matches!(width, 4 | 8) || !rounds_to_nearest() {
        return None;
    }
    let mut by_exponent = [0u8; 23];
    let mut decimals = 0;
    let mut others = 0;
    let mut last_other = None;
    for bits in probes(column, probe_count) {
        match digits(width, bits) {
            Digits::Any => {}
            Digits::Needs(exponent) => {
                by_exponent[exponent] += 1;
                decimals += 1;
            }
            // A value that marks missing data may be most of a column, and costs little as an exception.
            Digits::TooMany if last_other.replace(bits) == Some(bits) => {}
            Digits::TooMany if others == decimals + DOUBTS => return None,
            Digits::TooMany => others += 1,
        }
    }
    // A digit takes 10/3 bits from each number, and an exception takes all of its own and a place in the mask.
    let thirds_of_bits = |&exponent: &usize| {
        let exceptions = by_exponent[exponent + 1..].iter().map(|&count| usize::from(count)).sum::<usize>();
        10 * exponent * decimals + 3 * (8 * width + 8) * exceptions
    };
    let exponents = (0..by_exponent.len()).filter(|&exponent| by_exponent[exponent] > 0);
    exponents.min_by_key(thirds_of_bits).filter(|_| decimals > others)
}

/// Takes the column apart into integers and exceptions, unless it has few decimals.
pub(super) fn decimals<'a>(work: &'a mut Workspace<'_>, column: Column<'_>) -> Option<Transformed<'a>> {
    let width = column.number.width();
    let exponent = exponent(column, PROBES)?;
    let misfits = |scale: &Scale| probes(column, PROBES).filter(|&bits| !scale.fits(width, bits)).count();
    let scale = [false, true].map(|multiplies| Scale { exponent, multiplies }).into_iter().min_by_key(misfits)?;
    let (parts, work) = work.lend(column.count * width + 8 * column.count.div_ceil(64));
    let (numbers, mask) = parts.split_at_mut(column.count * width);
    let exceptions = scale.take_apart(work.backend, column, mask, numbers);
    let head = ColumnHead::new(column.number, column.count, Form::Decimals { scale, exceptions })?;
    let (main, side) = numbers.split_at((column.count - exceptions) * width);
    Some((head, Contents { main, side, mask: &mask[..column.count.div_ceil(8)] }, work))
}

/// The most values that the format and the memory limit allow the column's dictionary.
fn max_values(column: Column<'_>) -> usize {
    (column.count / 2).min(column.count * column.number.width() / 8).min(1 << 15)
}

/// Makes the column's dictionary, unless it has too many values, or over `most`.
pub(super) fn dictionary<'a>(work: &'a mut Workspace<'_>, column: Column<'_>, most: usize) -> Option<Transformed<'a>> {
    let (Dictionary { count, indices, values }, work) = Dictionary::new(work, column, most.min(max_values(column)))?;
    let head = ColumnHead::new(column.number, column.count, Form::Dictionary { values: count })?;
    Some((head, Contents { main: indices, side: values, mask: &[] }, work))
}

/// What a dictionary can be expected to have.
pub(super) struct Vocabulary {
    pub(super) values: usize,
    /// How many units apart neighbouring values lie, as a logarithm in fixed point. `None` if a sample cannot tell.
    pub(super) gap_bits: Option<u64>,
}

impl Vocabulary {
    /// Counts the repeats in a sample of `column`, and fails if it can have no dictionary. Its values differ by
    /// multiples of `unit`; with a `unit` of 0, their gaps are not looked at.
    pub(super) fn new(search: &mut Search<'_>, column: Column<'_>, size: SampleSize, unit: u64) -> Option<Self> {
        if column.number.width() == 1 || !search.settings.has_all_steps() {
            return None;
        }
        let drawn = search.draw(column.count, size);
        let Repeats { sampled, at_least: [seen, twice, thrice], neighbours } =
            Repeats::new(&mut search.work, column, drawn, unit);
        // Chao and Lin's estimate for a sample without replacement. It is too low if some values are far commoner.
        let once = seen - twice;
        let unsampled = column.count as u64 - sampled;
        let unseen = once * once * unsampled / (2 * (twice - thrice) * unsampled + once * sampled).max(1);
        let values = (seen + unseen) as usize;
        // If values lie g units apart, a number comes again g times as often as its neighbour does.
        let gap_bits = (MAX_GAP * neighbours >= twice + thrice)
            .then(|| scalar_log2((twice + thrice) as u32).saturating_sub(scalar_log2(neighbours as u32)).into());
        (1..=max_values(column).min(search.effort.max_values)).contains(&values).then_some(Self { values, gap_bits })
    }
}
