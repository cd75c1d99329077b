//! `--verbose`, `--list` and `--explain`.

use crate::Sandbox;
use crate::support::*;
use huffio::compress;

const EXAMPLE: &str = "printf 'THIS IS AN EXAMPLE OF A HUFFMAN TREE' | huff --explain";

fn rows(text: &str) -> Vec<String> {
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn verbose_ends_with_sizes_ratio_and_speed() {
    let report = Sandbox::with(&[("a", &[0; 1000])]).text("huff -v a 2>&1; huff -tv a.huf 2>&1");
    let lines = rows(&report);
    assert!(lines[0].starts_with("a: 1000 -> 16 bytes, 1.60%, ") && lines[0].ends_with(" MB/s"), "{report}");
    assert!(lines[1].starts_with("a.huf: OK, 16 -> 1000 bytes, 1.60%, "), "{report}");
}

#[test]
fn list_reads_the_headers_alone() {
    let mut joined = [blocks_of(600).compress(&[0; 1000]), compress(b"123456789")].concat();
    let crc = crc32fast::hash(&[&[0; 1000][..], b"123456789"].concat());
    joined[8] = 1;
    let sandbox = Sandbox::with(&[("two.huf", &joined), ("nine.huf", &compress(b"123456789"))]);
    sandbox.fails("huff -t two.huf", "CRC-32");
    let heading = "compressed original ratio streams blocks crc32 name";
    let (two, nine) = (format!("46 1009 4.56% 2 3 {crc:08x} two.huf"), "22 9 244.44% 1 1 cbf43926 nine.huf");
    assert_eq!(rows(&sandbox.text("huff -l two.huf nine.huf")), [heading, &two, nine, "68 1018 6.68% 3 4 - (2 files)"]);
    assert_eq!(
        rows(&sandbox.text("cat nine.huf | huff -lv"))[2..4],
        ["5 stored 15 9 166.67% cbf43926", "20 end 2 0 - cbf43926"]
    );
    sandbox.fails("head -c 21 nine.huf | huff -l", "truncated");
}

#[test]
fn explain_shows_the_textbook_example() {
    let lines = rows(&Sandbox::with(&[]).text(EXAMPLE));
    assert_eq!(lines[3], "space 7 19.44% ######################## 3 000");
    assert_eq!(
        lines[20..24],
        [
            "Huffman code 135 bits 3.750 a byte",
            "8-bit bytes 288 bits 8.000 a byte",
            "fixed length 144 bits 4.000 a byte",
            "entropy 134 bits 3.714 a byte"
        ]
    );
    assert!(lines[24].contains("(45 bytes"));
}

#[test]
fn json_has_the_same_figures() {
    let sandbox = Sandbox::with(&[("empty", b"")]);
    let report: serde_json::Value = serde_json::from_slice(&sandbox.ok(&format!("{EXAMPLE} --json"))).unwrap();
    assert_eq!(
        ["bytes", "huffman_bits", "plain_bits", "fixed_length_bits", "stream_bytes"].map(|key| &report[key]),
        [36, 135, 288, 144, 45]
    );
    assert!((report["entropy_bits"].as_f64().unwrap() - 133.71).abs() < 0.01);
    assert_eq!(["byte", "count", "length"].map(|key| &report["symbols"][0][key]), [32, 7, 3]);
    assert_eq!(report["symbols"][15]["codeword"], "11111");
    let empty: serde_json::Value = serde_json::from_slice(&sandbox.ok("huff --explain --json empty")).unwrap();
    assert_eq!((&empty["entropy_bits"], &empty["symbols"]), (&0.0.into(), &serde_json::json!([])));
}

#[test]
fn the_readme_shows_the_tree_that_the_tool_draws() {
    assert_eq!(Sandbox::with(&[]).text(&format!("{EXAMPLE} --svg")), include_str!("../../docs/tree.svg"));
}

#[test]
fn the_tree_has_a_node_for_each_weight_and_a_bit_for_each_edge() {
    for (data, nodes) in [(&b""[..], 0usize), (b"aaa", 2), (b"<&", 3), (&binary(99_999), 511)] {
        let svg = Sandbox::with(&[("a", data)]).text("huff --explain --svg a");
        let document = roxmltree::Document::parse(&svg).unwrap();
        let count =
            |attribute, value| document.descendants().filter(|node| node.attribute(attribute) == Some(value)).count();
        assert_eq!((count("rx", "6"), count("fill", "#c2571a")), (nodes, nodes.saturating_sub(1)));
    }
}

#[test]
fn bytes_and_names_stay_text() {
    let (name, shown) = ("<a&\"\u{1b}[2J\u{9b}\u{202e}é", r#"<a&"\u{1b}[2J\u{9b}\u{202e}é"#);
    let sandbox = Sandbox::with(&[(name, &(0..=255).collect::<Vec<u8>>())]);
    let outputs =
        ["--explain *", "--explain --json *", "--explain --svg *", "-t *", "--element *", "-v *", "-lv *.huf"]
            .map(|flags| String::from_utf8(sandbox.run(&format!("huff {flags} 2>&1")).stdout).unwrap());
    for output in &outputs {
        assert!(
            output.contains('é') && output.chars().all(|character| matches!(character, ' '..='~' | '\n' | 'é')),
            "{output:?}"
        );
    }
    assert_eq!(serde_json::from_str::<serde_json::Value>(&outputs[1]).unwrap()["name"], shown);
    assert!(roxmltree::Document::parse(&outputs[2]).unwrap().descendants().any(|node| node.text() == Some(shown)));
}
