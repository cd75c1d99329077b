//! Reads and writes that fail.

use crate::sandbox::{Outcome, Sandbox};
use crate::support::*;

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
    let sandbox = Sandbox::with(&[]);
    let output = sandbox.run("<.").fails("standard input: Is a directory");
    sandbox.pipe(&output, "-t").fails("truncated");
}
