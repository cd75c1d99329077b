//! Telling files from devices and pipes. On Windows, metadata does not.

use std::fs::{File, Metadata};
use std::path::Path;

/// The metadata of a regular file.
pub fn regular(file: &File) -> Option<Metadata> {
    #[cfg(windows)]
    if !winapi_util::file::typ(file).is_ok_and(|kind| kind.is_disk()) {
        return None;
    }
    file.metadata().ok().filter(Metadata::is_file)
}

/// Whether `path` leads to something that exists and is no regular file.
pub fn is_special(path: &Path) -> bool {
    // Windows spells `NUL` and its like out as `\\.\NUL`. Asking a named pipe for metadata would use it up.
    #[cfg(windows)]
    if let Ok(absolute) = std::path::absolute(path)
        && let Some(device) = absolute.to_str().and_then(|absolute| absolute.strip_prefix(r"\\.\"))
        && (!device.contains('\\') || device.to_ascii_lowercase().starts_with(r"pipe\"))
    {
        return true;
    }
    path.metadata().is_ok_and(|metadata| !metadata.is_file())
}
