//! Whether a layout is worth its time, beside plain bytes and the layouts found before it.

use super::effort::Effort;
use super::{Found, Priced, pricing};
use crate::kernel::Workspace;
use crate::plan::{Level, Settings};

/// Is shown each layout that takes the lead.
pub(in crate::plan) type Show<'a> = dyn FnMut(&mut Workspace<'_>, &Priced<Found>) + 'a;

/// Layouts enter from the quickest to code on.
pub(super) struct Contest<'a, 'show> {
    settings: Settings,
    effort: &'static Effort,
    data: &'a [u8],
    /// Short plain data never needs to be priced.
    as_bytes: Option<u64>,
    least: u64,
    show: &'a mut Show<'show>,
}

impl<'a, 'show> Contest<'a, 'show> {
    pub(super) fn new(settings: Settings, effort: &'static Effort, data: &'a [u8], show: &'a mut Show<'show>) -> Self {
        Self { settings, effort, data, as_bytes: None, least: u64::MAX, show }
    }

    pub(super) fn has_leader(&self) -> bool {
        self.least < u64::MAX
    }

    pub(super) fn as_bytes(&mut self, work: &mut Workspace<'_>) -> u64 {
        let Self { settings, effort, data, .. } = *self;
        *self.as_bytes.get_or_insert_with(|| pricing::bytes(work, settings, data, effort.bytes.size(data.len())))
    }

    /// `found` has to save one part in `saving`.
    pub(super) fn enter(&mut self, work: &mut Workspace<'_>, found: Priced<Found>, saving: u64) {
        let Self { settings, effort, .. } = *self;
        let as_bytes = self.as_bytes(work);
        let leads = match settings.level {
            // It measures, so it also wants those that only come close.
            Level::Best => found.bits - found.bits / 32 < self.least,
            _ => found.beats(self.least, saving.max(effort.saving.dictionary)),
        };
        if leads && found.beats(as_bytes, saving.min(effort.saving.layout)) {
            self.least = self.least.min(found.bits);
            (self.show)(work, &found);
        }
    }
}
