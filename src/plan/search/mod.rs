//! Finding out whether a span holds numbers, and in which layout. No file type is known here.
//!
//! Cheap questions narrow the field for dear ones: periods suggest widths, records and lags; rough prices pick among
//! those; and the few that are left are priced by the bytes that their planes would have.

mod border;
mod contest;
mod effort;
mod numbers;
mod periods;
mod pricing;
mod records;
mod rows;
mod steps;

use super::fields::{Field, Layout};
use super::sample::Numbers;
use super::{Element, Level, Settings, Span};
use crate::format::Kind;
use crate::kernel::Workspace;
use crate::kernel::numbers::MAX_WIDTH;
use crate::kernel::numbers::planes::Filter;
use crate::plan::fields::Form;
pub(super) use border::border;
use contest::{Contest, Show};
use effort::Effort;
use numbers::Framing;
pub(super) use periods::distance;
use periods::{Lags, Periods};
use pricing::Pricing;
pub(super) use pricing::bytes as price_of_bytes;

/// A choice, and how many bits the data is expected to take with it.
#[derive(Clone, Copy)]
pub(super) struct Priced<T> {
    pub(super) choice: T,
    pub(super) bits: u64,
}

impl<T> Priced<T> {
    fn map<U>(self, change: impl FnOnce(T) -> U) -> Priced<U> {
        Priced { choice: change(self.choice), bits: self.bits }
    }

    fn beats(&self, bits: u64, parts: u64) -> bool {
        self.bits + bits / parts <= bits
    }

    /// Gives way to `other` if that saves one part in `parts`.
    fn challenge(&mut self, other: Self, parts: u64) {
        if other.beats(self.bits, parts) {
            *self = other;
        }
    }
}

struct Search<'a> {
    settings: Settings,
    effort: &'static Effort,
    span: Span<'a>,
    pricing: Pricing,
}

/// A layout, and the lags that its first field was priced with.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub(super) layout: Layout,
    lags: Lags,
}

impl Found {
    pub(super) fn new(layout: Layout) -> Self {
        Self { layout, lags: Lags::default() }
    }
}

impl<'a> Search<'a> {
    /// Of what follows the first `border` bytes of `span`.
    fn new(settings: Settings, span: Span<'a>, border: usize) -> Self {
        let effort = Effort::new(settings.level, span.data.len());
        Self { settings, effort, span: span.split_at(border).1, pricing: Pricing::new(settings) }
    }

    fn has_all_steps(&self) -> bool {
        self.settings.version.has(Kind::Numbers)
    }
}

pub(super) fn is_open_to(settings: Settings, len: usize) -> bool {
    settings.level != Level::Fast && settings.element != Element::Byte && len >= periods::MIN_LEN
}

/// Shows each layout that looks better than plain bytes and than those before it, by enough for its time, for what
/// follows the `border`. The search [is open](is_open_to) to that.
pub(super) fn layouts(
    work: &mut Workspace<'_>,
    settings: Settings,
    span: Span<'_>,
    border: usize,
    show: &mut Show<'_>,
) {
    let search = &mut Search::new(settings, span, border);
    let span = search.span;
    let Effort { reach, stretches, resemblance, least_gain, is_thorough, dear_number, dear_byte, saving, .. } =
        *search.effort;
    let contest = &mut Contest::new(settings, search.effort, span.data, show);
    let (periods, work) = &mut Periods::new(work, span.data, reach, stretches.size(span.data.len()));

    let mut best = None;
    if periods.stands_out(resemblance, least_gain) || settings.element != Element::Auto {
        for framing in search.framings(periods) {
            let Some(array) = search.array(periods, framing) else { continue };
            contest.enter(work, search.found(array), saving.width);
            best.get_or_insert(array).challenge(array, saving.width);
        }
    }
    if !is_thorough || !search.has_all_steps() {
        return;
    }
    if let Some(best) = &mut best {
        search.try_long_lags(work, best);
        // Even if they gain nothing here, later spans may want them.
        contest.enter(work, search.found(*best), u64::MAX);
        let count = span.data.len() / best.choice.framing.number.width();
        if best.bits >= dear_number * count as u64
            && let Some(array) = search.with_dictionary(work, best.choice)
        {
            contest.enter(work, search.found(array), saving.dictionary);
        }
    }
    if best.is_none_or(|best| best.choice.framing.number.width() < MAX_WIDTH)
        && contest.as_bytes(work) >= dear_byte * span.data.len() as u64
        && let Some(array) = search.words(work, periods)
    {
        contest.enter(work, search.found(array), saving.words);
    }
    // Records gain even as an array, with their length for a lag.
    if let Some(array) = best.filter(|_| contest.has_leader() || settings.level == Level::Best)
        && let Some(records) = search.records(work, periods, array)
    {
        contest.enter(work, records.map(Found::new), saving.records);
    }
}

/// Chooses the lags of a plain array of differences afresh, for another span. A signal's best predictor changes from
/// passage to passage, and this takes a small part of a search's time. Returns whether they have changed.
pub(super) fn retune(settings: Settings, span: Span<'_>, Found { layout, lags }: &mut Found) -> bool {
    let lead = layout.lead(span.position);
    let [field @ Field { form: Form::Planes, filter: Filter::Differences(_), .. }] = layout.fields_mut() else {
        return false;
    };
    let mut search = Search::new(settings, span, 0);
    let numbers = Numbers::new(search.column(Framing { lead, number: field.number }));
    let [Some(mut likeliest), pair] = search.likely_differences(&numbers, *lags) else { return false };
    pair.into_iter().for_each(|pair| likeliest.challenge(pair, 64));
    let current = field.filter;
    if likeliest.choice == current {
        return false;
    }
    let mut best = search.exact(&numbers, current);
    best.challenge(search.exact(&numbers, likeliest.choice), 128);
    field.filter = best.choice;
    best.choice != current
}
