//! `--explain` in each of its forms.

use crate::sandbox::{Outcome, Sandbox};
use crate::support::*;
use huffio::compress;
use serde_json::{Value, json};
use std::process::Output;

const EXAMPLE: &[u8] = b"THIS IS AN EXAMPLE OF A HUFFMAN TREE";

fn explain(data: &[u8], flags: &str) -> Output {
    Sandbox::with(&[]).pipe(data, &format!("--explain {flags}"))
}

fn explain_as_json(data: &[u8], flags: &str) -> Value {
    serde_json::from_slice(&explain(data, &format!("--json {flags}")).ok()).unwrap()
}

/// Data in which `a` comes so many times, then `b`, and so on.
fn with_counts(counts: &[usize]) -> Vec<u8> {
    (b'a'..).zip(counts).flat_map(|(byte, &count)| vec![byte; count]).collect()
}

#[test]
fn the_table_shows_the_textbook_example() {
    let lines = explain(EXAMPLE, "").rows();
    assert_eq!(lines[3], "space 7 19.44% ######################## 3 000");
    assert_eq!(
        lines[20..24],
        [
            "Huffman code 135 bits 3.750 a byte (the best with codewords of up to 11 bits)",
            "8-bit bytes 288 bits 8.000 a byte",
            "fixed length 144 bits 4.000 a byte",
            "entropy 134 bits 3.714 a byte"
        ]
    );
    assert!(lines[24].contains(&format!("({} bytes", compress(EXAMPLE).len())));
}

#[test]
fn a_stream_that_beats_the_entropy_is_explained() {
    let is_explained = |data: &[u8]| explain(data, "").text().contains("smaller than the entropy, which bounds only");
    assert!(is_explained(&timestamps(100_000)));
    assert!(!is_explained(EXAMPLE) && !is_explained(&noise(100_000)) && !is_explained(b""));
}

#[test]
fn json_has_the_same_figures() {
    let report = explain_as_json(EXAMPLE, "");
    assert_eq!(
        ["bytes", "huffman_bits", "plain_bits", "fixed_length_bits", "stream_bytes"].map(|key| &report[key]),
        [36, 135, 288, 144, compress(EXAMPLE).len()]
    );
    assert!((report["entropy_bits"].as_f64().unwrap() - 133.71).abs() < 0.01);
    assert_eq!(["byte", "count", "length"].map(|key| &report["symbols"][0][key]), [32, 7, 3]);
    assert_eq!(report["symbols"][15]["codeword"], "11111");
    let empty = explain_as_json(b"", "");
    assert_eq!((&empty["entropy_bits"], &empty["symbols"]), (&json!(0.0), &json!([])));
}

#[test]
fn the_readme_shows_the_tree_that_the_tool_draws() {
    assert!(explain(EXAMPLE, "--svg").text().lines().eq(include_str!("../../docs/tree.svg").lines()));
}

#[test]
fn the_tree_has_a_node_for_each_weight_and_a_bit_for_each_edge() {
    for (data, nodes) in [(&b""[..], 0usize), (b"aaa", 2), (b"<&", 3), (&binary(99_999), 511)] {
        let svg = explain(data, "--svg").text();
        let document = roxmltree::Document::parse(&svg).unwrap();
        let count =
            |attribute, value| document.descendants().filter(|node| node.attribute(attribute) == Some(value)).count();
        assert_eq!((count("rx", "6"), count("fill", "#c2571a")), (nodes, nodes.saturating_sub(1)));
    }
}

#[test]
fn an_explanation_can_go_to_a_file_but_never_replaces_its_input() {
    let sandbox = Sandbox::with(&[("a", EXAMPLE)]);
    assert_eq!(sandbox.run("--explain --svg --rm -o t.svg a").ok(), b"");
    assert_eq!(sandbox.read("t.svg"), sandbox.run("--explain --svg a").ok());
    sandbox.run("--explain -o t.svg a").fails("already exists");
    sandbox.run("--explain -f -o a a").fails("is the input too");
    assert_eq!(sandbox.read("a"), EXAMPLE);
}

#[test]
fn one_of_anything_is_singular() {
    let lines = explain(b"a", "").rows();
    assert_eq!(lines[0], "standard input: 1 byte, 1 distinct");
    assert!(lines[5].starts_with("Huffman code 1 bit 1.000 a byte"));
    assert!(explain(b"a", "--svg").text().contains(">1 byte: 1 bit instead of 8<"));
    let report = String::from_utf8(Sandbox::with(&[]).pipe(&compress(b"a"), "-tv").stderr).unwrap();
    assert!(report.contains("-> 1 byte, "), "{report}");
}

#[test]
fn the_steps_join_the_two_lightest_trees() {
    let data = with_counts(&[45, 13, 12, 16, 9, 5]);
    let lines = explain(&data, "--steps").rows();
    assert_eq!(
        lines[lines.len() - 11..],
        [
            "start queue: f(5) e(9) c(12) b(13) d(16) a(45)",
            "step 1 f(5) + e(9) = #1(14)",
            "queue: c(12) b(13) #1(14) d(16) a(45)",
            "step 2 c(12) + b(13) = #2(25)",
            "queue: #1(14) d(16) #2(25) a(45)",
            "step 3 #1(14) + d(16) = #3(30)",
            "queue: #2(25) #3(30) a(45)",
            "step 4 #2(25) + #3(30) = #4(55)",
            "queue: a(45) #4(55)",
            "step 5 a(45) + #4(55) = #5(100)",
            "queue: #5(100)",
        ]
    );
    let report = explain_as_json(&data, "--steps");
    let steps = report["steps"].as_array().unwrap();
    assert!(steps.iter().map(|step| &step["weight"]).eq(&[14, 25, 30, 55, 100]));
    assert_eq!(
        steps[3],
        json!({
            "branches": [{ "step": 2, "weight": 25 }, { "step": 3, "weight": 30 }],
            "weight": 55,
            "bits": 124,
            "queue": [{ "byte": 97, "weight": 45 }, { "step": 4, "weight": 55 }],
        })
    );
    assert_eq!(explain_as_json(&data, "").get("steps"), None);
}

#[test]
fn fewer_than_two_symbols_take_no_step() {
    for data in [&b""[..], b"aaa"] {
        assert_eq!(explain_as_json(data, "--steps")["steps"], json!([]));
        assert!(explain(data, "--steps").text().contains("nothing to join"));
    }
}

#[test]
fn each_symbol_is_joined_as_often_as_its_codeword_is_long() {
    for data in [EXAMPLE.to_vec(), with_counts(&[1; 11]), with_counts(&[2, 1, 2, 4, 1, 4, 2]), text(300), noise(900)] {
        let report = explain_as_json(&data, "--steps");
        let steps = report["steps"].as_array().unwrap();
        let step_that_takes = |key: &str, value: &Value| {
            let takes = |step: &Value| [0, 1].iter().any(|&bit| step["branches"][bit][key] == *value);
            steps.iter().position(takes).map(|index| json!(index + 1))
        };
        for symbol in report["symbols"].as_array().unwrap() {
            let first = step_that_takes("byte", &symbol["byte"]);
            assert_eq!(symbol["length"], std::iter::successors(first, |step| step_that_takes("step", step)).count());
        }
    }
}

#[test]
fn the_unlimited_cost_is_given_where_the_limit_bites() {
    // Shares that are powers of two need codewords of up to 13 bits, and then cost exactly their entropy.
    let data = with_counts(&[1, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096]);
    let report = explain_as_json(&data, "");
    assert_eq!((&report["unlimited_bits"], &report["entropy_bits"]), (&json!(16382), &json!(16382.0)));
    assert!(report["huffman_bits"].as_u64() > Some(16382));
    assert_eq!(report["symbols"][13]["length"], report["length_limit"]);
    assert!(explain(&data, "").rows().iter().any(|line| line.starts_with("unlimited 16382 bits")));

    for data in [&b""[..], b"aaa", EXAMPLE] {
        let report = explain_as_json(data, "");
        assert_eq!(report["unlimited_bits"], report["huffman_bits"]);
        assert!(!explain(data, "").text().contains("unlimited"));
    }
}

#[test]
fn the_page_carries_the_report_and_the_first_bytes() {
    let data = b"</script><!--".repeat(20_000);
    let page = explain(&data, "--html").text();
    let embedded = page.split_once(r#"type="application/json">"#).unwrap().1.split_once("</script>").unwrap().0;
    assert!(!embedded.contains('<'));
    let report: Value = serde_json::from_str(embedded).unwrap();
    assert_eq!(report["steps"], explain_as_json(&data, "--steps")["steps"]);
    assert_eq!(report["first_bytes"], json!(data[..48]));
}
