//! Random access, as state machines that do no I/O.
//!
//! | Type | Lasts | Knows |
//! |---|---|---|
//! | [`Explorer`] | as long as the reader | where the blocks are, and how to find more |
//! | [`Seeker`] | as long as the reader | whose index that is, and where the source has been left |
//! | [`Trip`] | for one seek | what to do next |

mod explorer;
mod seeker;
mod trip;

pub(crate) use explorer::{Explorer, Progress, Request};
pub(crate) use seeker::{Seeker, Supply};
pub(crate) use trip::{Move, Stalled, Target, Trip};
