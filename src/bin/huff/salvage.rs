//! `--salvage`: decompressing whatever is intact, and with `--fill` keeping it in its place.

use crate::arguments::Arguments;
use crate::destination::Destination;
use crate::failure::{Context, Failure};
use crate::source::{PIECE_LEN, Source};
use crate::text::counted;
use huffio::{Error, HuffReader, SeekIndex};
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::ops::Range;

/// Keeps its output and its input, and fails if there was any damage.
pub fn run(source: &Source, arguments: &Arguments) -> Result<(), Failure> {
    let name = &source.name;
    let mut destination = Destination::open(source, arguments)?;
    let mut reader = HuffReader::with_options(&source.file, arguments.options);
    // An index only helps to tell what is lost, so one that cannot be read is done without.
    if source.regular.is_some()
        && let Ok(Some(index)) = SeekIndex::read_stored(&source.file)
    {
        reader.set_index(index);
    }
    let mut salvage = Salvage { name, fills: arguments.fill, ..Salvage::default() };
    salvage.copy(reader, &mut destination).about(name)?;
    let summary = salvage.summary(destination.len());
    if summary.is_some() && destination.len() == 0 {
        return Err(Failure::new(name, "nothing could be salvaged"));
    }
    destination.commit(source, arguments)?;
    summary.map_or(Ok(()), |summary| Err(Failure::new(name, summary)))
}

/// The salvaging of one input.
#[derive(Default)]
struct Salvage<'a> {
    name: &'a str,
    fills: bool,
    /// Parts of the input that had to be skipped.
    gaps: u64,
    /// Streams that lack their end, but have no damaged block.
    cuts: u64,
    /// How many zeros stand for lost data.
    filled: u64,
    /// Whether a length has been given for the last gap.
    is_measured: bool,
    /// Whether the length of some gap is unknown, and so the positions after it are.
    is_adrift: bool,
}

impl Salvage<'_> {
    /// Reports each piece of damage as it is met.
    fn copy(&mut self, reader: HuffReader<&File>, destination: &mut Destination) -> io::Result<()> {
        let mut buffered = BufReader::with_capacity(PIECE_LEN, reader);
        loop {
            let outcome = io::copy(&mut buffered, destination);
            let reader = buffered.get_mut();
            if self.is_measured && reader.lost_range().is_none() {
                self.is_adrift = true;
                self.report("the stream's end marker shows that a length given above is wrong");
            }
            let Err(error) = outcome else { return Ok(()) };
            // Any other error is that of a file, and not of the data.
            if !self.skip(error.downcast()?, reader, destination)? {
                return Ok(());
            }
        }
    }

    /// Returns whether anything intact follows the damage.
    fn skip(&mut self, cause: Error, reader: &mut HuffReader<&File>, output: &mut Destination) -> io::Result<bool> {
        let intact_len = reader.total_in();
        let resumed = reader.skip_damage()?;
        let skipped = match (&resumed, &cause) {
            (Some(range), _) => range.clone(),
            (None, &Error::Truncated { offset }) if offset == intact_len => offset..offset,
            (None, _) => intact_len..u64::MAX,
        };
        let (place, start) = (format!("after {} of output", counted(output.len(), "byte")), skipped.start);
        let lost = reader.lost_range();
        self.is_measured = lost.is_some();
        if skipped.is_empty() {
            self.cuts += 1;
            self.report(&format!(
                "{place}, a stream was cut off at offset {start}, before its end marker; nothing was skipped"
            ));
        } else {
            self.gaps += 1;
            self.is_adrift |= lost.is_none();
            let amount = if resumed.is_some() { counted(skipped.end - start, "byte") } else { "the rest".into() };
            let loss = self.describe(lost.as_ref());
            self.report(&format!("{place}, skipped {amount} of the input from offset {start} on: {cause}; {loss}"));
        }
        if let Some(lost) = lost.filter(|_| self.fills) {
            self.filled += io::copy(&mut io::repeat(0).take(lost.end - lost.start), output)?;
        }
        Ok(resumed.is_some())
    }

    fn describe(&self, lost: Option<&Range<u64>>) -> String {
        let Some(lost) = lost else { return "how much data that held cannot be known".into() };
        let len = counted(lost.end - lost.start, "byte");
        match lost.start {
            _ if lost.is_empty() => "that held no data".into(),
            _ if self.is_adrift => format!("lost {len} of the data"),
            start => format!("lost {len} of the data from byte {start} on"),
        }
    }

    fn report(&self, message: &str) {
        Failure::new(self.name, message).report();
    }

    /// `None` if there was no damage.
    fn summary(&self, output_len: u64) -> Option<String> {
        let kinds = [(self.gaps, "gap"), (self.cuts, "unfinished stream")];
        let found = kinds.into_iter().filter(|&(count, _)| count > 0).map(|(count, kind)| counted(count, kind));
        let damage = found.reduce(|first, second| format!("{first} and {second}"))?;
        let mut summary = format!("salvaged {}, with {damage}", counted(output_len - self.filled, "byte"));
        if self.fills {
            summary += &format!("; filled in {}", counted(self.filled, "zero"));
        }
        if self.fills && self.is_adrift {
            summary += "; not every gap's length is known, so data may be out of place";
        }
        Some(summary)
    }
}
