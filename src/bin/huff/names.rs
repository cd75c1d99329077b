//! The suffix, and the names that follow from it.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

pub const USUAL_SUFFIX: &str = ".huf";

/// Whether `path` stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What ends the name of a compressed file. Case does not matter, and the usual suffix is always recognised too.
#[derive(Clone)]
pub struct Suffix(String);

impl Suffix {
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        if text.is_empty() || text.contains(std::path::is_separator) {
            return Err("expected the end of a file name, such as .huf");
        }
        Ok(Self(text.into()))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The suffix that ends the file's name without being all of it.
    pub fn found_in(&self, path: &Path) -> Option<&str> {
        let name = path.file_name()?.as_encoded_bytes();
        [self.as_str(), USUAL_SUFFIX].into_iter().find(|suffix| {
            name.len() > suffix.len() && name[name.len() - suffix.len()..].eq_ignore_ascii_case(suffix.as_bytes())
        })
    }

    pub fn add_to(&self, path: &Path) -> PathBuf {
        OsString::from_iter([path.as_os_str(), self.0.as_ref()]).into()
    }

    pub fn remove_from(&self, path: &Path) -> Option<PathBuf> {
        Some(path.with_file_name(without_end(path.file_name()?, self.found_in(path)?)))
    }
}

#[cfg(unix)]
fn without_end(name: &OsStr, end: &str) -> OsString {
    use std::os::unix::ffi::OsStrExt;
    OsStr::from_bytes(&name.as_bytes()[..name.len() - end.len()]).into()
}

#[cfg(windows)]
fn without_end(name: &OsStr, end: &str) -> OsString {
    use std::os::windows::ffi::{OsStrExt, OsStringExt};
    let units: Vec<u16> = name.encode_wide().collect();
    OsString::from_wide(&units[..units.len() - end.encode_utf16().count()])
}
