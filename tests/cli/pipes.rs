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

#[test]
fn forced_decompression_to_standard_output_copies_other_data() {
    let packed = compress(b"data");
    let almost_magic = (0..4).map(|len| packed[..len].to_vec());
    for plain in almost_magic.chain([b"\xB7HUG".into(), b"\x1F\x8B".into(), vec![0; 9], text(1), text(300_000)]) {
        let sandbox = Sandbox::with(&[("plain", &plain), ("a.huf", &packed)]);
        assert!(sandbox.run("-dcf plain a.huf plain").ok() == [&plain[..], b"data", &plain].concat());
        assert!(sandbox.pipe(&plain, "-df").ok() == plain);
    }
}

#[test]
fn force_lets_nothing_else_pass_for_a_stream() {
    let sandbox = Sandbox::with(&[("plain.huf", b"plain"), ("cut.huf", &compress(b"data")[..4])]);
    for line in ["-dc", "-df", "-tf", "-lf", "-df -o out"] {
        sandbox.run(&format!("{line} plain.huf")).fails("not a huffio stream");
    }
    sandbox.run("-dcf cut.huf").fails("truncated");
}
