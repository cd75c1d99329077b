//! Every choice that the encoder makes. Decoding never comes here.
//!
//! The encoder takes its input in *spans* of up to the block size. Each span is first planned and then written.
//!
//! **Planning** sees the spans in order, on one thread. It divides a span into *segments*, and gives each a *recipe*.
//! That is a *layout*, which says what types of number the data holds, and for each field the *steps* that turn it into
//! byte planes: differences at one or two lags, a dictionary, or decimals as integers. A recipe may also be "plain
//! bytes".
//!
//! 1. The [`tracker`] compares a small sample of the span with the data before it. Mostly they agree, the span inherits
//!    the last recipe, and planning is done. If they differ, an array gets its lags chosen afresh. Then, or after much
//!    data, and if the search's budget allows:
//! 2. [`segments`] finds where the statistics of the bytes change within the span, has each such piece searched, and
//!    begins a new segment wherever that saves more than another block costs.
//! 3. In a [`search`], [`detect`] proposes a few layouts from cheap probes, unless the caller has named a [`layout`].
//! 4. [`choose`] picks the best of the [`steps`] for each field of each layout. They, the last recipe and plain bytes are
//!    compared by one [`cost`]: the size that a sample predicts, weighed by the time that coding would take.
//!
//! **Writing** needs only the span and its plan, so any thread can do it. [`span`] makes blocks of the segments. A
//! recipe is only a hint: [`column`] finds each block's own common divisor, decimal exponent and dictionary, and falls
//! back to plainer steps if they do not fit. Plain bytes are [`cut`] where a new Huffman table pays. For each plane,
//! [`body`] takes a [`census`] of the bytes, and picks stored, run, Huffman or [`sparse`] coding.
//!
//! All times here come from a model, not from a clock. Nor does a choice depend on the instruction set or the number of
//! threads, so the same data gives the same bytes. [`effort`] has the numbers by which the levels differ, and
//! [`survey`] turns plans back into a layout for the caller.

mod choose;
mod cost;
mod detect;
mod effort;
mod filters;
mod recipe;
mod search;
mod segments;
mod settings;
mod steps;
mod survey;
mod tracker;
mod write;

pub(crate) use recipe::{Plan, Span};
pub use settings::Level;
pub(crate) use settings::Settings;
pub(crate) use survey::Survey;
pub(crate) use tracker::{Tracker, full_span, min_span};
pub(crate) use write::{SpanEncoder, max_encoded_len};
