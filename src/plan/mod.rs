//! Every choice that the encoder makes: where blocks end, whether data is an array, and which body and code it gets.
//! Decoding never comes here.
//!
//! All of it is integer arithmetic, so that every CPU decides the same.

mod body;
mod census;
mod column;
mod cut;
mod decimals;
mod dictionary;
mod divisor;
mod estimate;
mod fields;
mod layout;
mod profile;
mod sample;
mod scout;
mod search;
mod settings;
mod shape;
mod span;
mod sparse;

pub use layout::{Element, Layout, LayoutError};
pub(crate) use scout::{Advice, Scout};
pub use settings::Level;
pub(crate) use settings::Settings;
pub(crate) use span::{Span, SpanEncoder, max_encoded_len};
