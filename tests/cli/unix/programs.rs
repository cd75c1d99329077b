//! Working with other programs.

use crate::sandbox::{Outcome, Sandbox, broken_pipe};
use crate::support::*;

#[test]
fn tar_creates_lists_and_extracts() {
    let sandbox = Sandbox::with(&[("d/a", &mixture(50_000)), ("d/e/b", b"b")]);
    sandbox.sh("tar -I huff -cf d.tar.huf d; huff -t d.tar.huf").ok();
    assert_eq!(sandbox.sh("tar -I huff -tf d.tar.huf | sort").rows(), ["d/", "d/a", "d/e/", "d/e/b"]);
    sandbox.sh("mkdir out; tar -I huff -xf d.tar.huf -C out; diff -r d out/d").ok();
}

#[test]
fn tar_keeps_its_files_when_the_archive_goes_nowhere() {
    // Small enough for tar to hand all of it over, so that only huff's status can tell.
    let sandbox = Sandbox::with(&[("logs/a", b"a")]);
    let archived = sandbox.shell("tar -I huff --remove-files -cf - logs").stdout(broken_pipe()).output().unwrap();
    assert!(!archived.status.success());
    assert_eq!(sandbox.names(), ["logs/a"]);
}

#[test]
fn the_examples_in_the_manual_page_run_as_printed() {
    let sandbox = Sandbox::with(&[("data", &samples(2, 1, 300_000)), ("logs/a", b"an error\n")]);
    let manual = sandbox.run("--generate man").text().replace("\\-", "-");
    let examples: Vec<&str> = manual.lines().filter_map(|line| line.strip_prefix("$ ")).collect();
    assert!(examples.len() > 10);
    for example in examples {
        sandbox.sh(example).ok();
    }
    assert!(sandbox.read("saved") == samples(2, 1, 300_000));
}
