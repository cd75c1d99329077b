//! [`repair`]: sealing a file in place after its writer has died.
//!
//! An [`Inspector`] decodes the file and finds where its *torn tail* begins: the part of a block, or the zeros, that
//! the writer left. That is cut off, and an end marker is written in its place.

use super::common::uninterrupted;
use crate::stream::{Finding, Inspector};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

/// What [`repair`] has done to a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// Whether the file could be read without an error, so that it was left as it is.
    pub was_sound: bool,
    /// How many of the file's bytes were kept. An end marker follows them unless the file was sound.
    pub kept: u64,
    /// How many were cut off after those.
    pub cut: u64,
    /// The length of the data that the file now holds.
    pub decoded_len: u64,
}

/// Makes a file whose writer was killed readable to its end again, so that another stream can be appended.
///
/// It cuts off the torn tail of the last stream, zeros after a crash included, writes the end marker and syncs the
/// file. Every block that is whole stays. A sound file is left as it is, and one that is empty or all zeros, whose
/// first write never arrived, becomes an empty stream.
///
/// ```
/// use std::io::{Seek, Write};
///
/// let mut writer = huffio::HuffWriter::new(tempfile::tempfile()?);
/// writer.write_all(b"before the crash, ")?;
/// writer.flush()?;
/// let mut file = writer.abort();
///
/// assert_eq!(huffio::repair(&file)?.decoded_len, 18);
/// huffio::compress_stream(&b"and after it"[..], &file)?;
///
/// file.rewind()?;
/// assert_eq!(std::io::read_to_string(huffio::HuffReader::new(file))?, "before the crash, and after it");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// **No writer may have the file open**, since the block that it is writing looks torn. `file` has to be open for reading and
/// writing; on Windows, `append` alone does not allow cutting it. It is read once from its start, with the memory limit of a
/// [`HuffReader`](crate::HuffReader), and left at its end. A repair that is itself killed can be run again. A reader
/// that has fetched the torn tail has to [`reset`](crate::HuffReader::reset) and seek back to where it was.
///
/// # Errors
///
/// The file's own I/O errors, and `InvalidInput` unless it is a regular one. With an [`Error`](crate::Error) inside the
/// `io::Error`, the file is unchanged:
///
/// - [`Fault::NoTornTail`](crate::Fault::NoTornTail) if the stream goes on after the damage, or another stream follows. Copy
///   out what is intact with [`skip_damage`](crate::HuffReader::skip_damage).
/// - The error that reading gives, if the file is no huffio stream, has a stream of a newer version, or has other bytes after one.
pub fn repair(mut file: &File) -> io::Result<Repair> {
    if !file.metadata()?.is_file() {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "only a regular file can be repaired"));
    }
    file.rewind()?;
    let mut inspector = Inspector::new();
    let (end, was_sound) = loop {
        match inspector.step()? {
            Finding::NeedsInput => {
                let len = uninterrupted(|| file.read(inspector.space()))?;
                inspector.supply(len);
            }
            Finding::Sound(end) => break (end, true),
            Finding::Torn(end) => break (end, false),
        }
    };
    let len = inspector.total_supplied();
    if !was_sound {
        if file.metadata()?.len() != len {
            return Err(io::Error::other("the file changed while it was read, so it was not repaired"));
        }
        replace_tail(file, end.offset, &end.closing_bytes())?;
    }
    Ok(Repair { was_sound, kept: end.offset, cut: len - end.offset, decoded_len: end.decoded })
}

/// Cuts `file` at `offset` and appends `tail`, so that a crash at any moment leaves it sound or repairable. That needs
/// the first sync: if only the new tail reached the disk, the rest of the old one would follow an end marker, where
/// nothing may be cut.
fn replace_tail(mut file: &File, offset: u64, tail: &[u8]) -> io::Result<()> {
    file.set_len(offset)?;
    file.sync_all()?;
    file.seek(SeekFrom::Start(offset))?;
    file.write_all(tail)?;
    file.sync_all()
}
