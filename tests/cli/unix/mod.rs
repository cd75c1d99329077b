//! What only Unix has, mostly as shell scripts.

mod failures;
mod files;
mod links;
mod programs;
mod signals;
#[cfg(target_os = "linux")]
mod terminal;

use crate::sandbox::{HUFF, Sandbox};
use std::path::Path;
use std::process::{Command, Output};

impl Sandbox {
    /// Runs a shell script with `huff` on the path. It ends at the first command that fails.
    fn sh(&self, script: &str) -> Output {
        let path = format!("{}:{}", Path::new(HUFF).parent().unwrap().display(), std::env::var("PATH").unwrap());
        Command::new("sh").args(["-ec", script]).current_dir(self.path("")).env("PATH", path).output().unwrap()
    }
}
