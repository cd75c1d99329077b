//! When to search. Data keeps its layout for long, so most spans inherit that of the one before.

use super::fields::Layout;
use super::profile::Profile;
use super::search::{self, Found, Priced};
use super::span::{Span, SpanEncoder};
use super::{Level, Settings};
use crate::kernel::Workspace;

/// A search is due after this many spans like the last one searched. That doubles for each search in a row that finds
/// nothing new, up to so many times.
const PATIENCE: u64 = 16;
const MAX_DOUBLINGS: u32 = 3;

/// The look for a change takes as long as coding a few hundred bytes, so short spans share one.
const CHECK_SPACING: u64 = 16 << 10;

/// The look is at so much of a span's end.
const CHECKED_LEN: usize = 16 << 10;

/// In a shorter span, choosing its lags afresh would take too large a part of the time.
const MIN_RETUNED_LEN: usize = 48 << 10;

/// What a span is to be written with.
#[derive(Clone, Copy, Default)]
pub(crate) struct Advice {
    /// The position of the first span that this is for. It stands until one with another position takes its place.
    pub(crate) since: u64,
    /// Data before this position is of another kind.
    pub(super) border: u64,
    found: Option<Found>,
    /// The bits that the layout is expected to make of each KiB, unless it was named and not found.
    pub(super) forecast: Option<u64>,
}

impl Advice {
    /// What a search at the default level makes of `span`, from its `border` on. [`Level::Best`] searches each span
    /// itself, but has to know that.
    pub(super) fn search(work: &mut Workspace<'_>, settings: Settings, span: Span<'_>, border: usize) -> Self {
        let (position, len) = (span.position, span.data.len() - border);
        let mut advice = Self { since: position, border: position + border as u64, found: None, forecast: None };
        if search::is_open_to(settings, len) {
            let settings = Settings { level: Level::Default, ..settings };
            search::layouts(work, settings, span, border, &mut |_, &Priced { choice, bits }| {
                (advice.found, advice.forecast) = (Some(choice), Some((bits << 10) / len as u64));
            });
        }
        advice
    }

    pub(super) fn layout(&self) -> Option<&Layout> {
        self.found.as_ref().map(|found| &found.layout)
    }
}

/// Sees the spans of one stream in order, on one thread, so that its advice depends on nothing but the data.
#[derive(Default)]
pub(crate) struct Scout {
    advice: Advice,
    last_search: Option<LastSearch>,
}

struct LastSearch {
    len: usize,
    /// How many in a row have found nothing new.
    in_vain: u32,
    /// How many of those came of a change in the profile. Each asks for a greater change, and all but the first for a pause.
    false_alarms: u32,
    profile: Profile,
    /// The first span to end past this position gets its profile checked, or a search.
    next_check: u64,
    next_search: u64,
}

impl Scout {
    /// `encoder` only lends its memory.
    pub(crate) fn advise(&mut self, settings: Settings, span: Span<'_>, encoder: &mut SpanEncoder) -> &Advice {
        if search::is_open_to(settings, span.data.len()) {
            if self.is_due(settings, span) {
                self.search(settings, span, encoder);
            } else if span.data.len() >= MIN_RETUNED_LEN
                && let Some(found) = &mut self.advice.found
                && search::retune(Settings { level: Level::Default, ..settings }, span, found)
            {
                self.advice.since = span.position;
            }
        } else if span.position == 0 {
            self.advice.found = Layout::named(settings).map(Found::new);
        }
        &self.advice
    }

    fn is_due(&mut self, settings: Settings, span: Span<'_>) -> bool {
        let Some(last) = &mut self.last_search else { return true };
        if span.end() > last.next_search {
            return true;
        }
        // A writer that flushes at another length may be at another part of its data.
        let is_suspect = span.data.len() != last.len && last.false_alarms == 0;
        if span.end() < last.next_check && !is_suspect {
            return false;
        }
        last.next_check = span.end() + CHECK_SPACING;
        // A change is noticed in the span that it happens in, however late.
        let (_, tail) = span.split_at(span.data.len().saturating_sub(CHECKED_LEN));
        let profile = Profile::new(settings.backend, tail, self.advice.layout());
        last.profile.differs(&profile, 1 + 2 * last.false_alarms as usize)
    }

    fn search(&mut self, settings: Settings, span: Span<'_>, encoder: &mut SpanEncoder) {
        let len = span.data.len() as u64;
        let outline = |advice: &Advice| {
            advice.layout().map(|layout| (layout.record_len(), layout.fields()[0].form, layout.fields().len()))
        };
        let before = outline(&self.advice);
        let work = &mut encoder.workspace(settings, span.data.len());
        let is_routine = self.last_search.as_ref().is_some_and(|last| span.end() > last.next_search);
        let border = if is_routine { 0 } else { search::border(work, span.data) };
        let advice = &mut self.advice;
        *advice = Advice::search(work, settings, span, border);
        if advice.found.is_none() && border > 0 {
            *advice = Advice::search(work, settings, span, 0);
        }
        let (_, searched) = span.split_at((advice.border - span.position) as usize);
        // What was found in little data is worth checking in more.
        let patience = if 4 * searched.data.len() < span.data.len() { 0 } else { PATIENCE };
        let (in_vain, false_alarms) = match &self.last_search {
            Some(last) if outline(advice) == before => {
                // A search that finds no numbers is mostly quick, and missing their start would cost much.
                let is_false_alarm = !is_routine && advice.found.is_some();
                (
                    (last.in_vain + 1).min(MAX_DOUBLINGS),
                    (last.false_alarms + u32::from(is_false_alarm)).min(MAX_DOUBLINGS),
                )
            }
            _ => (0, 0),
        };
        self.last_search = Some(LastSearch {
            len: span.data.len(),
            in_vain,
            false_alarms,
            profile: Profile::new(settings.backend, searched, advice.layout()),
            next_check: span.end() + (len.max(CHECK_SPACING) << (2 * false_alarms.saturating_sub(1))),
            next_search: span.end() + len * (patience << in_vain),
        });
    }
}
