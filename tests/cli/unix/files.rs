//! Modes, devices, and names that only Unix allows.

use crate::sandbox::{Outcome, Sandbox};
use huffio::compress;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, FileTypeExt, MetadataExt};

#[test]
fn the_output_takes_the_mode_of_the_source() {
    let sandbox = Sandbox::with(&[("a", b"data")]);
    sandbox.sh("chmod 640 a; huff --rm a; huff -d a.huf; umask 022; huff -o piped <a").ok();
    let modes = ["a.huf", "a", "piped"].map(|name| sandbox.path(name).metadata().unwrap().mode() & 0o7777);
    assert_eq!(modes, [0o640, 0o640, 0o644]);
}

#[test]
fn devices_and_pipes_are_written_through_and_left_alone() {
    let sandbox = Sandbox::with(&[("a", b"data")]);
    let piped = sandbox.sh("mkfifo -m 666 pipe; chmod 600 a; huff -f a -o pipe & cat pipe; wait $!").ok();
    assert_eq!(piped, compress(b"data"));
    let pipe = sandbox.path("pipe").metadata().unwrap();
    assert!(pipe.file_type().is_fifo() && pipe.mode() & 0o777 == 0o666);

    let describe_null = || std::fs::metadata("/dev/null").map(|null| (null.ino(), null.mode())).unwrap();
    let before = describe_null();
    sandbox.run("--rm a -o /dev/null").ok();
    sandbox.run("/dev/null").fails("not a regular file");
    assert_eq!(describe_null(), before);
    assert_eq!(sandbox.names(), ["a", "pipe"]);
}

#[test]
fn a_restored_file_has_its_holes_again() {
    const LEN: u64 = 16 << 20;
    let sandbox = Sandbox::with(&[]);
    let file = std::fs::File::create(sandbox.path("a")).unwrap();
    file.set_len(LEN).unwrap();
    for position in [5000, LEN / 2] {
        file.write_all_at(b"island", position).unwrap();
    }
    file.sync_all().unwrap();
    // Blocks that end anywhere in a page.
    sandbox.sh("huff --block-size 100001 a; huff -d a.huf -o b; huff -d --no-sparse a.huf -o c; cmp a b; cmp a c").ok();
    let [source, restored, filled] = ["a", "b", "c"].map(|name| 512 * sandbox.path(name).metadata().unwrap().blocks());
    assert!(restored <= source && filled >= LEN, "{source}, {restored} and {filled} bytes on disk");
}

#[test]
fn any_bytes_can_be_a_name() {
    let sandbox = Sandbox::with(&[]);
    for bytes in [&b"space "[..], b"caf\xE9.\xFF", b"dot.", b"line\nbreak", &[b'n'; 251]] {
        let name = OsStr::from_bytes(bytes);
        sandbox.write(name, bytes);
        sandbox.huff("--rm").arg(name).output().unwrap().ok();
        sandbox.huff("-d").arg(OsStr::from_bytes(&[bytes, b".huf"].concat())).output().unwrap().ok();
        assert_eq!(sandbox.read(name), bytes);
    }
}

#[test]
fn bytes_and_names_stay_text() {
    let name = "<a&\"\u{1b}[2J\u{9b}\u{202e}é";
    let shown = r#"<a&"\u{1b}[2J\u{9b}\u{202e}é"#;
    let sandbox = Sandbox::with(&[(name, &(0..=255).collect::<Vec<u8>>())]);
    let outputs =
        ["--explain *", "--explain --json *", "--explain --svg *", "-t *", "--element *", "-v *", "-lv *.huf"]
            .map(|flags| String::from_utf8(sandbox.sh(&format!("huff {flags} 2>&1")).stdout).unwrap());
    for output in &outputs {
        assert!(
            output.contains('é') && output.chars().all(|character| matches!(character, ' '..='~' | '\n' | 'é')),
            "{output:?}"
        );
    }
    assert_eq!(serde_json::from_str::<serde_json::Value>(&outputs[1]).unwrap()["name"], shown);
    assert!(roxmltree::Document::parse(&outputs[2]).unwrap().descendants().any(|node| node.text() == Some(shown)));
}
