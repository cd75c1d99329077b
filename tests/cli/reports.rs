//! `--verbose` and `--list`.

use crate::sandbox::{Outcome, Sandbox};
use crate::support::*;
use huffio::{Options, compress};

fn ratio(packed: usize, plain: usize) -> String {
    format!("{:.2}%", 100.0 * packed as f64 / plain as f64)
}

#[test]
fn verbose_ends_with_sizes_ratio_and_speed() {
    let sandbox = Sandbox::with(&[("a", &[0; 1000])]);
    let [there, back] = ["-v a", "-tv a.huf"].map(|line| String::from_utf8(sandbox.run(line).stderr).unwrap());
    let packed = sandbox.read("a.huf").len();
    let ratio = ratio(packed, 1000);
    assert!(
        there.starts_with(&format!("a: 1000 -> {packed} bytes, {ratio}, ")) && there.ends_with(" MB/s\n"),
        "{there}"
    );
    assert!(back.starts_with(&format!("a.huf: OK, {packed} -> 1000 bytes, {ratio}, ")), "{back}");
}

#[test]
fn list_reads_the_headers_alone() {
    let nine = Options::new().format_version(2).unwrap().compress(b"123456789");
    let mut joined = [blocks_of(600).compress(&[0; 1000]), nine.clone()].concat();
    let crc = crc32fast::hash(&[&[0; 1000][..], b"123456789"].concat());
    joined[9] = 1;
    let sandbox = Sandbox::with(&[("two.huf", &joined), ("nine.huf", &nine)]);
    sandbox.run("-t two.huf").fails("CRC-32");
    let sizes = |packed, plain| format!("{packed} {plain} {}", ratio(packed, plain));
    assert_eq!(
        sandbox.run("-l two.huf nine.huf").rows(),
        [
            "compressed original ratio streams blocks crc32 name".into(),
            format!("{} 2 3 {crc:08x} two.huf", sizes(joined.len(), 1009)),
            format!("{} 1 1 cbf43926 nine.huf", sizes(nine.len(), 9)),
            format!("{} 3 4 - (2 files)", sizes(joined.len() + nine.len(), 1018)),
        ]
    );
    assert_eq!(
        sandbox.pipe(&nine, "-lv").rows()[2..4],
        ["5 stored 15 9 166.67% cbf43926 stored", "20 end 2 0 - cbf43926 end"]
    );
    sandbox.pipe(&nine[..nine.len() - 1], "-l").fails("truncated");
}

#[test]
fn sizes_include_the_zeros_after_a_stream() {
    let mut padded = compress(&text(5000));
    padded.resize(20_480, 0);
    let sandbox = Sandbox::with(&[("a.huf", &padded)]);
    for listing in [sandbox.run("-l a.huf"), sandbox.run("-l <a.huf"), sandbox.pipe(&padded, "-l")] {
        assert!(listing.rows()[1].starts_with("20480 5000 409.60% "));
    }
    assert!(sandbox.run("-tv a.huf").stderr.starts_with(b"a.huf: OK, 20480 -> 5000 bytes"));
}

#[test]
fn the_list_of_blocks_says_how_each_is_coded() {
    let sandbox = Sandbox::with(&[]);
    let prose = text(100_000);
    for (data, flags, coding) in [
        (&prose, "--format 2", " bitmaps"),
        (&prose, "--format 1", " lanes"),
        (&timestamps(100_000), "--format 2", " planes 64-bit"),
    ] {
        let rows = sandbox.pipe(&sandbox.pipe(data, flags).ok(), "-lv").rows();
        assert!(rows[1].ends_with(" coding") && rows[2].contains(coding), "{rows:?}");
    }
}

#[test]
fn the_list_of_blocks_has_the_steps_of_each_field() {
    let packed = std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/golden/3/records-best.huf")).unwrap();
    let sandbox = Sandbox::with(&[("a.huf", &packed)]);
    for listing in [sandbox.run("-lv a.huf"), sandbox.pipe(&packed, "-lv")] {
        let row = listing.rows().remove(2);
        let fields = "64-bit, lag 1, divisor; 64-bit, decimals, lag 1; 32-bit, rotation; 32-bit, dictionary; 8-bit";
        assert!(row.ends_with(&format!(" records of 25 bytes: {fields}")), "{row}");
    }
}
