//! Reads and writes that fail.

use crate::sandbox::{Outcome, Sandbox, broken_pipe};
use crate::support::*;
use huffio::compress;
use std::os::unix::process::ExitStatusExt;

/// Each way to write to standard output.
const WRITERS: [&str; 11] = [
    "-c a",
    "<a",
    "-dc a.huf",
    "-dc --salvage a.huf",
    "-d --range 1:2 a.huf",
    "-l a.huf",
    "--explain a",
    "--help",
    "-V",
    "--generate man",
    "--generate zsh",
];

fn plain_and_packed() -> Sandbox {
    Sandbox::with(&[("a", b"data"), ("a.huf", &compress(b"data"))])
}

#[test]
fn a_full_disk_leaves_everything_as_it_was() {
    let sandbox = Sandbox::with(&[("a", &noise(500_000)), ("a.huf", b"earlier")]);
    sandbox.sh("ulimit -f 100; huff -f --rm a").fails("a.huf: File too large");
    #[cfg(target_os = "linux")]
    sandbox.run("--rm a -o /dev/full").fails("/dev/full: No space left");
    assert_eq!(sandbox.names(), ["a", "a.huf"]);
    assert!(sandbox.read("a") == noise(500_000) && sandbox.read("a.huf") == b"earlier");
}

#[test]
fn a_failed_read_gives_no_complete_stream() {
    let sandbox = plain_and_packed();
    for line in ["<.", "-c a - <.", "-c - a <."] {
        let output = sandbox.run(line).fails("standard input: Is a directory");
        sandbox.pipe(&output, "-t").fails("truncated");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_source_that_fails_late_gives_no_complete_stream() {
    use std::io::Write;
    use std::os::{fd::OwnedFd, unix::net::UnixStream};
    let sandbox = Sandbox::with(&[]);
    for line in ["", "-T2", "--flush-after 1ms", "-o out"] {
        // A socket that is closed with data unread gives its peer an error in place of the end.
        let (mut ours, mut theirs) = UnixStream::pair().unwrap();
        theirs.write_all(b"unread").unwrap();
        let sender = std::thread::spawn(move || ours.write_all(&text(600_000)).unwrap());
        let output = sandbox.huff(line).stdin(OwnedFd::from(theirs)).output().unwrap();
        sender.join().unwrap();
        sandbox.pipe(&output.fails("standard input: Connection reset"), "-t").fails("truncated");
        assert!(sandbox.names().is_empty());
    }
}

#[test]
fn a_broken_pipe_ends_it_in_silence_by_the_signal() {
    let sandbox = plain_and_packed();
    for line in WRITERS {
        let output = sandbox.huff(line).stdout(broken_pipe()).output().unwrap();
        assert_eq!((output.status.signal(), output.stderr), (Some(libc::SIGPIPE), vec![]), "{line}");
    }
}

#[test]
fn a_broken_pipe_is_one_error_if_the_signal_is_ignored() {
    let sandbox = plain_and_packed();
    let output = sandbox.shell("trap '' PIPE; huff -c a a").stdout(broken_pipe()).output().unwrap();
    assert_eq!(output.stderr.iter().filter(|&&byte| byte == b'\n').count(), 1);
    output.fails("standard output: Broken pipe");
}

#[test]
fn a_closed_or_unwritable_standard_output_is_an_error() {
    let sandbox = plain_and_packed();
    for line in WRITERS {
        sandbox.sh(&format!("huff {line} >&-")).fails("standard output: is closed");
        sandbox.sh(&format!("huff {line} 1</dev/null")).fails("standard output: Bad file descriptor");
    }
    sandbox.sh("huff a -o /dev/stdout >&-").fails("/dev/stdout: ");
}

#[test]
fn a_closed_standard_input_is_not_an_empty_one() {
    let sandbox = Sandbox::with(&[]);
    sandbox.sh("huff -o out <&-").fails("standard input: is closed");
    sandbox.sh("huff -o out /dev/stdin <&-").fails("/dev/stdin: ");
    assert!(sandbox.names().is_empty());
}

#[test]
fn closed_streams_that_are_not_needed_do_no_harm() {
    let sandbox = Sandbox::with(&[("a", b"data")]);
    sandbox.sh("huff -v a <&- >&- 2>&-").ok();
    assert_eq!(sandbox.read("a.huf"), compress(b"data"));
}
