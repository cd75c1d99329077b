//! Running the command, and judging how it went.

use std::fs::File;
use std::io::{PipeWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

pub const HUFF: &str = env!("CARGO_BIN_EXE_huff");

pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn with(files: &[(&str, &[u8])]) -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, data)| sandbox.write(name, data));
        sandbox
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, data: &[u8]) {
        std::fs::create_dir_all(self.path(&name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), data).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// Everything but directories, at any depth, in order.
    pub fn names(&self) -> Vec<String> {
        let mut names = Vec::new();
        let mut directories = vec![String::new()];
        while let Some(directory) = directories.pop() {
            for entry in std::fs::read_dir(self.path(&directory)).unwrap().map(Result::unwrap) {
                let name = format!("{directory}{}", entry.file_name().display());
                if entry.file_type().unwrap().is_dir() { directories.push(name + "/") } else { names.push(name) }
            }
        }
        names.sort();
        names
    }

    /// `huff` with the words of `line` as its arguments. As in a shell, `<FILE` and `>>FILE` redirect.
    pub fn huff(&self, line: &str) -> Command {
        let mut command = Command::new(HUFF);
        command.current_dir(self.0.path()).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        for word in line.split_whitespace() {
            if let Some(name) = word.strip_prefix('<') {
                command.stdin(File::open(self.path(name)).unwrap());
            } else if let Some(name) = word.strip_prefix(">>") {
                command.stdout(File::options().append(true).open(self.path(name)).unwrap());
            } else {
                command.arg(word);
            }
        }
        command
    }

    pub fn run(&self, line: &str) -> Output {
        self.huff(line).output().unwrap()
    }

    /// Starts `command` on a pipe that stays open, and returns once its temporary file is there.
    pub fn start_writing(&self, mut command: Command) -> (Child, PathBuf) {
        let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
        while child.try_wait().unwrap().is_none() {
            if let Some(temporary) = self.names().iter().find(|name| name.starts_with(".huff-")) {
                return (child, self.path(temporary));
            }
            std::thread::sleep(Duration::from_millis(2));
        }
        panic!("huff ended early: {:?}", child.wait_with_output());
    }

    /// Runs `huff` with `input` coming through a pipe.
    pub fn pipe(&self, input: &[u8], line: &str) -> Output {
        let mut child = self.huff(line).stdin(Stdio::piped()).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        std::thread::scope(|scope| {
            // A run that fails may stop reading.
            scope.spawn(move || stdin.write_all(input).ok());
            child.wait_with_output().unwrap()
        })
    }
}

/// A pipe that nobody reads.
pub fn broken_pipe() -> PipeWriter {
    let (reader, mut writer) = std::io::pipe().unwrap();
    drop(reader);
    // A process that another test is starting may hold the reader for a moment.
    while writer.write_all(&[0]).is_ok() {}
    writer
}

pub trait Outcome: Sized {
    /// The standard output of a run that succeeded in silence.
    fn ok(self) -> Vec<u8>;

    /// The standard output of a run that ended with status 1 and said `message`.
    fn fails(self, message: &str) -> Vec<u8>;

    #[track_caller]
    fn text(self) -> String {
        String::from_utf8(self.ok()).unwrap()
    }

    /// The lines, with one space between columns.
    #[track_caller]
    fn rows(self) -> Vec<String> {
        self.text().lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
    }
}

impl Outcome for Output {
    #[track_caller]
    fn ok(self) -> Vec<u8> {
        assert_eq!((self.status.code(), String::from_utf8_lossy(&self.stderr)), (Some(0), "".into()));
        self.stdout
    }

    #[track_caller]
    fn fails(self, message: &str) -> Vec<u8> {
        let errors = String::from_utf8(self.stderr).unwrap();
        assert_eq!(self.status.code(), Some(1), "{errors}");
        assert!(errors.contains(message), "{errors:?} lacks {message:?}");
        self.stdout
    }
}
