//! Signals in the middle of a file.

use crate::sandbox::{Outcome, Sandbox};
use std::fs::File;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::ExitStatusExt;
use std::process::Child;
use std::time::Duration;

/// Starts on a sparse file that takes many seconds, and returns once the temporary file is there.
fn start_on_a_huge_file(sandbox: &Sandbox) -> (Child, String) {
    File::create(sandbox.path("huge")).unwrap().set_len(1 << 40).unwrap();
    let mut child = sandbox.huff("-f --rm huge").spawn().unwrap();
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
    let ignores_interrupts = Sandbox::with(&[]).sh("kill -INT $$").status.success();
    for signal in [libc::SIGTERM, libc::SIGINT].into_iter().take(if ignores_interrupts { 1 } else { 2 }) {
        let sandbox = Sandbox::with(&[("huge.huf", b"earlier")]);
        let (mut child, temporary) = start_on_a_huge_file(&sandbox);
        let mode = sandbox.path(temporary).metadata().unwrap().mode();
        sandbox.sh(&format!("kill -{signal} {}", child.id())).ok();
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!(mode & 0o777, 0o600);
        assert_eq!(sandbox.names(), ["huge", "huge.huf"]);
        assert_eq!(sandbox.read("huge.huf"), b"earlier");
    }
}
