//! Removing a file when Ctrl-C, Ctrl-Break or a closing console ends the process.

use std::fs::{File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use windows_sys::Win32::Foundation::{STATUS_CONTROL_C_EXIT, TRUE};
use windows_sys::Win32::System::Console::SetConsoleCtrlHandler;
use windows_sys::core::BOOL;

/// The file to remove. The handler runs on a thread of its own, so the file is created under this lock.
fn doomed() -> MutexGuard<'static, Option<PathBuf>> {
    static DOOMED: Mutex<Option<PathBuf>> = Mutex::new(None);
    DOOMED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Creates a file that an interruption removes, until [`forget`] is called.
pub fn create_doomed(path: &Path, options: &OpenOptions) -> io::Result<File> {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        // SAFETY: the handler has the signature asked for, and lasts as long as the process.
        unsafe { SetConsoleCtrlHandler(Some(remove_and_end), TRUE) };
    });
    let mut doomed = doomed();
    options.open(path).inspect(|_| *doomed = Some(path.to_owned()))
}

pub fn forget() {
    *doomed() = None;
}

extern "system" fn remove_and_end(_event: u32) -> BOOL {
    let doomed = doomed();
    if let Some(path) = &*doomed {
        let _ = std::fs::remove_file(path);
    }
    // The lock is still held, so no other file can be begun. Left to itself, Wine would end with status 0.
    std::process::exit(STATUS_CONTROL_C_EXIT)
}
