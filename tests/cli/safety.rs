//! No failure loses data or leaves a partial file.

use crate::sandbox::{Outcome, Sandbox};
use huffio::compress;
use std::fs::File;
use std::time::{Duration, SystemTime};

#[test]
fn the_source_goes_only_when_a_file_holds_its_data() {
    let packed = compress(b"data");
    let sandbox = Sandbox::with(&[("a", b"data"), ("bad.huf", &packed[..12]), ("good.huf", &packed)]);
    sandbox.run("-d --rm bad.huf").fails("truncated");
    sandbox.run("--rm a -o missing/a.huf").fails("missing/a.huf: ");
    for line in ["-t --rm good.huf", "-l --rm good.huf", "-c --rm a", "--rm -k a"] {
        sandbox.run(line).ok();
    }
    assert_eq!(sandbox.names(), ["a", "a.huf", "bad.huf", "good.huf"]);
    sandbox.run("-f --rm a").ok();
    assert_eq!(sandbox.names(), ["a.huf", "bad.huf", "good.huf"]);
}

#[test]
fn an_output_that_is_the_input_is_refused_even_with_force() {
    let sandbox = Sandbox::with(&[("a", b"data")]);
    std::fs::hard_link(sandbox.path("a"), sandbox.path("hard")).unwrap();
    for line in ["-o a a", "-o ./hard a", "-c a >>a", "-o a <a"] {
        sandbox.run(&format!("-f --rm {line}")).fails("is the input too");
    }
    assert_eq!(sandbox.read("a"), b"data");
    assert_eq!(sandbox.names(), ["a", "hard"]);
}

#[test]
fn the_output_takes_the_time_of_the_source() {
    let sandbox = Sandbox::with(&[("a", b"data")]);
    let time = SystemTime::UNIX_EPOCH + Duration::from_secs(1 << 30);
    File::options().write(true).open(sandbox.path("a")).unwrap().set_modified(time).unwrap();
    sandbox.run("--rm a").ok();
    sandbox.run("-d a.huf").ok();
    assert_eq!(["a.huf", "a"].map(|name| sandbox.path(name).metadata().unwrap().modified().unwrap()), [time; 2]);
}

#[test]
fn a_file_that_appears_during_the_work_is_not_overwritten() {
    let sandbox = Sandbox::with(&[]);
    let (child, _) = sandbox.start_writing(sandbox.huff("-o out"));
    sandbox.write("out", b"newcomer");
    child.wait_with_output().unwrap().fails("out: already exists");
    assert_eq!(sandbox.names(), ["out"]);
    assert_eq!(sandbox.read("out"), b"newcomer");
}

#[test]
fn a_read_only_source_gives_a_read_only_output() {
    let sandbox = Sandbox::with(&[("a", b"data")]);
    let mut permissions = sandbox.path("a").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(sandbox.path("a"), permissions).unwrap();
    sandbox.run("a").ok();
    assert!(sandbox.path("a.huf").metadata().unwrap().permissions().readonly());
    assert_eq!(sandbox.names(), ["a", "a.huf"]);
}
