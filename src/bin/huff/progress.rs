//! A progress bar that shows only on a terminal, and only once the work has taken a while.

use crate::source::Source;
use console::{Term, measure_text_width};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use std::fs::{File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::time::Duration;

const DELAY: Duration = Duration::from_millis(500);
/// The columns that are not for the name: 39 for the figures at their longest, and some for the bar.
const BAR_AND_FIGURES: usize = 50;

/// Reads a source and moves the bar. Dropping it clears the bar.
pub struct Progress<'a> {
    file: &'a File,
    name: &'a str,
    bar: ProgressBar,
    is_waiting_to_show: bool,
    /// Whether the bar shows the bytes read. If not, it is moved by [`advance`](Self::advance).
    follows_reads: bool,
    len_read: u64,
}

impl<'a> Progress<'a> {
    /// A bar for reading all of `source`.
    pub fn new(source: &'a Source, is_wanted: bool) -> Self {
        Self { follows_reads: true, ..Self::of_work(source, source.regular.as_ref().map(Metadata::len), is_wanted) }
    }

    /// A bar for work on `len` other bytes, if their number is known.
    pub fn of_work(source: &'a Source, len: Option<u64>, is_wanted: bool) -> Self {
        let template = match len {
            Some(_) => "{msg} {wide_bar} {decimal_bytes} of {decimal_total_bytes}, {decimal_bytes_per_sec}",
            None => "{msg} {spinner} {decimal_bytes}, {decimal_bytes_per_sec}",
        };
        let bar = ProgressBar::with_draw_target(len, ProgressDrawTarget::hidden())
            .with_style(ProgressStyle::with_template(template).expect("the template is valid"))
            .with_finish(ProgressFinish::AndClear);
        Self {
            file: &source.file,
            name: &source.name,
            bar,
            is_waiting_to_show: is_wanted && io::stderr().is_terminal() && !source.file.is_terminal(),
            follows_reads: false,
            len_read: 0,
        }
    }

    pub fn advance(&mut self, len: usize) {
        if self.is_waiting_to_show && self.bar.elapsed() >= DELAY {
            let (_, columns) = Term::stderr().size();
            self.bar.set_message(shorten(self.name, usize::from(columns).saturating_sub(BAR_AND_FIGURES)));
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
            self.is_waiting_to_show = false;
        }
        self.bar.inc(len as u64);
    }

    /// Clears the bar, and returns how many bytes were read.
    pub fn finish(self) -> u64 {
        self.len_read
    }
}

impl Read for Progress<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.file.read(buffer)?;
        self.len_read += len as u64;
        self.advance(if self.follows_reads { len } else { 0 });
        Ok(len)
    }
}

impl Seek for Progress<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.file.seek(target)
    }
}

/// Keeps the end of `name`, which says the most about a path.
fn shorten(name: &str, columns: usize) -> String {
    let shortened = name.char_indices().map(|(start, _)| format!("...{}", &name[start..]));
    let mut forms = std::iter::once(name.to_owned()).chain(shortened);
    forms.find(|form| measure_text_width(form) <= columns).unwrap_or_default()
}
