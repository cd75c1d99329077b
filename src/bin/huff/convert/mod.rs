//! Compressing, decompressing and testing one input.

mod live;
mod pass_through;

use crate::arguments::{Arguments, Mode};
use crate::destination::Destination;
use crate::failure::{Context, Failure};
use crate::progress::Progress;
use crate::source::Source;
use crate::{standard, text};
use std::io::{self, Read, Write};
use std::time::Instant;

pub fn run(source: &Source, arguments: &Arguments) -> Result<(), Failure> {
    let start = Instant::now();
    let mode = arguments.mode();
    let mut destination = (mode != Mode::Test).then(|| Destination::open(source, arguments)).transpose()?;
    let fills_terminal = destination.as_ref().is_some_and(Destination::is_terminal);
    let mut input = Progress::new(source, arguments.shows_progress() && !fills_terminal);
    let outcome = match &mut destination {
        Some(destination) if mode == Mode::Compress => compress(source, &mut input, destination, arguments),
        Some(destination) if arguments.force && destination.is_standard() => {
            pass_through::decompress_or_copy(&mut input, destination, arguments.options)
        }
        Some(destination) => arguments.options.decompress_stream(&mut input, destination),
        None => arguments.options.decompress_stream(&mut input, io::sink()),
    };
    let len_read = input.finish();
    let plain = outcome.about(&source.name)?;
    let packed = destination.as_ref().filter(|_| mode == Mode::Compress).map_or(len_read, Destination::len);
    if let Some(destination) = destination
        && destination.commit(source, arguments)?
        && arguments.remove
    {
        source.remove()?;
    }
    if arguments.verbose {
        report(&source.name, mode, plain, packed, start);
    }
    Ok(())
}

/// Returns the length of the plain data.
fn compress(source: &Source, input: impl Read, sink: impl Write, arguments: &Arguments) -> io::Result<u64> {
    match arguments.flush_after {
        Some(delay) if source.regular.is_none() => live::compress(&source.file, sink, arguments.options, delay),
        _ => arguments.options.compress_stream(input, sink),
    }
}

fn report(name: &str, mode: Mode, plain: u64, packed: u64, start: Instant) {
    let (from, to) = if mode == Mode::Compress { (plain, packed) } else { (packed, plain) };
    let to = text::counted(to, "byte");
    let ratio = text::percent(packed, plain);
    let speed = plain as f64 / start.elapsed().as_secs_f64() / 1e6;
    let verdict = if mode == Mode::Test { "OK, " } else { "" };
    standard::tell(&format!("{name}: {verdict}{from} -> {to}, {ratio}, {speed:.0} MB/s"));
}
