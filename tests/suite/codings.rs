//! `Blocks::next_described` goes through the fields of every records body that the decoder takes.

use huffio::Blocks;

fn golden(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/golden/3/{name}.huf", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn descriptions(packed: &[u8]) -> Vec<String> {
    let mut blocks = Blocks::new(packed);
    std::iter::from_fn(|| blocks.next_described().unwrap()).map(|(_, description)| description).collect()
}

#[test]
fn the_fields_of_a_record_add_up_to_its_length() {
    use crate::support::numbers::*;
    let with_gaps = prices(3000).scaled(8, 0.01).sprinkled(40, &special_floats(8));
    let data = interleaved(&[with_gaps, labels(4, 5, 3000), times(3000)]);
    let written = huffio::Options::new().level(huffio::Level::Best).compress(&data);
    assert!(huffio::decompress(&written, data.len()).unwrap() == data);

    let mut seen = String::new();
    for packed in [golden("records-best"), golden("records-lead-tail"), written] {
        let description = descriptions(&packed).remove(0);
        let (records, fields) = description.split_once(": ").expect(&description);
        let bits = fields.split("; ").map(|field| field.split_once("-bit").expect(fields).0.parse::<usize>().unwrap());
        assert_eq!(records, format!("records of {} bytes", bits.sum::<usize>() / 8));
        assert_eq!(records, Blocks::new(packed.as_slice()).next().unwrap().unwrap().coding().to_string());
        seen += fields;
    }
    assert!(["decimals", "dictionary", "lag 1"].iter().all(|step| seen.contains(step)), "{seen}");
}

#[test]
fn other_blocks_are_described_by_their_coding() {
    assert_eq!(descriptions(&golden("zigzag")), ["numbers 32-bit, zigzag", "end"]);
}

#[test]
fn a_damaged_head_is_named_and_the_list_goes_on() {
    let packed = golden("records-best");
    let mut damaged_heads = 0;
    for place in 12..packed.len() - 8 {
        let mut damaged = packed.clone();
        damaged[place] ^= 1;
        let descriptions = descriptions(&damaged);
        assert_eq!(descriptions.last().unwrap(), "end");
        damaged_heads += usize::from(descriptions[0].contains(&format!("offset {place}: ")));
    }
    assert!(damaged_heads >= 10, "{damaged_heads}");
}
