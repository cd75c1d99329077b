//! Streams that every release has to decode, and others that it has to refuse.
//!
//! The files in `tests/golden` are never changed. If the encoder comes to write something else, add files for that and
//! keep the old ones in the decoding test.

use crate::decoders::{assert_decodes, decode};
use crate::support::*;
use huffio::{BlockKind, Blocks, Element, Level, Options};

fn golden(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/golden/{name}.huf", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Each file's name, and the options and data that it was written from.
fn recipes() -> Vec<(&'static str, Options, Vec<u8>)> {
    let (default, best) = (Options::new(), Options::new().level(Level::Best));
    vec![
        ("empty", default, vec![]),
        ("stored", default, noise(200)),
        ("run", blocks_of(1 << 20), vec![b'z'; (1 << 20) + 1]),
        ("lanes-1", default, text(300)),
        ("lanes-2", default, text(601)),
        ("lanes-4", default, text(1203)),
        ("lanes-8", default, text(2405)),
        ("lanes-16", default, binary(5007)),
        ("lanes-32", default, text(17_011)),
        ("lanes-64", default, binary(19_013)),
        ("planes-2", default.element(Element::Int16), floats(2, 1001)),
        ("planes-2-rotated-lead", default, floats(2, 4000)[1..].to_vec()),
        ("planes-4-rotated-lead-tail", default, floats(4, 6002)[1..].to_vec()),
        ("planes-8", default, timestamps(4005)),
        ("cuts", default, [text(16 << 10), vec![0; 16 << 10], noise(1000)].concat()),
        ("best", best, [text(9000), vec![0; 1500], binary(3000)].concat()),
        ("blocks", blocks_of(1100), mixture(1100)),
    ]
}

/// The bytes in the first column of `lines`, up to the first word that is none.
fn hex<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<u8> {
    let byte = |word: &str| u8::from_str_radix(word, 16).ok().filter(|_| word.len() == 2);
    lines.flat_map(|line| line.split(' ').map_while(byte)).collect()
}

/// The paragraphs of a text file that have bytes: those, and what follows `=> `.
fn cases(text: &str) -> Vec<(Vec<u8>, &str)> {
    let case =
        |paragraph| Some((hex(str::lines(paragraph)), paragraph.lines().find_map(|line| line.strip_prefix("=> "))?));
    text.split("\n\n").filter_map(case).collect()
}

#[test]
fn golden_files_decode() {
    recipes().iter().for_each(|(name, _, data)| assert_decodes(&golden(name), data));
}

#[test]
fn golden_files_hold_what_their_names_say() {
    let first_block = |name: &str, kind: BlockKind| {
        let packed = golden(name);
        assert_eq!(Blocks::new(packed.as_slice()).next().unwrap().unwrap().kind, kind, "{name}");
        // The byte after the kind and two varints.
        packed[6..].split_inclusive(|byte| byte & 0x80 == 0).nth(2).map(|rest| rest[0])
    };
    first_block("stored", BlockKind::Stored);
    first_block("run", BlockKind::Run);
    for exponent in 0..=6 {
        assert_eq!(first_block(&format!("lanes-{}", 1 << exponent), BlockKind::Huffman).unwrap() >> 5, exponent);
    }
    for (name, layout) in [("2", 0x10), ("2-rotated-lead", 0x19), ("4-rotated-lead-tail", 0x2B), ("8", 0x30)] {
        assert_eq!(first_block(&format!("planes-{name}"), BlockKind::Planes).unwrap() & 0x7F, layout, "{name}");
    }
}

#[test]
fn streams_that_the_encoder_never_writes_decode() {
    let cases = cases(include_str!("../golden/accepted.txt"));
    assert_eq!(cases.len(), 6);
    for (packed, data) in cases {
        assert_decodes(&packed, &hex(data.lines()));
    }
}

#[test]
fn refused_streams_give_their_exact_errors() {
    let mut cases = cases(include_str!("../golden/refused.txt"));
    assert!(cases.len() > 40);
    // The first release had to refuse version 2.
    cases.retain(|(packed, _)| packed != b"\xB7HUF\x02\x20\x00");
    for (packed, message) in cases {
        assert_eq!(decode(&packed).1.map(|error| error.to_string()).as_deref(), Some(message));
    }
}

/// The text of an example in the specification, and the bytes of its listing.
fn example(heading: &str) -> (&'static str, Vec<u8>) {
    let text = include_str!("../../docs/format.md").split_once(heading).unwrap().1.split("\n#").next().unwrap();
    (text, hex(text.split("```").nth(1).unwrap().lines()))
}

#[test]
fn the_lanes_example_in_the_specification() {
    let (text, packed) = example("### Lanes");
    assert_decodes(&packed, b"tennessee");

    let rows = text.lines().filter(|line| line.starts_with("| `"));
    let explained: String = rows.flat_map(|row| row.split('|').nth(1).unwrap().matches(['0', '1'])).collect();
    assert_eq!(explained, packed[10..17].iter().map(|byte| format!("{byte:08b}")).collect::<String>());
}

#[test]
fn the_bitmaps_example_in_the_specification() {
    let (text, packed) = example("### Bitmaps");
    assert_decodes(&packed, b"abracadabra!!!");

    let nodes: Vec<_> = text.lines().filter_map(|line| line.split_once(" = ")).collect();
    assert_eq!(nodes.len(), 5);
    for (listing, explained) in nodes {
        let bits: String = hex(listing.lines()).iter().map(|byte| format!("{:08b}", byte.reverse_bits())).collect();
        assert_eq!(bits, format!("{explained:0<width$}", width = explained.len().next_multiple_of(8)));
    }
}
