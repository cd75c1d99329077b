//! The command as a filter.

use crate::sandbox::{Outcome, Sandbox, broken_pipe};
use crate::support::*;
use huffio::compress;
use std::io::{Read, Write};
use std::process::Stdio;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

/// Far longer than anything should take: it only keeps a failing test from hanging.
const PATIENCE: Duration = Duration::from_secs(60);

#[test]
fn a_broken_pipe_ends_an_endless_run_as_a_failure() {
    let packed = compress(&text(100_000));
    let sandbox = Sandbox::with(&[]);
    for line in ["", "-d", "--flush-after 1ms"] {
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

/// Starts `huff FLAGS | huff -d`, and returns its input and each byte of its output.
fn live_pipeline(sandbox: &Sandbox, flags: &str) -> (impl Write, Receiver<u8>) {
    let mut packer = sandbox.huff(flags).stdin(Stdio::piped()).spawn().unwrap();
    let mut unpacker = sandbox.huff("-d -T2").stdin(packer.stdout.take().unwrap()).spawn().unwrap();
    let input = packer.stdin.take().unwrap();
    let (sender, bytes) = mpsc::channel();
    std::thread::spawn(move || {
        let output = std::io::BufReader::new(unpacker.stdout.take().unwrap());
        output.bytes().for_each(|byte| sender.send(byte.unwrap()).unwrap());
        if !(packer.wait().unwrap().success() & unpacker.wait().unwrap().success()) {
            sender.send(b'!').unwrap();
        }
    });
    (input, bytes)
}

#[test]
fn flushed_data_arrives_while_the_pipe_stays_open() {
    let sandbox = Sandbox::with(&[]);
    for flags in ["--flush-after 10ms", "--flush-after 0s -T2"] {
        let (mut input, output) = live_pipeline(&sandbox, flags);
        for message in [b"one\n".to_vec(), text(300_000), b"two\n".to_vec()] {
            input.write_all(&message).unwrap();
            assert!(message.iter().all(|&byte| output.recv_timeout(PATIENCE) == Ok(byte)));
        }
        drop(input);
        assert_eq!(output.iter().count(), 0);
    }
}

#[test]
fn a_steady_trickle_does_not_put_the_flush_off() {
    let sandbox = Sandbox::with(&[]);
    let (mut input, output) = live_pipeline(&sandbox, "--flush-after 300ms");
    let arrives = |_| input.write_all(b".").is_ok() && output.recv_timeout(PATIENCE / 6000).is_ok();
    assert!((0..6000).any(arrives));
    drop(input);
    assert!(output.iter().all(|byte| byte == b'.'));
}

#[test]
fn pauses_change_no_byte_unless_a_flush_falls_due() {
    let data = mixture(30_000);
    let sandbox = Sandbox::with(&[]);
    for line in ["-f -o out", "-f -o out --flush-after 500000000000years"] {
        let (child, _) = sandbox.start_writing(sandbox.huff(line));
        for piece in data.chunks(25_001) {
            child.stdin.as_ref().unwrap().write_all(piece).unwrap();
            std::thread::sleep(Duration::from_millis(20));
        }
        child.wait_with_output().unwrap().ok();
        assert!(sandbox.read("out") == compress(&data), "{line}");
    }
}
