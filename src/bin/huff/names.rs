//! The suffix, and the names that follow from it.

use std::path::{Path, PathBuf};

const EXTENSION: &str = "huf";

/// Whether `path` stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn has_suffix(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(EXTENSION))
}

pub fn compressed(path: &Path) -> PathBuf {
    path.with_added_extension(EXTENSION)
}

pub fn decompressed(path: &Path) -> Option<PathBuf> {
    Some(path.with_file_name(path.file_stem().filter(|_| has_suffix(path))?))
}
