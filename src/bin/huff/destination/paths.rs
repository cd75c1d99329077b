//! Where an output goes.

use crate::arguments::{Arguments, Mode};
use crate::failure::Failure;
use crate::source::Source;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

pub fn derive_name(input: &Path, source: &Source, arguments: &Arguments) -> Result<PathBuf, Failure> {
    let refuse = |cause| Failure::new(&source.name, cause);
    let suffix = &arguments.suffix;
    if source.regular.is_none() {
        Err(refuse("is not a regular file; say where to write with -c or -o".into()))
    } else if arguments.mode() == Mode::Decompress {
        suffix
            .remove_from(input)
            .ok_or_else(|| refuse(format!("does not end in {}; say where to write with -c or -o", suffix.as_str())))
    } else if let Some(found) = suffix.found_in(input)
        && !arguments.force
    {
        Err(refuse(format!("already ends in {found}; use -f to compress it again")))
    } else {
        Ok(suffix.add_to(input))
    }
}

pub fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Unlike `canonicalize`, this keeps a relative path relative.
pub fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    while path.symlink_metadata()?.is_symlink() {
        path = directory_of(&path).join(path.read_link()?);
    }
    Ok(path)
}

/// Does nothing where the directory may not be read, or its file system cannot sync one.
pub fn sync_directory(directory: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(directory).and_then(|directory| directory.sync_all()) {
        Err(error) if matches!(error.kind(), PermissionDenied | InvalidInput | Unsupported) => Ok(()),
        outcome => outcome,
    }
}
