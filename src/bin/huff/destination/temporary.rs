//! A temporary file that goes away on any error or interruption.
//!
//! Its path stays as relative as it was given: the way from the root to the working directory may be barred.

use crate::system::interruption;
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::{Path, PathBuf};

/// There is one at a time.
pub struct Temporary {
    path: PathBuf,
}

impl Temporary {
    /// A file that `is_private` is for its owner only; any other gets the mode of a new file.
    #[cfg_attr(not(unix), expect(unused_variables, reason = "a new file has the access rights of its directory"))]
    pub fn create(directory: &Path, is_private: bool) -> io::Result<(File, Self)> {
        let mut options = File::options();
        options.write(true).create_new(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, if is_private { 0o600 } else { 0o666 });
        let path = directory.join(format!(".huff-{:016x}", RandomState::new().hash_one(())));
        Ok((interruption::create_doomed(&path, &options)?, Self { path }))
    }

    /// Gives the file its real name. Unless told to `overwrite`, it fails with `AlreadyExists` if that is taken.
    pub fn rename(self, target: &Path, overwrite: bool) -> io::Result<()> {
        if !overwrite {
            // A link checks and takes the name in one step, but not every file system has links.
            if cfg!(unix) && fs::hard_link(&self.path, target).is_ok() {
                return Ok(());
            }
            if target.symlink_metadata().is_ok() {
                return Err(io::ErrorKind::AlreadyExists.into());
            }
        }
        fs::rename(&self.path, target)
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
        interruption::forget();
    }
}
