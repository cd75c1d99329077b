//! Every choice that the encoder makes. Decoding never comes here.
//!
//! The encoder takes its input in *spans* of up to the block size. Each span is first planned and then written.
//!
//! **Planning** sees the spans in order, on one thread. It divides a span into *segments*, and gives each a *recipe*:
//! the types of the numbers in it, and the steps that turn each into byte planes. The recipe may be "plain bytes".
//!
//! 1. The [`tracker`] compares a small sample of the span with the data before it. Mostly they agree, the span inherits
//!    the last recipe, and planning is done. If they differ, or a routine look is due, and the budget of time allows:
//! 2. [`segments`] finds where the bytes change their kind within the span, has each such piece searched, and begins a
//!    new segment wherever that saves more than another block costs.
//! 3. In a [`search`], [`detect`] proposes a few layouts from cheap probes, unless the caller has named a [`layout`].
//! 4. [`choose`] picks the best of the [`steps`] for each field of each layout. They, the last recipe and plain bytes are
//!    compared by one [`cost`]: the size that a sample predicts, weighed by the time that coding would take.
//!
//! **Writing** needs only the span and its plan, so any thread can do it. [`span`] makes blocks of the segments. A recipe
//! is only a hint: [`column`] finds each block's own divisor, digits and dictionary, and falls back to plainer steps if
//! they do not fit. Plain bytes are [`cut`] where a new code pays. [`body`] picks the kind of body for each plane, from a
//! [`census`] of its bytes, and [`shape`] picks the code lengths.
//!
//! No choice depends on a clock, a back end or the number of threads, so the same data gives the same bytes.
//! [`effort`] has the numbers by which the levels differ, and [`survey`] turns plans back into a layout for the caller.

mod body;
mod census;
mod choose;
mod column;
mod cost;
mod cut;
mod detect;
mod effort;
mod estimate;
mod layout;
mod recipe;
mod search;
mod segments;
mod settings;
mod shape;
mod span;
mod sparse;
mod steps;
mod survey;
mod tracker;

pub use layout::{Element, Layout, LayoutError};
pub(crate) use recipe::{Plan, Span};
pub use settings::Level;
pub(crate) use settings::Settings;
pub(crate) use span::{SpanEncoder, max_encoded_len};
pub(crate) use survey::Survey;
pub(crate) use tracker::{Tracker, full_span, mean_span};
