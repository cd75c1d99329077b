//! The standard streams. Rust's own take a closed or unwritable one for a success, and search all data for line ends.

use crate::failure::{Context, Failure};
use std::fs::File;
use std::io::{self, IsTerminal, Write};

pub const INPUT: &str = "standard input";
pub const OUTPUT: &str = "standard output";

pub fn input() -> Result<File, Failure> {
    as_file(io::stdin()).about(INPUT)
}

pub fn output() -> Result<File, Failure> {
    as_file(io::stdout()).about(OUTPUT)
}

/// Writes a line to standard output.
pub fn print(line: &str) -> Result<(), Failure> {
    let mut file = output()?;
    // A Windows console wants UTF-16, which Rust's own stream sees to.
    let sink: &mut dyn Write = if file.is_terminal() { &mut io::stdout() } else { &mut file };
    sink.write_all(format!("{line}\n").as_bytes()).about(OUTPUT)
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub fn tell(line: &str) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

#[cfg(unix)]
fn as_file(stream: impl std::os::fd::AsFd + std::os::fd::AsRawFd) -> io::Result<File> {
    if crate::system::inherited::was_closed(stream.as_raw_fd()) {
        return Err(io::Error::other("is closed"));
    }
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
fn as_file(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}
