//! What only Unix has, mostly as shell scripts.

mod directories;
mod failures;
mod files;
// Other targets are tested in an emulator, which needs more memory than the limits leave.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod limits;
mod links;
mod programs;
mod signals;
#[cfg(target_os = "linux")]
mod terminal;

use crate::sandbox::{HUFF, Sandbox};
use std::path::Path;
use std::process::{Command, Output};

impl Sandbox {
    /// A shell script with `huff` on the path. It ends at the first command that fails.
    fn shell(&self, script: &str) -> Command {
        let path = format!("{}:{}", Path::new(HUFF).parent().unwrap().display(), std::env::var("PATH").unwrap());
        let mut command = Command::new("sh");
        command.args(["-ec", script]).current_dir(self.path("")).env("PATH", path);
        command
    }

    fn sh(&self, script: &str) -> Output {
        self.shell(script).output().unwrap()
    }
}
