//! The output of `compress` and `compress_into`: a growing vector, or the caller's fixed slice.
//!
//! The encoder overwrites its buffer as it tries out codings, and needs room for the worst case. So it works in a
//! buffer of its own, about a block long, and only finished *frames* (stream header, blocks, end marker) are copied
//! here. The caller's slice is then untouched past the result, and a vector's size follows the result. A [`Recorder`]
//! sees the frames on their way, if a seek index is to be stored.

use crate::stream::index::Recorder;

/// A vector's first capacity, unless the result cannot be that long. From there it doubles.
const FIRST_CAPACITY: usize = 4 << 20;

pub(super) struct Sink<'a> {
    pub(super) target: Target<'a>,
    pub(super) recorder: Option<Recorder>,
}

pub(super) enum Target<'a> {
    /// Grows with the result. `most` is the bound on that, beyond which no capacity is reserved.
    Growing { packed: &'a mut Vec<u8>, most: usize },
    /// `room` is what is left of the slice. What does not fit is dropped, but `len` counts it, to tell what is needed.
    Fixed { room: &'a mut [u8], len: &'a mut usize },
}

impl<'a> Sink<'a> {
    /// Accepts whole `frames`. If it returns a slice, the caller must copy them into it, which another thread may do.
    /// If not, they have been appended to the vector, or did not fit.
    pub(super) fn place(&mut self, frames: &[u8]) -> Option<&'a mut [u8]> {
        if let Some(recorder) = &mut self.recorder {
            recorder.record(frames);
        }
        match &mut self.target {
            Target::Growing { packed, most } => {
                let needed = packed.len() + frames.len();
                if needed > packed.capacity() {
                    let capacity = needed.saturating_mul(2).max(FIRST_CAPACITY).min(*most).max(needed);
                    packed.reserve_exact(capacity - packed.len());
                }
                packed.extend_from_slice(frames);
                None
            }
            Target::Fixed { room, len } => {
                **len = len.saturating_add(frames.len());
                let place;
                (place, *room) = std::mem::take(room).split_at_mut_checked(frames.len())?;
                Some(place)
            }
        }
    }

    pub(super) fn put(&mut self, frames: &[u8]) {
        if let Some(place) = self.place(frames) {
            place.copy_from_slice(frames);
        }
    }
}
