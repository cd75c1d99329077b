//! Which layout each span of a stream gets.

use super::layout::Layout;
use super::span::{Span, SpanEncoder};
use super::{Level, Settings, arrays};

/// What a span is to be written with.
#[derive(Clone, Copy, Default)]
pub(crate) struct Advice {
    /// The position of the first span that this is for. It stands until one with another position takes its place.
    pub(crate) since: u64,
    pub(super) layout: Option<Layout>,
}

/// Sees the spans of one stream in order, on one thread, so that its advice depends on nothing but the data.
#[derive(Default)]
pub(crate) struct Scout {
    advice: Advice,
}

impl Scout {
    /// `encoder` only lends its memory.
    pub(crate) fn advise(&mut self, settings: Settings, span: Span<'_>, encoder: &mut SpanEncoder) -> &Advice {
        let work = &mut encoder.workspace(settings, span.data.len());
        // `Best` searches each span itself, but has to know what `Default` would do.
        let settings =
            if settings.level == Level::Best { Settings { level: Level::Default, ..settings } } else { settings };
        self.advice =
            Advice { since: span.position, layout: arrays::layouts(work, settings, span.data, span.position)[0] };
        &self.advice
    }
}
