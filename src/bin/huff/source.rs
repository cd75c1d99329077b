//! An input: a file, or standard input.

use crate::arguments::{Arguments, Mode};
use crate::failure::{Context, Failure};
use crate::{devices, names, standard, text};
use same_file::Handle;
use std::fs::{File, Metadata};
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

/// How much to read at a time where the codec does not do the reading.
pub const PIECE_LEN: usize = 128 << 10;

pub struct Source {
    /// For messages.
    pub name: String,
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    pub file: File,
    /// As it was on opening, if this is a regular file.
    pub regular: Option<Metadata>,
}

impl Source {
    pub fn open(path: &Path, arguments: &Arguments) -> Result<Self, Failure> {
        let path = Some(path).filter(|path| !names::is_standard(path));
        let name = path.map_or(standard::INPUT.into(), text::name_of);
        let is_repaired = arguments.mode() == Mode::Repair;
        let file = match path {
            Some(path) => File::options().read(true).write(is_repaired).open(path).about(&name)?,
            None if is_repaired => return Err(Failure::new(&name, "cannot be repaired; name a file")),
            None => standard::input()?,
        };
        if arguments.mode().reads_streams() && file.is_terminal() && !arguments.force {
            return Err(Failure::new(&name, "will not read compressed data from a terminal; use -f to force"));
        }
        let regular = devices::regular(&file);
        Ok(Self { name, path: path.map(Path::to_owned), file, regular })
    }

    /// Whether `other` is this very regular file, under whatever name.
    pub fn is(&self, other: &File) -> bool {
        let handle = |file: &File| file.try_clone().and_then(Handle::from_file).ok();
        self.regular.is_some() && handle(&self.file).is_some_and(|own| Some(own) == handle(other))
    }

    /// Removes a named regular file, unless it has changed since it was opened.
    pub fn remove(&self) -> Result<(), Failure> {
        let (Some(path), Some(before)) = (&self.path, &self.regular) else { return Ok(()) };
        let now = std::fs::metadata(path).about(&self.name)?;
        if now.len() != before.len() || now.modified().ok() != before.modified().ok() {
            return Err(Failure::new(&self.name, "changed while it was read, so it was not removed"));
        }
        std::fs::remove_file(path).about(&self.name)
    }
}
