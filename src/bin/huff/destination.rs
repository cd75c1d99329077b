//! An output. A file appears under its name only when it is complete.

use crate::arguments::{Arguments, Mode};
use crate::failure::{Context, Failure};
use crate::source::Source;
use crate::temporary::Temporary;
use crate::{names, standard, system, text};
use same_file::Handle;
use std::fs::{File, FileTimes, Metadata};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

const IS_THE_INPUT: &str = "is the input too";
const EXISTS: &str = "already exists; use -f to overwrite it";

pub struct Destination {
    /// For messages.
    pub name: String,
    pub file: File,
    /// The temporary file and its final name; `None` for standard output, a device or a pipe.
    pending: Option<(Temporary, PathBuf)>,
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
        if arguments.mode() == Mode::Compress && destination.file.is_terminal() && !arguments.force {
            return Err(Failure::new(
                &destination.name,
                "will not write compressed data to a terminal; use -f to force",
            ));
        }
        Ok(destination)
    }

    fn standard() -> Result<Self, Failure> {
        Ok(Self { name: standard::OUTPUT.into(), file: standard::output()?, pending: None })
    }

    /// A name from the command line is followed through links, and may be that of a device.
    fn named(path: &Path, source: &Source, arguments: &Arguments) -> Result<Self, Failure> {
        let name = text::name_of(path);
        let is_standard_output = || Handle::from_path(path).is_ok_and(|own| Some(own) == Handle::stdout().ok());
        match std::fs::metadata(path) {
            Ok(existing) if !existing.is_file() => {
                Ok(Self { file: File::options().write(true).open(path).about(&name)?, name, pending: None })
            }
            Ok(_) if is_standard_output() => Self::standard(),
            Ok(_) => Self::new_file(follow_links(path).about(&name)?, source, arguments),
            Err(_) => Self::new_file(path.to_owned(), source, arguments),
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
        Ok(Self { name, file, pending: Some((temporary, path)) })
    }

    /// Puts a file in place. Returns whether there is one: only then is the source's data stored anywhere.
    pub fn commit(self, source: &Source, arguments: &Arguments) -> Result<bool, Failure> {
        let Some((temporary, path)) = self.pending else {
            return system::close(self.file).about(&self.name).map(|()| false);
        };
        if let Some(model) = model(source, arguments) {
            copy_attributes(model, &self.file);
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

fn derive_name(input: &Path, source: &Source, arguments: &Arguments) -> Result<PathBuf, Failure> {
    let refuse = |cause| Failure::new(&source.name, cause);
    let suffix = &arguments.suffix;
    if source.regular.is_none() {
        Err(refuse("is not a regular file; use -c or -o".into()))
    } else if arguments.mode() == Mode::Decompress {
        suffix.remove_from(input).ok_or_else(|| refuse(format!("does not end in {}; use -c or -o", suffix.as_str())))
    } else if let Some(found) = suffix.found_in(input)
        && !arguments.force
    {
        Err(refuse(format!("already ends in {found}; use -f to compress it again")))
    } else {
        Ok(suffix.add_to(input))
    }
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Unlike `canonicalize`, this keeps a relative path relative.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    while path.symlink_metadata()?.is_symlink() {
        path = directory_of(&path).join(path.read_link()?);
    }
    Ok(path)
}

/// Does nothing where the directory may not be read, or its file system cannot sync one.
fn sync_directory(directory: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(directory).and_then(|directory| directory.sync_all()) {
        Err(error) if matches!(error.kind(), PermissionDenied | InvalidInput | Unsupported) => Ok(()),
        outcome => outcome,
    }
}

/// The file whose owner, mode and times the output takes, as another form of the same data.
fn model<'a>(source: &'a Source, arguments: &Arguments) -> Option<&'a Metadata> {
    source.regular.as_ref().filter(|_| source.path.is_some() && arguments.mode() != Mode::Explain)
}

/// Failures are passed over: some file systems have no owners or modes, and the data is whole without them.
fn copy_attributes(model: &Metadata, file: &File) {
    #[cfg(unix)]
    let permissions = {
        use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
        let has_group = fchown(file, Some(model.uid()), Some(model.gid()))
            .or_else(|_| fchown(file, None, Some(model.gid())))
            .is_ok();
        // What the model allows its own group is not meant for another.
        PermissionsExt::from_mode(model.mode() & if has_group { 0o777 } else { 0o707 })
    };
    #[cfg(not(unix))]
    let permissions = model.permissions();
    if let (Ok(modified), Ok(accessed)) = (model.modified(), model.accessed()) {
        let _ = file.set_times(FileTimes::new().set_modified(modified).set_accessed(accessed));
    }
    let _ = file.set_permissions(permissions);
}
