//! Indexes that every release has to use. A separate program made the files, by the format page.

use super::*;

fn golden(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/golden/index/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn example() -> Vec<u8> {
    [vec![b'a'; 4096], vec![b'b'; 100]].concat()
}

fn parts() -> Vec<u8> {
    (0..700).flat_map(|block| [block as u8; 4096]).collect()
}

fn first() -> Vec<u8> {
    [&b"flushed"[..], &[b'x'; 4096], &[b'y'; 50]].concat()
}

fn assert_serves(index: &SeekIndex, packed: &[u8], data: &[u8]) {
    assert_decodes(packed, data);
    assert_totals(index, packed, data);
    assert!(fetch(index, packed, 0, data.len()).unwrap() == data);
    for start in (0..data.len()).step_by(2051) {
        assert_eq!(fetch(index, packed, start as u64, 1).unwrap(), [data[start]]);
    }
}

#[test]
fn stored_indexes_are_used() {
    for (name, data) in
        [("example.huf", example()), ("parts.huf", parts()), ("joined.huf", [first(), example()].concat())]
    {
        let packed = golden(name);
        assert_serves(&find(&packed).0.unwrap(), &packed, &data);
    }
}

#[test]
fn an_index_on_its_own_is_used_and_written() {
    let (packed, bytes) = (golden("plain.huf"), golden("plain.index"));
    assert_serves(&SeekIndex::from_bytes(&bytes).unwrap(), &packed, &[&first()[..], &[b'z'; 8192], b"end"].concat());
    assert_eq!(SeekIndex::read(Cursor::new(packed)).unwrap().to_bytes(), bytes);
}

#[test]
fn the_golden_indexes_are_written() {
    let options = blocks_of(4096).seek_index(true).format_version(2).unwrap();
    assert_eq!(options.compress(&example()), golden("example.huf"));
    assert!(options.compress(&parts()) == golden("parts.huf"));
}
