//! Random access: find the block that holds a position, and restart the decoder there.

use super::{Blocks, HuffReader};
use crate::error::{Error, Fault};
use crate::format::{BlockKind, Framer};
use crate::stream::Index;
use std::io::{self, Read, Seek, SeekFrom};

pub(super) struct Seeker {
    /// Where in the source the reader began.
    base: u64,
    index: Index,
    /// Whether the source is somewhere else than the decoder expects.
    pub(super) is_lost: bool,
}

impl Seeker {
    /// Hops on until `position` is confirmed or the input ends.
    fn explore(&mut self, source: &mut (impl Read + Seek), position: u64) -> io::Result<()> {
        if self.index.is_confirmed(position) {
            return Ok(());
        }
        source.seek(SeekFrom::Start(self.base + self.index.frontier().offset))?;
        let mut blocks = Blocks::seeking(source);
        blocks.framer = self.index.frontier();
        while !self.index.is_confirmed(position)
            && let Some(block) = blocks.next().transpose()?
        {
            self.index.record(blocks.framer, block.kind == BlockKind::End);
        }
        Ok(())
    }

    /// Moves the source to where decoding has to begin. Returns that place and the position asked for.
    fn locate(&mut self, source: &mut (impl Read + Seek), target: SeekFrom) -> io::Result<(Framer, u64)> {
        let position = match target {
            SeekFrom::End(delta) => {
                self.explore(source, u64::MAX)?;
                offset_by(self.index.frontier().decoded, delta)?
            }
            SeekFrom::Start(position) => match self.explore(source, position) {
                // What comes before a cut or a damaged header can still be reached.
                Err(error) if position <= self.index.frontier().decoded && spares_earlier_blocks(&error) => position,
                explored => explored.map(|()| position)?,
            },
            SeekFrom::Current(_) => unreachable!("the reader makes these absolute"),
        };
        let checkpoint = self.index.checkpoint_for(position);
        source.seek(SeekFrom::Start(self.base + checkpoint.offset))?;
        Ok((checkpoint, position))
    }
}

fn offset_by(position: u64, delta: i64) -> io::Result<u64> {
    let invalid = || io::Error::new(io::ErrorKind::InvalidInput, "seek to a negative or overflowing position");
    position.checked_add_signed(delta).ok_or_else(invalid)
}

/// A wrong total means that some block's length is wrong, and there is no telling which.
fn spares_earlier_blocks(error: &io::Error) -> bool {
    let cause = error.get_ref().and_then(<dyn std::error::Error + Send + Sync>::downcast_ref);
    !matches!(cause, None | Some(Error::Corrupt { fault: Fault::TotalLength { .. }, .. }))
}

/// Positions count decoded bytes from where the reader began, across joined streams. As with a file, a position past
/// the end is allowed and reads nothing.
///
/// The first seek into a stream hops over all its block headers, to check their lengths against the end marker. The
/// offsets are remembered, so after that a seek and a short read fetch one block, or a few with threads. A seek
/// that fails leaves the position as it was. One that succeeds can lead past a block with a damaged body.
impl<R: Read + Seek> Seek for HuffReader<R> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let target = match target {
            SeekFrom::Current(delta) => SeekFrom::Start(offset_by(self.decoder.position(), delta)?),
            absolute => absolute,
        };
        if let SeekFrom::Start(position) = target
            && !self.seeker.as_deref().is_some_and(|seeker| seeker.is_lost)
            && self.decoder.move_within_block(position)
        {
            return Ok(position);
        }

        let supplied = self.decoder.total_supplied();
        let seeker = match &mut self.seeker {
            Some(seeker) => seeker,
            vacant => {
                let moved = || io::Error::other("the source was moved under the reader");
                let base = self.inner.stream_position()?.checked_sub(supplied).ok_or_else(moved)?;
                vacant.insert(Box::new(Seeker { base, index: Index::new(self.decoder.first_framer()), is_lost: false }))
            }
        };
        match seeker.locate(&mut self.inner, target) {
            Ok((checkpoint, position)) => {
                (seeker.is_lost, *self.deferred) = (false, None);
                self.decoder.restart(checkpoint, position);
                Ok(position)
            }
            Err(error) => {
                seeker.is_lost = self.inner.seek(SeekFrom::Start(seeker.base + supplied)).is_err();
                Err(error)
            }
        }
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.decoder.position())
    }
}
