//! Compressing, decompressing and testing one input.

use crate::arguments::{Arguments, Mode};
use crate::destination::Destination;
use crate::failure::{Context, Failure};
use crate::progress::Progress;
use crate::source::Source;
use crate::{standard, text};
use huffio::{HuffReader, HuffWriter};
use std::io::{IsTerminal, Write};
use std::time::Instant;

/// Pieces of the default block size go through the codec without a copy.
pub const PIECE_LEN: usize = 128 << 10;

/// Bytes before and after compression.
struct Sizes {
    plain: u64,
    packed: u64,
}

pub fn run(source: &Source, arguments: &Arguments) -> Result<(), Failure> {
    let start = Instant::now();
    let mode = arguments.mode();
    let destination = (mode != Mode::Test).then(|| Destination::open(source, arguments)).transpose()?;
    let fills_terminal = destination.as_ref().is_some_and(|destination| destination.file.is_terminal());
    let input = Progress::new(source, arguments.shows_progress() && !fills_terminal);
    let Sizes { plain, packed } = match &destination {
        Some(destination) if mode == Mode::Compress => compress(source, input, destination, arguments)?,
        _ => decompress(source, input, destination.as_ref(), arguments)?,
    };
    if let Some(destination) = destination
        && destination.commit(source, arguments)?
        && arguments.remove
    {
        source.remove()?;
    }
    if arguments.verbose {
        let (from, to) = if mode == Mode::Compress { (plain, packed) } else { (packed, plain) };
        let ratio = text::percent(packed, plain);
        let speed = plain as f64 / start.elapsed().as_secs_f64() / 1e6;
        let verdict = if mode == Mode::Test { "OK, " } else { "" };
        standard::tell(&format!("{}: {verdict}{from} -> {to} bytes, {ratio}, {speed:.0} MB/s", source.name));
    }
    Ok(())
}

fn compress(
    source: &Source,
    input: Progress<'_>,
    destination: &Destination,
    arguments: &Arguments,
) -> Result<Sizes, Failure> {
    let mut writer = HuffWriter::with_options(&destination.file, arguments.options);
    let piece_len = PIECE_LEN.next_multiple_of(arguments.block_size.unwrap_or(PIECE_LEN));
    let outcome = source
        .for_each_piece(input, piece_len, |piece| writer.write_all(piece).about(&destination.name))
        .and_then(|()| writer.try_finish().about(&destination.name))
        .map(|()| Sizes { plain: writer.total_in(), packed: writer.total_out() });
    // After a failed read, an end marker would pass half the data off as all of it.
    writer.abort();
    outcome
}

fn decompress(
    source: &Source,
    input: Progress<'_>,
    destination: Option<&Destination>,
    arguments: &Arguments,
) -> Result<Sizes, Failure> {
    let mut reader = HuffReader::with_options(input, arguments.options);
    source.for_each_piece(&mut reader, PIECE_LEN, |piece| match destination {
        Some(destination) => (&destination.file).write_all(piece).about(&destination.name),
        None => Ok(()),
    })?;
    Ok(Sizes { plain: reader.total_out(), packed: reader.total_in() })
}
