//! The real `huff` binary, in a directory of its own for each test.

#[path = "../support/mod.rs"]
mod support;

mod explain;
mod files;
mod flags;
mod index;
mod pipes;
mod ranges;
mod repair;
mod reports;
mod safety;
mod salvage;
mod sandbox;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;
