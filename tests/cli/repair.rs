//! `--repair`.

use crate::sandbox::{Outcome, Sandbox};
use crate::support::*;
use huffio::compress;

/// Blocks of "one " and "two " at offsets 6 and 16, and an end marker at 26.
fn two_blocks() -> Vec<u8> {
    blocks_of(4).compress(b"one two ")
}

#[test]
fn a_torn_file_is_sealed_and_can_be_appended_to() {
    let sandbox = Sandbox::with(&[("log.huf", &[&two_blocks()[..20], &[0; 100]].concat()), ("more", b"six")]);
    let output = sandbox.run("--repair log.huf");
    assert!(output.status.success());
    assert_eq!(output.stderr, b"log.huf: kept 16 bytes, cut 104 bytes and sealed it; it holds 4 bytes of data\n");
    sandbox.run("-c more >>log.huf").ok();
    assert_eq!(sandbox.run("-dc log.huf").ok(), b"one six");

    let sound = sandbox.read("log.huf");
    sandbox.run("--repair log.huf").ok();
    assert!(sandbox.run("--repair -v log.huf").stderr.starts_with(b"log.huf: sound"));
    assert_eq!(sandbox.read("log.huf"), sound);
}

#[test]
fn other_files_and_other_damage_are_left_alone_and_the_rest_is_done() {
    let joined = [&two_blocks()[..16], &compress(b"six")].concat();
    let sandbox = Sandbox::with(&[("plain", b"text"), ("joined.huf", &joined), ("torn.huf", &joined[..18])]);
    sandbox.run("-t joined.huf").fails("offset 16: a stream was never finished, and another begins here; salvaging");
    let output = sandbox.run("--repair plain joined.huf torn.huf");
    output.clone().fails("plain: not a huffio stream");
    output.fails("joined.huf: corrupt stream at offset 16: the file goes on after the damage, so nothing was cut");
    assert_eq!((sandbox.read("plain"), sandbox.read("joined.huf")), (b"text".into(), joined));
    assert_eq!(sandbox.run("-dc torn.huf").ok(), b"one ");
}

#[test]
fn in_a_directory_only_compressed_files_are_touched() {
    let sandbox = Sandbox::with(&[("logs/a.huf", &two_blocks()[..26]), ("logs/empty", b"")]);
    sandbox.run("--repair -rq logs").ok();
    assert_eq!((sandbox.read("logs/a.huf"), sandbox.read("logs/empty")), (two_blocks(), vec![]));
}

#[test]
fn it_takes_named_files_and_no_other_action() {
    let torn = &two_blocks()[..20];
    let sandbox = Sandbox::with(&[("a.huf", torn)]);
    sandbox.run("--repair <a.huf").fails("standard input: cannot be repaired");
    for flag in ["-d", "-z", "-t", "-l", "-c", "-o b", "--rm", "--explain"] {
        sandbox.run(&format!("--repair {flag} a.huf")).fails("cannot be used with");
    }
    sandbox.run("--repair missing.huf").fails("missing.huf");
    assert_eq!((sandbox.names(), sandbox.read("a.huf")), (vec!["a.huf".into()], torn.into()));
}
