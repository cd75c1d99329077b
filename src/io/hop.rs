//! Passing from frame to frame of a source, with as little I/O as its blocks allow.

use super::common::uninterrupted;
use crate::format::{CRC_LEN, Coding, Frame, Framer, Header, Kind, MAX_HEADER_LEN};
use crate::stream::Input;
use std::io::{self, Read, Seek, SeekFrom};

/// The read after a seek takes a block's CRC, the next header and the front of its body.
const MIN_READ: usize = (CRC_LEN + MAX_HEADER_LEN + Coding::FRONT_LEN).next_multiple_of(32);

/// Each further read is twice as long as the last, up to this.
const MAX_READ: usize = 63 << 10;

/// Fewer bytes than this are read sooner than they are sought past.
const MIN_LEAP: usize = 4096;

pub(super) struct Hopper<R> {
    pub(super) inner: R,
    /// Only if the source can seek.
    as_seek: Option<fn(&mut R) -> &mut dyn Seek>,
    pub(super) framer: Framer,
    /// Of the last block that was passed.
    pub(super) coding: Coding,
    /// Set this to anything to get the next block whole in its place, if that is skippable.
    pub(super) skippable: Option<Vec<u8>>,
    input: Input,
    read_len: usize,
}

impl<R: Read + Seek> Hopper<R> {
    /// Like [`reading`](Self::reading), but seeks past long bodies.
    pub(super) fn seeking(inner: R, framer: Framer) -> Self {
        Self { as_seek: Some(|inner| inner), ..Self::reading(inner, framer) }
    }

    /// Goes on at `place` in the input that begins at `base`.
    pub(super) fn move_to(&mut self, base: u64, place: Framer) -> io::Result<()> {
        self.framer = place;
        self.input.clear();
        self.inner.seek(SeekFrom::Start(base + place.offset)).map(drop)
    }
}

impl<R: Read> Hopper<R> {
    /// `inner` is at `framer`'s place.
    pub(super) fn reading(inner: R, framer: Framer) -> Self {
        let (coding, input) = (Coding::End, Input::default());
        Self { inner, as_seek: None, framer, coding, skippable: None, input, read_len: MIN_READ }
    }

    /// Passes the next frame, which is never [`Frame::Incomplete`]. After an error the framer is in front of it.
    pub(super) fn next(&mut self) -> io::Result<Frame> {
        loop {
            let frame = self.framer.next(self.input.unread(), self.input.has_ended)?;
            match frame {
                Frame::Incomplete => {
                    self.fetch(self.framer.known_len(self.input.unread()))?;
                    continue;
                }
                Frame::Start(len) | Frame::Padding(len) | Frame::End(len) => _ = self.input.take(len),
                Frame::Block(header) => self.pass_block(header)?,
                Frame::Finished => {}
            }
            return Ok(frame);
        }
    }

    /// Reads once. At least `known_len` bytes from the unread ones on belong to the stream.
    fn fetch(&mut self, known_len: usize) -> io::Result<()> {
        // A source that cannot seek cannot give back what follows a single stream.
        let is_exact = self.framer.single_stream && self.as_seek.is_none();
        self.input.wanted = if is_exact { known_len } else { known_len.max(self.read_len) };
        let len = uninterrupted(|| self.inner.read(self.input.space()))?;
        self.input.fill(len);
        self.read_len = MAX_READ.min(2 * self.read_len);
        Ok(())
    }

    fn pass_block(&mut self, header: Header) -> io::Result<()> {
        let front = header.len()..header.len() + header.body_len.min(Coding::FRONT_LEN);
        let is_kept = header.kind == Kind::Skippable && self.skippable.is_some();
        let needed = if is_kept { header.block_len() } else { front.end };
        while self.input.unread().len() < needed && !self.input.has_ended {
            self.fetch(needed)?;
        }
        self.skippable = self.input.unread().get(..needed).filter(|_| is_kept).map(<[u8]>::to_vec);
        self.coding = Coding::new(header, self.input.unread().get(front).unwrap_or_default());

        let before_crc = header.block_len() - CRC_LEN;
        let mut passed = 0;
        let mut has_leapt = false;
        loop {
            passed += self.input.take(self.input.unread().len().min(before_crc - passed)).len();
            let available = self.input.unread().len();
            if available >= CRC_LEN {
                self.framer.pass_block(header, self.input.take(CRC_LEN));
                return Ok(());
            }
            if self.input.has_ended {
                let overshoot = if has_leapt { self.overshoot()? } else { 0 };
                return Err(self.framer.truncated((passed + available).saturating_sub(overshoot)).into());
            }
            if let Some(as_seek) = self.as_seek
                && before_crc - passed >= MIN_LEAP
            {
                // Unlike `seek`, this lets a `BufReader` keep its buffer.
                as_seek(&mut self.inner).seek_relative((before_crc - passed) as i64)?;
                (passed, has_leapt, self.read_len) = (before_crc, true, MIN_READ);
            }
            self.fetch(MAX_READ.min(before_crc - passed + CRC_LEN))?;
        }
    }

    /// How far a seek has gone past the end of the source.
    fn overshoot(&mut self) -> io::Result<usize> {
        let Some(as_seek) = self.as_seek else { return Ok(0) };
        let source = as_seek(&mut self.inner);
        Ok(source.stream_position()?.saturating_sub(source.seek(SeekFrom::End(0))?) as usize)
    }
}
