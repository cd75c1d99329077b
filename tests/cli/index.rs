//! `--index`, and what `--range` and `--list` make of it.

use crate::sandbox::{Outcome, Sandbox};
use crate::support::*;
use huffio::{BlockInfo, BlockKind, Blocks, compress};

fn indexed(data: &[u8]) -> Vec<u8> {
    Sandbox::with(&[]).pipe(data, "--index").ok()
}

fn blocks_in(packed: &[u8]) -> Vec<BlockInfo> {
    Blocks::new(packed).map(Result::unwrap).collect()
}

/// The figures of `-l` for a file, which may use an index, and for a pipe, which cannot.
fn listings(packed: &[u8]) -> [String; 2] {
    let sandbox = Sandbox::with(&[("a.huf", packed)]);
    [sandbox.run("-l <a.huf"), sandbox.pipe(packed, "-l")].map(Outcome::text)
}

#[test]
fn a_range_reads_little_of_an_indexed_file() {
    let data = text(1 << 20).repeat(16);
    let sandbox = Sandbox::with(&[("a.huf", &indexed(&data))]);
    let output = sandbox.run("-dv --range 15M:100 a.huf");
    assert_eq!(output.stdout, data[15 << 20..][..100]);
    let report = String::from_utf8(output.stderr).unwrap();
    let len_read = report.strip_prefix("a.huf: 100 bytes from byte 15728640 on, after reading ").unwrap();
    assert!(len_read.strip_suffix(" bytes\n").unwrap().parse::<usize>().unwrap() < 512 << 10, "{report}");
}

#[test]
fn an_index_spares_the_headers() {
    let data = text(2_000_000);
    let mut packed = indexed(&data);
    let [intact, _] = listings(&packed);
    let header = blocks_in(&packed)[7].offset as usize;
    packed[header..][..8].fill(0xFF);
    let sandbox = Sandbox::with(&[("a.huf", &packed)]);
    assert_eq!(sandbox.run("-l <a.huf").text(), intact);
    assert!(sandbox.run("-d --range 1900000: a.huf").ok() == data[1_900_000..]);
    for line in ["-lv a.huf", "-t a.huf"] {
        sandbox.run(line).fails(&format!("corrupt stream at offset {header}"));
    }
}

#[test]
fn a_listing_is_the_same_with_and_without_the_index() {
    let [long, short, empty] = [mixture(200_000), text(9), vec![]].map(|data| indexed(&data));
    let [plain, zeros] = [compress(b"no index"), vec![0; 5000]];
    for parts in [
        vec![&long],
        vec![&short],
        vec![&empty],
        vec![&long, &zeros, &empty, &short, &long, &zeros],
        vec![&plain, &long],
        vec![&long, &plain],
    ] {
        let [from_index, from_headers] = listings(&parts.into_iter().flatten().copied().collect::<Vec<u8>>());
        assert_eq!(from_index, from_headers);
    }
}

#[test]
fn a_damaged_index_is_passed_by() {
    let data = text(2_000_000);
    let mut packed = indexed(&data);
    let [intact, _] = listings(&packed);
    let index = blocks_in(&packed).into_iter().find(|block| block.kind == BlockKind::Skippable).unwrap();
    packed[index.offset as usize + index.encoded_len / 2] ^= 1;
    assert_eq!(listings(&packed)[0], intact);
    assert_eq!(Sandbox::with(&[("a.huf", &packed)]).run("-d --range 1M:9 a.huf").ok(), data[1 << 20..][..9]);
}

#[test]
fn a_file_that_lost_its_front_or_its_end_is_not_listed() {
    let packed = indexed(&text(500_000));
    for (part, message) in [(&packed[1..], "not a huffio stream"), (&packed[..packed.len() - 1], "truncated")] {
        Sandbox::with(&[("a.huf", part)]).run("-l a.huf").fails(message);
    }
}

#[test]
fn a_live_stream_gets_an_index_too() {
    let packed = Sandbox::with(&[]).pipe(&text(500_000), "--index --flush-after 0s").ok();
    let index = huffio::SeekIndex::read_stored(std::io::Cursor::new(packed)).unwrap();
    assert_eq!(index.unwrap().decoded_len(), 500_000);
}
