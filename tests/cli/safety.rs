//! No failure loses data or leaves a partial file.

use crate::support::*;
use crate::{Sandbox, assert_failed};
use huffio::compress;
use std::fs::{File, Permissions};
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};
use std::time::{Duration, SystemTime};

/// Starts on a sparse file that takes many seconds, and returns once the temporary file is there.
fn start_on_a_huge_file(sandbox: &Sandbox) -> (Child, String) {
    File::create(sandbox.path("huge")).unwrap().set_len(1 << 40).unwrap();
    let mut child = sandbox.huff(["-f", "--rm", "huge"]).spawn().unwrap();
    while child.try_wait().unwrap().is_none() {
        if let Some(temporary) = sandbox.names().into_iter().find(|name| name.starts_with(".huff-")) {
            return (child, temporary);
        }
        std::thread::sleep(Duration::from_millis(2));
    }
    panic!("huff ended early: {:?}", child.wait());
}

#[test]
fn a_signal_leaves_everything_as_it_was() {
    // A test run in the background inherits an ignored SIGINT, which huff rightly goes on ignoring.
    let ignores_interrupts = Sandbox::with(&[]).run("kill -INT $$").status.success();
    for signal in [libc::SIGTERM, libc::SIGINT].into_iter().take(if ignores_interrupts { 1 } else { 2 }) {
        let sandbox = Sandbox::with(&[("huge.huf", b"earlier")]);
        let (mut child, temporary) = start_on_a_huge_file(&sandbox);
        let mode = sandbox.path(temporary).metadata().unwrap().mode();
        sandbox.ok(&format!("kill -{signal} {}", child.id()));
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!(mode & 0o777, 0o600);
        assert_eq!(sandbox.names(), ["huge", "huge.huf"]);
        assert_eq!(sandbox.read("huge.huf"), b"earlier");
    }
}

#[test]
fn a_full_disk_leaves_everything_as_it_was() {
    let sandbox = Sandbox::with(&[("a", &noise(500_000)), ("a.huf", b"earlier")]);
    sandbox.fails("ulimit -f 100; huff -f --rm a", "a.huf: File too large");
    #[cfg(target_os = "linux")]
    sandbox.fails("huff --rm a -o /dev/full", "/dev/full: No space left");
    assert_eq!(sandbox.names(), ["a", "a.huf"]);
    assert!(sandbox.read("a") == noise(500_000) && sandbox.read("a.huf") == b"earlier");
}

#[test]
fn a_failed_read_gives_no_complete_stream() {
    let sandbox = Sandbox::with(&[]);
    sandbox.fails("huff <. >out.huf", "standard input: Is a directory");
    sandbox.fails("huff -t out.huf", "truncated");
}

#[test]
fn the_source_goes_only_when_a_file_holds_its_data() {
    let sandbox =
        Sandbox::with(&[("a", b"data"), ("bad.huf", &compress(b"data")[..12]), ("good.huf", &compress(b"data"))]);
    sandbox.fails("huff -d --rm bad.huf", "truncated");
    sandbox.fails("huff --rm a -o missing/a.huf", "No such file");
    sandbox
        .ok("huff -t --rm good.huf; huff -l --rm good.huf; huff -c --rm a; huff --rm a -o /dev/null; huff --rm -k a");
    assert_eq!(sandbox.names(), ["a", "a.huf", "bad.huf", "good.huf"]);
    sandbox.ok("huff -f --rm a");
    assert_eq!(sandbox.names(), ["a.huf", "bad.huf", "good.huf"]);
}

#[test]
fn an_output_that_is_the_input_is_refused_even_with_force() {
    let sandbox = Sandbox::with(&[("a", b"data")]);
    sandbox.ok("ln a hard; ln -s a soft; ln -s a a.huf");
    for script in ["-o a a", "-o ./hard a", "-o soft a", "-o a soft", "a", "-c a >>a", "-o a <a"] {
        sandbox.fails(&format!("huff -f --rm {script}"), "is the input too");
    }
    assert_eq!(sandbox.read("a"), b"data");
    assert_eq!(sandbox.names(), ["a", "a.huf", "hard", "soft"]);
}

#[test]
fn the_output_takes_the_mode_and_time_of_the_source() {
    let sandbox = Sandbox::with(&[("a", b"data")]);
    let (source, time) =
        (File::open(sandbox.path("a")).unwrap(), SystemTime::UNIX_EPOCH + Duration::from_secs(1 << 30));
    source.set_permissions(Permissions::from_mode(0o640)).unwrap();
    source.set_modified(time).unwrap();
    sandbox.ok("huff --rm a; huff -d a.huf; umask 022; huff -o piped <a");
    for metadata in ["a.huf", "a"].map(|name| sandbox.path(name).metadata().unwrap()) {
        assert_eq!((metadata.mode() & 0o7777, metadata.modified().unwrap()), (0o640, time));
    }
    assert_eq!(sandbox.path("piped").metadata().unwrap().mode() & 0o777, 0o644);
}

#[test]
fn devices_pipes_and_links_are_written_through_and_left_alone() {
    let sandbox = Sandbox::with(&[("a", b"data"), ("target", b"old")]);
    assert_eq!(sandbox.ok("mkfifo -m 666 pipe; chmod 600 a; huff -f a -o pipe & cat pipe; wait $!"), compress(b"data"));
    let pipe = sandbox.path("pipe").metadata().unwrap();
    assert!(pipe.file_type().is_fifo() && pipe.mode() & 0o777 == 0o666);

    let describe_null = || std::fs::metadata("/dev/null").map(|null| (null.ino(), null.mode())).unwrap();
    let before = describe_null();
    sandbox.ok("huff a -o /dev/null; ln -s target link; huff -f a -o link; test -L link");
    assert_eq!(describe_null(), before);
    assert_eq!(sandbox.read("target"), compress(b"data"));
}

#[test]
#[cfg(target_os = "linux")]
fn compressed_data_stays_off_a_terminal_unless_forced() {
    let sandbox = Sandbox::with(&[("a", b"data"), ("b.huf", &compress(b"data"))]);
    let terminal = || Stdio::from(File::options().read(true).write(true).open("/dev/ptmx").unwrap());
    assert_failed(sandbox.huff(["-c", "a"]).stdout(terminal()).output().unwrap(), "to a terminal");
    assert_failed(sandbox.huff(["-d"]).stdin(terminal()).output().unwrap(), "from a terminal");
    for arguments in [["-cf", "a"], ["-dc", "b.huf"]] {
        assert!(sandbox.huff(arguments).stdout(terminal()).status().unwrap().success());
    }
}
