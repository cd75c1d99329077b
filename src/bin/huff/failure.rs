//! Why a file could not be done.

use std::fmt::Display;
use std::io;

pub const STANDARD_OUTPUT: &str = "standard output";

pub enum Failure {
    /// Names the file and the cause.
    Message(String),
    /// The reader of standard output has gone, as `head` does. That is no error.
    OutputClosed,
}

impl Failure {
    pub fn new(name: &str, cause: impl Display) -> Self {
        Self::Message(format!("{name}: {cause}"))
    }
}

pub trait Context<T> {
    /// Says which file an error is about.
    fn about(self, name: &str) -> Result<T, Failure>;
}

impl<T> Context<T> for io::Result<T> {
    fn about(self, name: &str) -> Result<T, Failure> {
        self.map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe if name == STANDARD_OUTPUT => Failure::OutputClosed,
            _ => Failure::new(name, error),
        })
    }
}
