//! Why a file could not be done.

use std::fmt::Display;
use std::io;

#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Failure {
    message: String,
    /// The reader of the output has gone, so nobody wants the remaining files.
    pub is_broken_pipe: bool,
}

impl Failure {
    pub fn new(name: &str, cause: impl Display) -> Self {
        Self { message: format!("{name}: {cause}"), is_broken_pipe: false }
    }

    pub fn report(&self) {
        crate::standard::tell(&format!("huff: {self}"));
    }
}

pub trait Context<T> {
    /// Says which file an error is about, unless the error is a [`Failure`] that says so already.
    fn about(self, name: &str) -> Result<T, Failure>;
}

impl<T> Context<T> for io::Result<T> {
    fn about(self, name: &str) -> Result<T, Failure> {
        self.map_err(|error| {
            error.downcast().unwrap_or_else(|error| Failure {
                is_broken_pipe: error.kind() == io::ErrorKind::BrokenPipe,
                ..Failure::new(name, error)
            })
        })
    }
}
