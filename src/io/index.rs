//! Reading a [`SeekIndex`] from a source that can seek.
//!
//! An [`IndexFinder`] reads the indexes that streams store at their ends. An [`Explorer`] uses one, and where a stream
//! has no index it *hops*: it reads each block's header and seeks past the body. Both are state machines, and this file
//! does their I/O. Offsets count from where the source stood, and it is put back there.

use super::common::uninterrupted;
use super::explore::explore_all;
use crate::error::{Error, Fault};
use crate::stream::{Explorer, IndexFinder, SeekIndex};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};

impl SeekIndex {
    /// The index of all of `source` from its position on, where it is left and where offsets count from.
    ///
    /// Stored indexes are found from the end. The last stream that has no sound one is hopped over, header by header,
    /// and so is everything before it.
    ///
    /// # Errors
    ///
    /// The source's, or the first thing wrong with a header or end marker that is hopped over.
    pub fn read(source: impl Read + Seek) -> io::Result<Self> {
        Self::read_with(Explorer::new(false), source)
    }

    /// Like [`read`](Self::read), for the one stream that `source` has at its position. Whatever follows is ignored, as
    /// by [`HuffReader::single_stream`](crate::HuffReader::single_stream). A stored index is found only if the source
    /// ends with it.
    ///
    /// # Errors
    ///
    /// The same as there.
    pub fn read_single_stream(source: impl Read + Seek) -> io::Result<Self> {
        Self::read_with(Explorer::new(true), source)
    }

    /// Like [`read`](Self::read), but never hops: `None` unless every stream has a sound index stored.
    ///
    /// # Errors
    ///
    /// The source's.
    pub fn read_stored(mut source: impl Read + Seek) -> io::Result<Option<Self>> {
        from_here(&mut source, |source, base| {
            let mut finder = IndexFinder::new(source.seek(SeekFrom::End(0))?.saturating_sub(base));
            while let Some(offset) = finder.prepare()? {
                source.seek(SeekFrom::Start(base + offset))?;
                source.read_exact(finder.space())?;
                let len = finder.space().len();
                finder.fill(len)?;
            }
            Ok(finder.finish())
        })
    }

    /// Adds the whole blocks that `source` has after those in the index, for an input that is still being written. Each
    /// header is hopped over once. `source` is at the start of the input, where it is left.
    ///
    /// ```
    /// use huffio::{HuffReader, HuffWriter, SeekIndex};
    /// use std::io::{Cursor, Read, Seek, SeekFrom, Write};
    ///
    /// let (mut log, mut index) = (HuffWriter::new(Vec::new()), SeekIndex::new());
    /// for record in [b"one", b"two"] {
    ///     log.write_all(record)?;
    ///     log.flush()?;
    ///
    ///     let mut file = Cursor::new(log.get_ref());
    ///     index.extend(&mut file)?;
    ///     let (mut reader, mut newest) = (HuffReader::with_index(file, index.clone()), [0; 3]);
    ///     reader.seek(SeekFrom::Start(index.decoded_len() - 3))?;
    ///     reader.read_exact(&mut newest)?;
    ///     assert_eq!(&newest, record);
    /// }
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// Until a stream has its end marker, nothing confirms the lengths in its headers, and a damaged one shifts the
    /// positions after it. Where that matters, seek without an index, which decodes the blocks on the way.
    ///
    /// # Errors
    ///
    /// Those of [`read`](Self::read), but for truncation; the blocks before the error are added even so.
    /// [`Fault::IndexMismatch`] if the index's last block is not in `source`: begin again with a new index.
    pub fn extend(&mut self, mut source: impl Read + Seek) -> io::Result<()> {
        from_here(&mut source, |source, base| {
            self.check_last_crc(source, base)?;
            let mut explorer = Explorer::inheriting(self.0.clone());
            // So that the marks have one owner, and are not copied as they grow.
            *self = Self::new();
            let outcome = explore_all(&mut explorer, source, base);
            self.0 = explorer.into_index();
            match outcome? {
                Ok(()) | Err(Error::Truncated { .. }) => Ok(()),
                Err(error) => Err(error.into()),
            }
        })
    }

    fn read_with(mut explorer: Explorer, mut source: impl Read + Seek) -> io::Result<Self> {
        from_here(&mut source, |source, base| Ok(explore_all(&mut explorer, source, base)??))?;
        Ok(Self(explorer.into_index()))
    }

    /// Checks that `source` has the CRC of the index's last block at its offset, and so is the input that was indexed.
    fn check_last_crc(&self, source: &mut (impl Read + Seek), base: u64) -> io::Result<()> {
        let Some((offset, expected)) = self.0.last_crc() else { return Ok(()) };
        let mut found = expected;
        source.seek(SeekFrom::Start(base + offset))?;
        match uninterrupted(|| source.read_exact(&mut found)) {
            Ok(()) if found == expected => Ok(()),
            Err(error) if error.kind() != ErrorKind::UnexpectedEof => Err(error),
            _ => Err(Fault::IndexMismatch.at(offset).into()),
        }
    }
}

/// Calls `read` with the position of `source`, and puts it back there.
fn from_here<R: Seek, T>(source: &mut R, read: impl FnOnce(&mut R, u64) -> io::Result<T>) -> io::Result<T> {
    let base = source.stream_position()?;
    let outcome = read(source, base);
    let put_back = source.seek(SeekFrom::Start(base));
    outcome.and_then(|value| put_back.map(|_| value))
}
