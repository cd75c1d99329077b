//! Seeking to a position in the decoded data, as state machines that do no I/O.
//!
//! A seek finds the blocks around its target in an index, fetches them, and restarts the decoder there.
//!
//! | Type | Lasts | Job |
//! |---|---|---|
//! | [`Explorer`] | as long as the reader | builds the index, from stored indexes or from the block headers |
//! | [`Seeker`] | as long as the reader | holds the explorer and a caller's index, and tracks where the source is |
//! | [`SeekOperation`] | for one seek | takes the explorer and the decoder through its phases |

mod explorer;
mod operation;
mod seeker;

pub(crate) use explorer::{Exploration, Explorer, Request};
pub(crate) use operation::{Action, SeekOperation, SeekTarget, SuspendedSeek};
pub(crate) use seeker::{Seeker, Supply};
