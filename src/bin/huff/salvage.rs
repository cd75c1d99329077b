//! `--salvage`: decompressing whatever is intact.

use crate::arguments::Arguments;
use crate::destination::Destination;
use crate::failure::{Context, Failure};
use crate::source::{PIECE_LEN, Source};
use crate::text::counted;
use huffio::HuffReader;
use std::fs::File;
use std::io::{self, BufReader};

/// Keeps its output and its input, and fails if there was any damage.
pub fn run(source: &Source, arguments: &Arguments) -> Result<(), Failure> {
    let mut destination = Destination::open(source, arguments)?;
    let reader = HuffReader::with_options(&source.file, arguments.options);
    let gaps = copy_intact(reader, &mut destination, &source.name).about(&source.name)?;
    let saved = destination.len();
    if gaps > 0 && saved == 0 {
        return Err(Failure::new(&source.name, "nothing could be salvaged"));
    }
    destination.commit(source, arguments)?;
    if gaps > 0 {
        let summary = format!("salvaged {}, with {}", counted(saved, "byte"), counted(gaps, "gap"));
        return Err(Failure::new(&source.name, summary));
    }
    Ok(())
}

/// Reports each stretch of the input that it passes over, and returns how many there were.
fn copy_intact(reader: HuffReader<&File>, destination: &mut Destination, name: &str) -> io::Result<u64> {
    let mut buffered = BufReader::with_capacity(PIECE_LEN, reader);
    let mut gaps = 0;
    while let Err(error) = io::copy(&mut buffered, destination) {
        // Any other error is that of a file, and not of the data.
        let damage = error.downcast::<huffio::Error>()?;
        let start = buffered.get_ref().total_in();
        let passed = buffered.get_mut().skip_damage()?;
        let stretch = match &passed {
            Some(range) => format!("offsets {} to {}", range.start, range.end),
            None => format!("offset {start} to the end"),
        };
        let position = destination.len();
        Failure::new(name, format!("passed over {stretch}, at byte {position} of the output: {damage}")).report();
        gaps += 1;
        if passed.is_none() {
            break;
        }
    }
    Ok(gaps)
}
