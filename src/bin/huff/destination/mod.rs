//! An output. A file appears under its name only when it is complete.

mod attributes;
mod holes;
mod paths;
mod temporary;

use crate::arguments::{Arguments, Mode};
use crate::failure::{Context, Failure};
use crate::source::Source;
use crate::{devices, names, standard, system, text};
use paths::{derive_name, directory_of, follow_links, sync_directory};
use same_file::Handle;
use std::fs::{File, Metadata};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use temporary::Temporary;

const IS_THE_INPUT: &str = "is the input too";
const EXISTS: &str = "already exists; use -f to overwrite it";

pub struct Destination {
    /// For messages.
    pub name: String,
    file: File,
    len: u64,
    kind: Kind,
}

enum Kind {
    StandardOutput,
    /// Or a named pipe.
    Device,
    NewFile {
        temporary: Temporary,
        path: PathBuf,
        has_holes: bool,
    },
}

impl Destination {
    pub fn open(source: &Source, arguments: &Arguments) -> Result<Self, Failure> {
        let destination = match (&arguments.output, &source.path) {
            (Some(output), _) if !names::is_standard(output) => Self::named(output, source, arguments)?,
            (None, Some(input)) if !arguments.stdout => {
                Self::new_file(derive_name(input, source, arguments)?, source, arguments)?
            }
            _ => Self::standard()?,
        };
        if source.is(&destination.file) {
            return Err(Failure::new(&destination.name, IS_THE_INPUT));
        }
        if arguments.mode() == Mode::Compress && destination.is_terminal() && !arguments.force {
            return Err(Failure::new(
                &destination.name,
                "will not write compressed data to a terminal; use -f to force",
            ));
        }
        Ok(destination)
    }

    fn standard() -> Result<Self, Failure> {
        Ok(Self { name: standard::OUTPUT.into(), file: standard::output()?, len: 0, kind: Kind::StandardOutput })
    }

    /// A name from the command line is followed through links, and may be that of a device.
    fn named(path: &Path, source: &Source, arguments: &Arguments) -> Result<Self, Failure> {
        let name = text::name_of(path);
        let is_standard_output = || Handle::from_path(path).is_ok_and(|own| Some(own) == Handle::stdout().ok());
        if devices::is_special(path) {
            let file = File::options().write(true).open(path).about(&name)?;
            Ok(Self { name, file, len: 0, kind: Kind::Device })
        } else if !path.exists() {
            Self::new_file(path.to_owned(), source, arguments)
        } else if is_standard_output() {
            Self::standard()
        } else {
            Self::new_file(follow_links(path).about(&name)?, source, arguments)
        }
    }

    fn new_file(path: PathBuf, source: &Source, arguments: &Arguments) -> Result<Self, Failure> {
        let name = text::name_of(&path);
        if path.is_file() && File::open(&path).is_ok_and(|existing| source.is(&existing)) {
            return Err(Failure::new(&name, IS_THE_INPUT));
        }
        if path.symlink_metadata().is_ok() && !arguments.force {
            return Err(Failure::new(&name, EXISTS));
        }
        let (file, temporary) =
            Temporary::create(directory_of(&path), model(source, arguments).is_some()).about(&name)?;
        let has_holes = arguments.mode() == Mode::Decompress && !arguments.no_sparse;
        Ok(Self { name, file, len: 0, kind: Kind::NewFile { temporary, path, has_holes } })
    }

    pub fn is_standard(&self) -> bool {
        matches!(self.kind, Kind::StandardOutput)
    }

    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// How many bytes have been written.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Puts a file in place. Returns whether there is one: only then is the source's data stored anywhere.
    pub fn commit(self, source: &Source, arguments: &Arguments) -> Result<bool, Failure> {
        let Kind::NewFile { temporary, path, has_holes } = self.kind else {
            return system::close(self.file).about(&self.name).map(|()| false);
        };
        if has_holes {
            self.file.set_len(self.len).about(&self.name)?;
        }
        if let Some(model) = model(source, arguments) {
            attributes::copy(model, &self.file);
        }
        if arguments.remove {
            self.file.sync_all().about(&self.name)?;
        }
        system::close(self.file).about(&self.name)?;
        match temporary.rename(&path, arguments.force) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => return Err(Failure::new(&self.name, EXISTS)),
            renamed => renamed.about(&self.name)?,
        }
        if arguments.remove && cfg!(unix) {
            sync_directory(directory_of(&path)).about(&self.name)?;
        }
        Ok(true)
    }
}

/// Errors carry the output's name, so that they are not blamed on the input after a copy.
impl Write for Destination {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        let outcome = match self.kind {
            Kind::NewFile { has_holes: true, .. } => holes::write(&self.file, self.len, data),
            _ => self.file.write(data),
        };
        let len = match outcome {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return Err(error),
            outcome => outcome.about(&self.name).map_err(io::Error::other)?,
        };
        self.len += len as u64;
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The file whose owner, mode and times the output takes, as another form of the same data.
fn model<'a>(source: &'a Source, arguments: &Arguments) -> Option<&'a Metadata> {
    source.regular.as_ref().filter(|_| source.path.is_some() && arguments.mode() != Mode::Explain)
}
