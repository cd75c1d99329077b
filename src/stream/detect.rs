//! Asking the encoder's search what it takes some data for.

use super::options::Options;
use super::survey::Survey;
use crate::layout::Layout;
use crate::plan::{Level, Plan, Settings, Span, SpanEncoder, Tracker};

impl Options {
    /// The layout that compressing with these options would use for most of `data`, or `None` if it finds no numbers.
    ///
    /// The search is that of [`Level::Default`] whatever the level, and a [`layout`](Self::layout) that has been set plays
    /// no part. It finds what compresses well, which may not be what the data's author meant: integers and floats are
    /// told apart by a guess, and neighbouring fields may be merged or split.
    ///
    /// ```
    /// let prices: Vec<u8> = (100..1100).map(|n| f64::from(n * n * n % 9973) / 100.0).flat_map(f64::to_be_bytes).collect();
    /// assert_eq!(huffio::Options::new().detect(&prices), Some("f64be".parse()?));
    /// # Ok::<(), huffio::LayoutError>(())
    /// ```
    pub fn detect(&self, data: &[u8]) -> Option<Layout> {
        let options = Self { settings: Settings { level: Level::Default, layout: None, ..self.settings }, ..*self };
        let (mut tracker, mut encoder, mut plan) = (Tracker::default(), SpanEncoder::default(), Plan::default());
        let mut survey = Survey::default();
        let mut rest = Span { data, position: 0 };
        while !rest.data.is_empty() {
            options.plan(&mut encoder, &mut tracker, rest, &mut plan);
            survey.add(rest, &plan);
            rest = rest.part(plan.len()..rest.data.len());
        }
        survey.layout()
    }
}
