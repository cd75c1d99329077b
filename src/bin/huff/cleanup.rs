//! A temporary file that goes away on any error, and on a signal too.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::TempPath;

/// The one file being written. Dropping the path deletes it. Creating and renaming hold the lock, so a signal comes
/// either wholly before them or wholly after.
static CURRENT: Mutex<Option<TempPath>> = Mutex::new(None);

fn current() -> MutexGuard<'static, Option<TempPath>> {
    CURRENT.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Owns the file in [`CURRENT`].
pub struct Temporary(());

impl Temporary {
    /// A file that `is_private` is for its owner only; any other gets the mode of a new file.
    pub fn create(directory: &Path, is_private: bool) -> io::Result<(File, Self)> {
        let mut options = File::options();
        options.write(true).create_new(true);
        #[cfg(unix)]
        {
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, if is_private { 0o600 } else { 0o666 });
            signals::watch()?;
        }
        let mut current = current();
        let (file, path) =
            tempfile::Builder::new().prefix(".huff-").make_in(directory, |path| options.open(path))?.into_parts();
        *current = Some(path);
        Ok((file, Self(())))
    }

    pub fn rename(self, target: &Path, overwrite: bool) -> io::Result<()> {
        let mut current = current();
        let path = current.take().ok_or(io::ErrorKind::NotFound)?;
        let renamed = if overwrite { path.persist(target) } else { path.persist_noclobber(target) };
        renamed.map_err(io::Error::from)
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        *current() = None;
    }
}

#[cfg(unix)]
mod signals {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    use signal_hook::iterator::Signals;
    use std::io;
    use std::sync::atomic::{AtomicBool, Ordering};

    /// Starts, once, the thread that deletes the current file and then lets the signal end the process.
    pub fn watch() -> io::Result<()> {
        static IS_WATCHING: AtomicBool = AtomicBool::new(false);
        if IS_WATCHING.load(Ordering::Relaxed) {
            return Ok(());
        }
        let ignored = ignored();
        let wanted = |signal: &i32| ignored & 1 << (signal - 1) == 0;
        let mut signals = Signals::new([SIGINT, SIGTERM, SIGHUP, SIGXFSZ].into_iter().filter(wanted))?;
        std::thread::Builder::new().spawn(move || {
            // Caught, a file size limit shows as a failed write like any other.
            for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
                let mut current = super::current();
                *current = None;
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        })?;
        IS_WATCHING.store(true, Ordering::Relaxed);
        Ok(())
    }

    /// The signals that the parent has turned off, as `nohup` does. Where that cannot be told, hangups are left alone.
    fn ignored() -> u64 {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
        mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()).unwrap_or(1 << (SIGHUP - 1))
    }
}
