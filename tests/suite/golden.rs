//! Streams that every release has to decode, and others that it has to refuse.
//!
//! The files in `tests/golden` are never changed. If the encoder comes to write something else, add files for that and
//! keep the old ones in the decoding test. This writes the files of new recipes:
//!
//!     cargo test --test suite write_missing_golden_files -- --ignored

use crate::decoders::{assert_decodes, decode, read_all};
use crate::support::numbers::*;
use crate::support::*;
use huffio::{Backend, BlockKind, Blocks, Element, HuffReader, Level, Options};
use std::io::{Cursor, Seek, SeekFrom};
use std::path::PathBuf;

fn path(name: &str) -> PathBuf {
    format!("{}/tests/golden/{name}.huf", env!("CARGO_MANIFEST_DIR")).into()
}

fn golden(name: &str) -> Vec<u8> {
    std::fs::read(path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// A file's name, and the options and data that it was written from.
type Recipe = (&'static str, Options, Vec<u8>);

/// What the first release wrote.
fn first_recipes() -> Vec<Recipe> {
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

/// What the second release wrote, and how the first block of each is coded.
fn second_recipes() -> Vec<(Recipe, &'static str)> {
    let (default, fast) = (Options::new(), Options::new().level(Level::Fast));
    let (best, first_version) = (default.level(Level::Best), default.format_version(1).unwrap());
    let two_bits: Vec<u8> = text(140_003).iter().map(|letter| letter / 4).collect();
    let rising = (0..2000u32).flat_map(|index| (100_000 + 3 * index + index % 2).to_le_bytes()).collect();
    vec![
        (("2/empty", default, vec![]), "end"),
        (("2/stored", default, noise(200)), "stored"),
        (("2/run", default, vec![b'z'; 70_000]), "run"),
        (("2/lanes", default, text(601)), "lanes"),
        (("2/bitmaps", default, text(2405)), "bitmaps"),
        (("2/bitmaps-all-values", default, binary(5007)), "bitmaps"),
        (("2/bitmaps-sampled-pieces", blocks_of(1 << 20).level(Level::Fast), two_bits), "bitmaps"),
        (("2/sparse", default, mostly_zeros(10, 6001)), "sparse"),
        (("2/sparse-nested", default, mostly_zeros(300, 100_003)), "sparse"),
        (("2/array-named", fast.element(Element::Int24), samples(3, 1, 3002)), "planes 24-bit"),
        (("2/array-rotated-lead-tail", default, floats(4, 6002)[1..].to_vec()), "planes 32-bit rotated"),
        (("2/array-8x3", default, samples(1, 3, 4000)), "planes 8-bit x3 delta2"),
        (("2/array-16x2", default, samples(2, 2, 6001)[1..].to_vec()), "planes 16-bit x2 delta2, 1 sparse"),
        (("2/array-24x1", default, samples(3, 1, 6002)[2..].to_vec()), "planes 24-bit x1 delta2, 2 sparse"),
        (("2/array-32x4", default, samples(4, 4, 12_000)), "planes 32-bit x4 delta2, 3 sparse"),
        (("2/array-32-rising", default, rising), "planes 32-bit x2 delta, 3 sparse"),
        (("2/array-64x1", default, timestamps(12_005)), "planes 64-bit x1 delta, 4 sparse"),
        (("2/cuts", default, [text(16 << 10), vec![0; 16 << 10], noise(1000)].concat()), "bitmaps"),
        (("2/best", best, [text(9000), vec![0; 1500], binary(3000)].concat()), "bitmaps"),
        (("2/blocks", blocks_of(1100), mixture(1100)), "bitmaps"),
        (("2/as-version-1", first_version.block_size(2500).unwrap(), mixture(2500)), "lanes"),
    ]
}

/// What the third release wrote, and how the first block of each is coded.
fn third_recipes() -> Vec<(Recipe, &'static str)> {
    let (default, fast) = (Options::new(), Options::new().level(Level::Fast));
    let best = default.level(Level::Best);
    let [first, second] = [1, 2].map(|version| default.format_version(version).unwrap());
    let two_bits: Vec<u8> = text(140_003).iter().map(|letter| letter / 4).collect();
    let channels: Vec<_> = (0..7).map(|seed| readings(2, seed, 500)).collect();
    let nanoseconds = times(1500).map(8, |time| time * 1_000_000);
    let with_gaps = sound(3, 1500).scaled(4, 0.01).sprinkled(60, &special_floats(4)).big_endian();
    let tiled = readings(2, 0, 300).numbers.repeat(40).into_iter().zip(residuals(2, 12_000).numbers);
    let tiled = Array::new(2, tiled.map(|(pattern, noise)| 20 * pattern + noise));
    let gauged = sound(2, 12_000).scaled(4, std::f64::consts::PI);
    let trades = interleaved(&trades(1000));
    let changing = [text(20_000), trades.clone(), nanoseconds.bytes(), sound(2, 9000).big_endian().bytes()].concat();
    vec![
        (("3/empty", default, vec![]), "end"),
        (("3/stored", default, noise(200)), "stored"),
        (("3/run", default, vec![b'z'; 70_000]), "run"),
        (("3/lanes", default, text(601)), "lanes"),
        (("3/bitmaps", default, binary(5007)), "bitmaps"),
        (("3/bitmaps-sampled-pieces", blocks_of(1 << 20).level(Level::Fast), two_bits), "bitmaps"),
        (("3/sparse-nested", default, mostly_zeros(300, 100_003)), "sparse"),
        (("3/named", fast.element(Element::Int24), samples(3, 1, 3002)), "numbers 24-bit"),
        (("3/named-8-bit", default.element(Element::Int8), readings(1, 0, 3000).bytes()), "numbers 8-bit, lag 1"),
        (("3/rotation-lead-tail", default, floats(4, 6002)[1..].to_vec()), "numbers 32-bit, rotation"),
        (("3/zigzag", best, residuals(4, 2000).bytes()), "numbers 32-bit, zigzag"),
        (("3/lag-channels", default, interleaved(&channels)), "numbers 16-bit, lag 7"),
        (("3/lag-without-seeds", default, tiled.bytes()), "numbers 16-bit, lag 300"),
        (("3/lags-24-bit", default, sound(3, 2000).bytes()), "numbers 24-bit, lags 1 and 1"),
        (("3/lags-image", default, image(2, 100, 10_000).bytes()), "numbers 16-bit, lags 1 and 100"),
        (("3/big-endian", default, readings(4, 0, 1500).big_endian().bytes()), "numbers 32-bit big-endian, lag 1"),
        (("3/divisor", default, nanoseconds.bytes()), "numbers 64-bit, lag 1, divisor"),
        (("3/dictionary", default, labels(8, 6, 20_000).bytes()), "numbers 64-bit, dictionary"),
        (
            ("3/dictionary-wide-indices", default, gauged.bytes()[400..].to_vec()),
            "numbers 32-bit, dictionary, lags 1 and 1",
        ),
        (("3/decimals", default, prices(1500).divided(8, 100.0).bytes()), "numbers 64-bit, decimals, lag 1"),
        (
            ("3/decimals-multiplied-exceptions", default, with_gaps.bytes()),
            "numbers 32-bit big-endian, decimals, lags 1 and 1",
        ),
        (("3/records-lead-tail", default, trades[3..24_990].to_vec()), "records of 25 bytes"),
        (("3/records-best", best, trades[..10_000].to_vec()), "records of 25 bytes"),
        (("3/cuts", default, [text(16 << 10), vec![0; 16 << 10], noise(1000)].concat()), "bitmaps"),
        (("3/best", best, [text(9000), vec![0; 1500], binary(3000)].concat()), "bitmaps"),
        (("3/blocks", blocks_of(20_000), changing), "bitmaps"),
        (("3/as-version-1", first.block_size(2500).unwrap(), mixture(2500)), "lanes"),
        (("3/as-version-1-planes", first, floats(4, 6002)[1..].to_vec()), "planes 32-bit rotated"),
        (("3/as-version-2", second.block_size(2500).unwrap(), mixture(2500)), "bitmaps"),
        (("3/as-version-2-array", second, interleaved(&channels[..2])), "planes 16-bit x2 delta, 1 sparse"),
    ]
}

/// The same recipes with the names of today's files, which are in a folder of their own where they differ.
fn recipes() -> impl Iterator<Item = (Recipe, &'static str)> {
    third_recipes().into_iter().map(|((name, options, data), coding)| {
        let changed = CHANGED.into_iter().find(|changed| changed.strip_prefix("0.1.") == Some(name));
        ((changed.unwrap_or(name), options, data), coding)
    })
}

const CHANGED: [&str; 8] = [
    "0.1.3/sparse-nested",
    "0.1.3/zigzag",
    "0.1.3/records-lead-tail",
    "0.1.3/records-best",
    "0.1.3/cuts",
    "0.1.3/blocks",
    "0.1.3/as-version-1",
    "0.1.3/as-version-2",
];

fn all_with_codings() -> impl Iterator<Item = (Recipe, &'static str)> {
    second_recipes().into_iter().chain(third_recipes()).chain(recipes())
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

fn first_coding(packed: &[u8]) -> String {
    Blocks::new(packed).next().unwrap().unwrap().coding().to_string()
}

#[test]
#[ignore = "writes files"]
fn write_missing_golden_files() {
    let mut misfits = Vec::new();
    for ((name, options, data), coding) in recipes().filter(|((name, ..), _)| !path(name).exists()) {
        let packed = options.compress(&data);
        assert_decodes(&packed, &data);
        if first_coding(&packed) == coding {
            std::fs::create_dir_all(path(name).parent().unwrap()).unwrap();
            std::fs::write(path(name), packed).unwrap();
        } else {
            misfits.push(format!("{name} came out as `{}`, not `{coding}`", first_coding(&packed)));
        }
    }
    assert!(misfits.is_empty(), "not written:\n{}", misfits.join("\n"));
}

#[test]
fn golden_files_decode() {
    for (name, _, data) in first_recipes().into_iter().chain(all_with_codings().map(|recipe| recipe.0)) {
        assert_decodes(&golden(name), &data);
    }
}

#[test]
fn every_back_end_writes_the_golden_bytes() {
    for ((name, options, data), _) in recipes() {
        for backend in Backend::available() {
            assert!(options.backend(backend).compress(&data) == golden(name), "{name} on {backend:?}");
        }
    }
}

#[test]
fn golden_files_hold_what_their_names_say() {
    let first_block = |name: &str, kind: BlockKind| {
        let packed = golden(name);
        assert_eq!(Blocks::new(packed.as_slice()).next().unwrap().unwrap().kind, kind, "{name}");
        // The byte after the kind and two varints.
        packed[6..].split_inclusive(|byte| byte & 0x80 == 0).nth(2).map(|rest| rest[0])
    };
    for ((name, ..), coding) in all_with_codings() {
        assert_eq!(first_coding(&golden(name)), coding, "{name}");
    }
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
    for (text, count) in [
        (include_str!("../golden/accepted.txt"), 6),
        (include_str!("../golden/accepted-2.txt"), 59),
        (include_str!("../golden/accepted-3.txt"), 100),
    ] {
        assert_eq!(cases(text).len(), count);
        for (packed, data) in cases(text) {
            let times = data.split_once(" * ").map_or(1, |(_, times)| times.parse().unwrap());
            assert_decodes(&packed, &hex(data.lines()).repeat(times));
        }
    }
}

#[test]
fn refused_streams_give_their_exact_errors() {
    let texts = [
        include_str!("../golden/refused.txt"),
        include_str!("../golden/refused-2.txt"),
        include_str!("../golden/refused-3.txt"),
    ];
    let mut refused = texts.map(cases).concat();
    assert!(refused.len() > 240);
    // The first release had to refuse version 2.
    refused.retain(|(packed, _)| *packed != golden("2/empty"));
    // Release 0.1.2 refused a rotation of single bytes, which it also wrote.
    let rotated: Vec<_> = refused.extract_if(.., |(_, message)| message.contains("rotated element")).collect();
    assert_eq!(rotated.iter().map(|(packed, _)| decode(packed).1).collect::<Vec<_>>(), [None, None]);
    for (packed, message) in refused {
        // The second release knew no version 3. Its stream of that version lacks the reserved byte.
        let message = match packed.as_slice() {
            b"\xB7HUF\x03\x20\x00" => "corrupt stream at offset 5: reserved byte is 32, expected 0 to 0".to_owned(),
            _ => message.replace("this release reads versions 1 to 2", "this release reads versions 1 to 3"),
        };
        // Releases up to 0.1.2 worded a single allowed value as a range.
        let message = match message.rsplit_once(" to ") {
            Some((front, max)) if front.ends_with(&format!("expected {max}")) => front.to_owned(),
            _ => message,
        };
        assert_eq!(decode(&packed).1.map(|error| error.to_string()), Some(message), "{packed:02X?}");
    }
}

/// Release 0.1.2 wrote this for 16,384 labels of 300 kinds and then 600 of 200, and could not read it.
#[test]
fn a_rotation_of_single_bytes_is_no_filter() {
    let packed = golden("3/rotated-byte-indices");
    let (data, error) = decode(&packed);
    assert_eq!((error, data.len(), crc32fast::hash(&data)), (None, 135_872, 0x2F57F330));
    assert_eq!(errors_in_salvaging(&packed), 0);
    let mut reader = HuffReader::new(Cursor::new(&packed));
    reader.seek(SeekFrom::End(-1000)).unwrap();
    assert!(read_all(reader) == (data[data.len() - 1000..].to_vec(), None));
    for level in crate::round_trip::LEVELS {
        assert_decodes(&Options::new().level(level).compress(&data), &data);
    }
}

#[test]
fn streams_of_all_versions_can_be_joined() {
    let parts = [
        ("lanes-8", text(2405)),
        ("2/bitmaps", text(2405)),
        ("3/zigzag", residuals(4, 2000).bytes()),
        ("planes-8", timestamps(4005)),
    ];
    let (packed, data): (Vec<_>, Vec<_>) = parts.into_iter().map(|(name, data)| (golden(name), data)).unzip();
    assert_decodes(&packed.concat(), &data.concat());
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

/// The bytes of an example's line `data =`.
fn stated_data(text: &str) -> Vec<u8> {
    let bytes_of = |number: &str, kind| match kind {
        "u8" => vec![number.parse().unwrap()],
        "u16" => number.parse::<u16>().unwrap().to_le_bytes().to_vec(),
        "i16be" => number.parse::<i16>().unwrap().to_be_bytes().to_vec(),
        "f32" => number.parse::<f32>().unwrap().to_le_bytes().to_vec(),
        _ => panic!("unknown type {kind}"),
    };
    let items = text.lines().find_map(|line| line.strip_prefix("    data = ")).unwrap().split(", ");
    items
        .flat_map(|item| match item.split_once(' ') {
            Some((kind, numbers)) => numbers.split(' ').flat_map(|number| bytes_of(number, kind)).collect(),
            None => item.trim_matches('"').as_bytes().to_vec(),
        })
        .collect()
}

#[test]
fn the_other_examples_in_the_specification_hold_their_data() {
    for (heading, coding) in [
        ("Stored and run", "stored"),
        ("Sparse", "sparse"),
        ("Rotated planes", "planes 32-bit rotated"),
        ("Array", "planes 16-bit x2 delta"),
        ("Two lags and a divisor", "numbers 16-bit, lags 1 and 1, divisor"),
        ("A lag over 64", "numbers 8-bit, lag 65"),
        ("Big-endian", "numbers 16-bit big-endian, zigzag"),
        ("Three values in a dictionary", "numbers 16-bit, dictionary"),
        ("Decimals with an exception", "numbers 32-bit, decimals, lag 1"),
        ("Records with a tail", "records of 3 bytes"),
    ] {
        let (text, packed) = example(&format!("### {heading}"));
        assert_decodes(&packed, &stated_data(text));
        assert_eq!(first_coding(&packed), coding);
    }
}

#[test]
fn the_index_example_in_the_specification() {
    assert_eq!(example("### Index").1, golden("index/example"));
}
