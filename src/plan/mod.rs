//! Every choice that the encoder makes. Decoding never comes here.
//!
//! The encoder takes its input in *spans* of up to the block size. It plans them in order, on one thread, and any
//! thread can then [`write`](mod@write) a span from its plan.
//!
//! A plan divides a span into *segments*, and gives each a [`recipe`]. That is a *layout*, which says what types of
//! number the data holds, and for each field the *steps* that turn it into byte planes: a dictionary or decimals as
//! integers, and then a filter, such as differences at one or two lags. A recipe may also be "plain bytes".
//!
//! 1. The [`tracker`] compares a small sample of the span with the data before it. Mostly they agree, the span inherits
//!    the last recipe, and planning is done. If they differ, or after much data, and if the budget of time allows:
//! 2. [`segments`] finds where the statistics of the bytes change within the span, has each such piece searched, and
//!    begins a new segment wherever that saves more than another block costs.
//! 3. In a [`search`], [`detect`] proposes up to four layouts from cheap probes, unless the caller has named one.
//! 4. For each field of each layout, [`choose`] tries the [`steps`] that a sample speaks for, with their best
//!    [`filters`].
//! 5. Those recipes, the last one and plain bytes are compared by one [`cost`]: the size that a sample predicts,
//!    weighed by the time that coding would take. [`effort`] has the numbers by which the levels differ in this.
//!
//! Times are nanoseconds of a server core of 2024, and come from a model, never from a clock. Nor does a choice depend
//! on the instruction set or the number of threads, so the same data gives the same bytes.
//!
//! A number that is called *tuned* was picked by trying other values on real and generated files, for their size and
//! time. One that is called *measured* is a rounded size or time of the codec's own parts.

mod choose;
mod cost;
mod detect;
mod effort;
mod filters;
pub(crate) mod recipe;
mod search;
mod segments;
mod settings;
mod steps;
mod tracker;
mod write;

pub(crate) use recipe::{Plan, Span};
pub use settings::Level;
pub(crate) use settings::Settings;
pub(crate) use tracker::{Tracker, full_span, min_span};
pub(crate) use write::{SpanEncoder, max_encoded_len};
