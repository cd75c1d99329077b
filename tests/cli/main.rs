//! The real `huff` binary, in a directory of its own for each test.

#![cfg(unix)]

#[path = "../support/mod.rs"]
mod support;

mod files;
mod reports;
mod safety;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

const HUFF: &str = env!("CARGO_BIN_EXE_huff");

struct Sandbox(tempfile::TempDir);

impl Sandbox {
    fn with(files: &[(&str, &[u8])]) -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, data)| sandbox.write(name, data));
        sandbox
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: impl AsRef<Path>, data: &[u8]) {
        std::fs::create_dir_all(self.path(&name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), data).unwrap();
    }

    #[track_caller]
    fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().display().to_string()).collect();
        names.sort();
        names
    }

    fn huff(&self, arguments: impl IntoIterator<Item: AsRef<OsStr>>) -> Command {
        let mut command = Command::new(HUFF);
        command.args(arguments).current_dir(self.0.path()).stdin(Stdio::null());
        command
    }

    /// Runs a shell script with `huff` on the path.
    fn run(&self, script: &str) -> Output {
        let path = format!("{}:{}", Path::new(HUFF).parent().unwrap().display(), std::env::var("PATH").unwrap());
        Command::new("sh").args(["-ec", script]).current_dir(self.0.path()).env("PATH", path).output().unwrap()
    }

    /// The script's standard output. It has to succeed in silence.
    #[track_caller]
    fn ok(&self, script: &str) -> Vec<u8> {
        let output = self.run(script);
        assert_eq!((output.status.code(), String::from_utf8_lossy(&output.stderr)), (Some(0), "".into()), "{script}");
        output.stdout
    }

    #[track_caller]
    fn text(&self, script: &str) -> String {
        String::from_utf8(self.ok(script)).unwrap()
    }

    #[track_caller]
    fn fails(&self, script: &str, message: &str) {
        assert_failed(self.run(script), message);
    }
}

#[track_caller]
fn assert_failed(output: Output, message: &str) {
    let errors = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1), "{errors}");
    assert!(errors.contains(message), "{errors:?} lacks {message:?}");
}
