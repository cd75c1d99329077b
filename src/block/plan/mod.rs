//! Deciding from estimates where to cut a span and whether to split it into planes.
//!
//! All of it is integer arithmetic, so that every CPU decides the same.

mod cut;
mod detect;
mod estimate;

pub(super) use cut::{Segment, can_cut, cut};
pub(super) use detect::detect_layout;
