//! One pass over the files named. A file that fails does not stop the rest.

use crate::arguments::{Arguments, Mode};
use crate::failure::{Context, Failure};
use crate::list::Listing;
use crate::source::Source;
use crate::{convert, detect, explain, names, range, repair, salvage, standard, text};
use std::io::Write;
use std::path::Path;

/// Returns whether everything worked.
pub fn all(arguments: &Arguments) -> bool {
    let mut run =
        Run { arguments, listing: Listing::default(), has_succeeded: false, has_failed: false, has_ended: false };
    arguments.files.iter().for_each(|path| run.visit(path));
    if !run.has_ended {
        run.note(run.listing.print_totals());
    }
    if run.has_failed && run.has_succeeded && arguments.stdout && arguments.mode() == Mode::Compress {
        mark_as_incomplete(arguments);
    }
    !run.has_failed
}

/// Ends standard output with a cut stream, so that the inputs that worked cannot pass for all of them.
fn mark_as_incomplete(arguments: &Arguments) {
    let mut stream = arguments.options.compress(&[]);
    stream.pop();
    // The run has failed already, perhaps at this very output.
    let _ = standard::output().map(|mut output| output.write_all(&stream));
}

struct Run<'a> {
    arguments: &'a Arguments,
    listing: Listing,
    /// For at least one file.
    has_succeeded: bool,
    has_failed: bool,
    /// Whether the reader of the output has gone, so that nobody wants the rest.
    has_ended: bool,
}

impl Run<'_> {
    fn visit(&mut self, path: &Path) {
        if self.has_ended {
            return;
        }
        let is_directory = !names::is_standard(path) && path.is_dir();
        let refuse = |cause| Err(Failure::new(&text::name_of(path), cause));
        let outcome = if is_directory && !self.arguments.recursive {
            refuse("is a directory; use -r for the files in it")
        } else if self.is_risky_link(path) {
            refuse("is a symbolic link; use -f to let --rm act on it")
        } else if is_directory {
            self.descend(path)
        } else {
            self.process(path)
        };
        self.note(outcome);
    }

    /// Whether `path` is a link that would be removed, or that leads to a directory where files would be.
    fn is_risky_link(&self, path: &Path) -> bool {
        let removes_files = self.arguments.writes_files() && self.arguments.remove;
        removes_files && !self.arguments.force && !names::is_standard(path) && path.is_symlink()
    }

    /// Follows no links, and passes over the files that the mode is not for.
    fn descend(&mut self, directory: &Path) -> Result<(), Failure> {
        let mut entries: Vec<std::fs::DirEntry> =
            std::fs::read_dir(directory).and_then(Iterator::collect).about(&text::name_of(directory))?;
        entries.sort_by_key(std::fs::DirEntry::file_name);
        let mode = self.arguments.mode();
        for entry in entries {
            let path = entry.path();
            let is_wanted = matches!(mode, Mode::Explain | Mode::Detect)
                || self.arguments.suffix.found_in(&path).is_some() == mode.reads_streams();
            // An entry whose type cannot be told is visited, so that the reason gets reported.
            if entry.file_type().map_or(true, |kind| kind.is_dir() || (kind.is_file() && is_wanted)) {
                self.visit(&path);
            }
        }
        Ok(())
    }

    fn process(&mut self, path: &Path) -> Result<(), Failure> {
        let source = Source::open(path, self.arguments)?;
        match self.arguments.mode() {
            Mode::Decompress if self.arguments.salvage => salvage::run(&source, self.arguments),
            Mode::Decompress if let Some(range) = &self.arguments.range => range::run(&source, range, self.arguments),
            Mode::Compress | Mode::Decompress | Mode::Test => convert::run(&source, self.arguments),
            Mode::List => self.listing.add(&source, self.arguments.verbose),
            Mode::Repair => repair::run(&source, self.arguments),
            Mode::Explain => explain::run(&source, self.arguments),
            Mode::Detect => detect::run(&source, self.arguments),
        }?;
        self.has_succeeded = true;
        Ok(())
    }

    fn note(&mut self, outcome: Result<(), Failure>) {
        if let Err(failure) = outcome {
            failure.report();
            self.has_failed = true;
            self.has_ended |= failure.is_broken_pipe;
        }
    }
}
