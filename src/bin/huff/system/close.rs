//! Closing a file and hearing how that went. Network file systems report a full disk no sooner.

use std::fs::File;
use std::io;

#[cfg(unix)]
pub fn close(file: File) -> io::Result<()> {
    let descriptor = std::os::fd::IntoRawFd::into_raw_fd(file);
    // SAFETY: the descriptor is open, and nothing else owns it any more.
    if unsafe { libc::close(descriptor) } == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

/// Windows reports no failed write on closing.
#[cfg(windows)]
pub fn close(file: File) -> io::Result<()> {
    drop(file);
    Ok(())
}
