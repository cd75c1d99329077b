//! The command as a filter.

use crate::sandbox::{Outcome, Sandbox, broken_pipe};
use crate::support::*;
use huffio::compress;
use std::io::Write;
use std::process::Stdio;

#[test]
fn a_broken_pipe_ends_an_endless_run_as_a_failure() {
    let packed = compress(&text(100_000));
    let sandbox = Sandbox::with(&[]);
    for line in ["", "-d"] {
        let mut child = sandbox.huff(line).stdin(Stdio::piped()).stdout(broken_pipe()).spawn().unwrap();
        while child.stdin.as_ref().unwrap().write_all(&packed).is_ok() {}
        assert!(!child.wait().unwrap().success());
    }
}

#[test]
fn joined_output_that_lacks_an_input_reads_as_truncated() {
    let sandbox = Sandbox::with(&[("a", b"first "), ("z", b"last")]);
    let output = sandbox.run("-c a missing z").fails("missing: ");
    assert_eq!(sandbox.pipe(&output, "-d").fails("truncated"), b"first last");
    assert_eq!(sandbox.run("-c missing").fails("missing: "), b"");
}
