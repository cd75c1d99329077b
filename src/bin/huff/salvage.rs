//! `--salvage`: decompressing whatever is intact.

use crate::arguments::Arguments;
use crate::destination::Destination;
use crate::failure::{Context, Failure};
use crate::source::{PIECE_LEN, Source};
use crate::text::counted;
use huffio::{Error, HuffReader};
use std::fs::File;
use std::io::{self, BufReader};

/// What was wrong with an input.
#[derive(Default)]
struct Damage {
    /// Stretches of the input that had to be skipped.
    gaps: u64,
    /// Streams that lack their end, but have no damaged block.
    cuts: u64,
}

impl Damage {
    fn summary(&self) -> Option<String> {
        let kinds = [(self.gaps, "gap"), (self.cuts, "unfinished stream")];
        let found = kinds.into_iter().filter(|&(count, _)| count > 0).map(|(count, kind)| counted(count, kind));
        found.reduce(|first, second| format!("{first} and {second}"))
    }
}

/// Keeps its output and its input, and fails if there was any damage.
pub fn run(source: &Source, arguments: &Arguments) -> Result<(), Failure> {
    let mut destination = Destination::open(source, arguments)?;
    let reader = HuffReader::with_options(&source.file, arguments.options);
    let damage = copy_intact(reader, &mut destination, &source.name).about(&source.name)?.summary();
    let saved = destination.len();
    if damage.is_some() && saved == 0 {
        return Err(Failure::new(&source.name, "nothing could be salvaged"));
    }
    destination.commit(source, arguments)?;
    match damage {
        Some(damage) => Err(Failure::new(&source.name, format!("salvaged {}, with {damage}", counted(saved, "byte")))),
        None => Ok(()),
    }
}

/// Reports each piece of damage as it is met.
fn copy_intact(reader: HuffReader<&File>, destination: &mut Destination, name: &str) -> io::Result<Damage> {
    let mut buffered = BufReader::with_capacity(PIECE_LEN, reader);
    let mut damage = Damage::default();
    while let Err(error) = io::copy(&mut buffered, destination) {
        // Any other error is that of a file, and not of the data.
        let cause = error.downcast::<Error>()?;
        let intact_len = buffered.get_ref().total_in();
        let resumed = buffered.get_mut().skip_damage()?;
        let skipped = match (&resumed, &cause) {
            (Some(range), _) => range.clone(),
            (None, &Error::Truncated { offset }) if offset == intact_len => offset..offset,
            (None, _) => intact_len..u64::MAX,
        };
        let place = format!("after {} of output", counted(destination.len(), "byte"));
        let start = skipped.start;
        let message = if skipped.is_empty() {
            damage.cuts += 1;
            format!("{place}, a stream was cut off at offset {start}, before its end marker; nothing was skipped")
        } else {
            damage.gaps += 1;
            let amount = if resumed.is_some() { counted(skipped.end - start, "byte") } else { "the rest".into() };
            format!("{place}, skipped {amount} of the input from offset {start} on: {cause}")
        };
        Failure::new(name, message).report();
        if resumed.is_none() {
            break;
        }
    }
    Ok(damage)
}
