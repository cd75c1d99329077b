//! From the plans for some data back to the one [`Layout`] that says most about it.

use crate::kernel::numbers::Column;
use crate::kernel::numbers::planes::Filter;
use crate::kernel::numbers::sample::scattered;
use crate::layout::{self, Element, Layout};
use crate::plan::recipe::{self, Field, Form, Plan, Span};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// So many numbers of a field are asked whether they look like floats. Tuned.
const FLOAT_PROBES: usize = 64;

/// A lag that was chosen for under one part in so many of the numbers is no dimension. Tuned.
const RARE: usize = 16;

/// Counts how many bytes each division into fields, and each lag, has been chosen for.
#[derive(Default)]
pub(super) struct Survey {
    /// Where the first numbers of any kind begin.
    start: Option<u64>,
    /// By the fields' widths and byte orders, and the records' start modulo their length.
    tallies: BTreeMap<(Vec<(usize, bool)>, u64), Tally>,
}

#[derive(Default)]
struct Tally {
    len: usize,
    by_lag: BTreeMap<u32, usize>,
    /// The length of the longest segment, and what its fields seem to be.
    longest: (usize, Vec<layout::Field>),
}

impl Survey {
    pub(super) fn add(&mut self, span: Span<'_>, plan: &Plan) {
        plan.for_each(span, |part, recipe| {
            let fields @ [_, ..] = recipe.fields() else { return };
            let len = part.data.len();
            let numbers = fields.iter().map(|field| (field.number.width(), field.number.is_big_endian)).collect();
            let tally = self.tallies.entry((numbers, recipe.phase())).or_default();
            self.start.get_or_insert(part.position);
            tally.len += len;
            for lag in fields.iter().flat_map(|field| field.filter.lags()).filter(|&lag| lag > 1) {
                *tally.by_lag.entry(lag).or_default() += len;
            }
            if len > tally.longest.0 {
                let columns = recipe.columns(part);
                tally.longest = (len, fields.iter().zip(columns).map(|(&field, column)| name(field, column)).collect());
            }
        });
    }

    /// `None` if no numbers were found.
    pub(super) fn layout(self) -> Option<Layout> {
        let ((numbers, phase), tally) = self.tallies.into_iter().max_by_key(|(_, tally)| tally.len)?;
        let record_len = numbers.iter().map(|&(width, _)| width).sum();
        let start = Span { data: &[], position: self.start? };
        let dimensions = dimensions(tally.by_lag.into_iter().filter(|&(_, len)| len >= tally.len / RARE).collect());
        let layout = Layout::of_fields(tally.longest.1.into_iter()).ok()?.dimensions(&dimensions).ok()?;
        Some(layout.offset(start.position + start.offset_of(phase, record_len) as u64))
    }
}

/// The dimensions, slowest first, whose products are the most used lags. That needs each lag to divide the next.
fn dimensions(mut by_lag: Vec<(u32, usize)>) -> Vec<u64> {
    by_lag.sort_by_key(|&(_, len)| Reverse(len));
    let mut lags = vec![1];
    for (lag, _) in by_lag {
        let fits = lags.iter().all(|&other: &u32| lag.max(other).is_multiple_of(lag.min(other)));
        lags.extend((fits && lags.len() <= recipe::LAG_COUNT).then_some(lag));
    }
    lags.sort_unstable();
    lags.windows(2).rev().map(|pair| (pair[1] / pair[0]).into()).collect()
}

/// The steps do not depend on a number's type, so that is a guess: floats have moderate exponents.
fn name(field: Field, column: Column<'_>) -> layout::Field {
    let width = field.number.width();
    let probes = (0..FLOAT_PROBES.min(column.count)).map(|index| column.get(scattered(index, column.count)));
    let exponents = probes.filter(|&number| number != 0).map(|number| number >> (8 * width - 8) & 0x7f);
    let moderate = if width == 8 { 0x3c..0x44 } else { 0x30..0x50 };
    let votes = exponents.map(|exponent| if moderate.contains(&exponent) { 1 } else { -1 }).sum::<i32>();
    let is_float = field.form == Form::Decimals || votes > 0 && (width > 2 || field.filter == Filter::Rotation);
    let element = match (width, is_float) {
        (1, _) => Element::Int8,
        (2, true) => Element::Bf16,
        (2, false) => Element::Int16,
        (3, _) => Element::Int24,
        (4, true) => Element::F32,
        (4, false) => Element::Int32,
        (_, true) => Element::F64,
        (_, false) => Element::Int64,
    };
    layout::Field::new(element, field.number.is_big_endian)
}
