//! Compressing, decompressing and testing one input.

use crate::arguments::{Arguments, Mode};
use crate::destination::Destination;
use crate::failure::{Context, Failure};
use crate::progress::Progress;
use crate::source::Source;
use crate::{live, pass_through, standard, text};
use huffio::{HuffReader, HuffWriter};
use std::io::{self, BufReader, Read, Write};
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
    let mut destination = (mode != Mode::Test).then(|| Destination::open(source, arguments)).transpose()?;
    let fills_terminal = destination.as_ref().is_some_and(Destination::is_terminal);
    let input = Progress::new(source, arguments.shows_progress() && !fills_terminal);
    let outcome = match &mut destination {
        Some(destination) if mode == Mode::Compress => compress(source, input, destination, arguments),
        Some(destination) if arguments.force && destination.is_standard() => {
            decompress_or_copy(input, destination, arguments)
        }
        Some(destination) => decompress(input, destination, arguments),
        None => decompress(input, io::sink(), arguments),
    };
    let sizes = outcome.about(&source.name)?;
    if let Some(destination) = destination
        && destination.commit(source, arguments)?
        && arguments.remove
    {
        source.remove()?;
    }
    if arguments.verbose {
        report(&source.name, mode, sizes, start);
    }
    Ok(())
}

fn compress(
    source: &Source,
    input: Progress<'_>,
    destination: &mut Destination,
    arguments: &Arguments,
) -> io::Result<Sizes> {
    if let (Some(delay), None) = (arguments.flush_after, &source.regular) {
        let plain = live::compress(&source.file, &mut *destination, arguments.options, delay)?;
        return Ok(Sizes { plain, packed: destination.len() });
    }
    let mut writer = HuffWriter::with_options(&mut *destination, arguments.options);
    let piece_len = PIECE_LEN.next_multiple_of(arguments.block_size.unwrap_or(PIECE_LEN));
    let outcome = io::copy(&mut BufReader::with_capacity(piece_len, input), &mut writer)
        .and_then(|plain| writer.try_finish().map(|()| plain));
    // After a failed read, an end marker would pass half the data off as all of it.
    writer.abort();
    Ok(Sizes { plain: outcome?, packed: destination.len() })
}

fn decompress(mut input: Progress<'_>, sink: impl Write, arguments: &Arguments) -> io::Result<Sizes> {
    let plain = copy(HuffReader::with_options(&mut input, arguments.options), sink)?;
    Ok(Sizes { plain, packed: input.position() })
}

fn decompress_or_copy(mut input: Progress<'_>, sink: impl Write, arguments: &Arguments) -> io::Result<Sizes> {
    let plain = match pass_through::sniff(&mut input)? {
        (true, stream) => copy(HuffReader::with_options(stream, arguments.options), sink)?,
        (false, other) => copy(other, sink)?,
    };
    Ok(Sizes { plain, packed: input.position() })
}

fn copy(source: impl Read, mut sink: impl Write) -> io::Result<u64> {
    io::copy(&mut BufReader::with_capacity(PIECE_LEN, source), &mut sink)
}

fn report(name: &str, mode: Mode, Sizes { plain, packed }: Sizes, start: Instant) {
    let (from, to) = if mode == Mode::Compress { (plain, packed) } else { (packed, plain) };
    let to = text::counted(to, "byte");
    let ratio = text::percent(packed, plain);
    let speed = plain as f64 / start.elapsed().as_secs_f64() / 1e6;
    let verdict = if mode == Mode::Test { "OK, " } else { "" };
    standard::tell(&format!("{name}: {verdict}{from} -> {to}, {ratio}, {speed:.0} MB/s"));
}
