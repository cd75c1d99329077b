//! The command as a filter.

use crate::sandbox::{Sandbox, broken_pipe};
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
