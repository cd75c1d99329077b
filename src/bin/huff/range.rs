//! `--range`: restoring a part of the data.

use crate::arguments::Arguments;
use crate::destination::Destination;
use crate::failure::{Context, Failure};
use crate::progress::Progress;
use crate::source::Source;
use crate::standard;
use crate::text::counted;
use huffio::HuffReader;
use std::io::{self, BufRead, Seek, SeekFrom, Write};
use std::ops::Range;

/// A range may reach past the end of the data, but not start there.
pub fn run(source: &Source, range: &Range<u64>, arguments: &Arguments) -> Result<(), Failure> {
    let mut destination = Destination::open(source, arguments)?;
    let can_seek = source.regular.is_some();
    // The work is the range, and from a pipe all data before it too.
    let work = (range.end < u64::MAX).then(|| range.end - if can_seek { range.start } else { 0 });
    let input = Progress::of_work(source, work, arguments.shows_progress() && !destination.is_terminal());
    let mut reader = HuffReader::with_options(input, arguments.options);
    let reached = go_to(&mut reader, range.start, can_seek).about(&source.name)?;
    if reached < range.start {
        let cause = format!("the range starts at byte {}, but the data has {}", range.start, counted(reached, "byte"));
        return Err(Failure::new(&source.name, cause));
    }
    let len = copy(&mut reader, range.end - range.start, &mut destination).about(&source.name)?;
    let len_read = reader.into_inner().finish();
    destination.commit(source, arguments)?;
    if arguments.verbose {
        let part = format!("{} from byte {} on", counted(len, "byte"), range.start);
        standard::tell(&format!("{}: {part}, after reading {}", source.name, counted(len_read, "byte")));
    }
    Ok(())
}

/// Returns `position`, or the length of the data if that is less.
fn go_to(reader: &mut HuffReader<Progress<'_>>, position: u64, can_seek: bool) -> io::Result<u64> {
    let reached = if can_seek { reader.seek(SeekFrom::Start(position))? } else { copy(reader, position, io::sink())? };
    // A seek may go past the end. Looking ahead also keeps an empty range from accepting any input at all.
    let is_at_end = reader.fill_buf()?.is_empty();
    if is_at_end && can_seek { Ok(reader.seek(SeekFrom::End(0))?.min(position)) } else { Ok(reached) }
}

/// Copies up to `most` bytes a block at a time, straight from the reader's buffer, and returns how many.
fn copy(reader: &mut HuffReader<Progress<'_>>, most: u64, mut sink: impl Write) -> io::Result<u64> {
    let mut total = 0;
    while total < most
        && let bytes @ [_, ..] = reader.fill_buf()?
    {
        let len = (most - total).min(bytes.len() as u64) as usize;
        sink.write_all(&bytes[..len])?;
        reader.consume(len);
        reader.get_mut().advance(len);
        total += len as u64;
    }
    Ok(total)
}
