//! What the standard library does not offer. All of the command's `unsafe` is here.

#[cfg(unix)]
pub mod inherited;
