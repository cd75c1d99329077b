//! Where the slice functions put a stream.
//!
//! An encoder tries things out in the room that it is given, so it never gets the caller's memory, nor more of ours than
//! one span can need. Finished frames are copied here.

use crate::stream::index::Recorder;

/// A vector begins with no more than this.
const FIRST_CAPACITY: usize = 4 << 20;

pub(super) struct Sink<'a> {
    pub(super) target: Target<'a>,
    pub(super) recorder: Option<Recorder>,
}

pub(super) enum Target<'a> {
    /// It grows with the result, up to the most that this can be.
    Growing { packed: &'a mut Vec<u8>, most: usize },
    /// It drops what does not fit, but goes on counting.
    Fixed { room: &'a mut [u8], len: &'a mut usize },
}

impl<'a> Sink<'a> {
    /// Takes `frames`. If it returns a place, the caller has to copy them there, which another thread may do.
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
