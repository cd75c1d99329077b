//! What the flags mean, and which are refused.

use crate::sandbox::{Outcome, Sandbox};
use crate::support::*;
use huffio::{Element, Level, Options};

#[test]
fn flags_become_options() {
    let data = mixture(60_000);
    let sandbox = Sandbox::with(&[("a", &data)]);
    let level = |level| Options::new().level(level);
    for (flags, options) in [
        ("-1", level(Level::Fast)),
        ("--best --fast", level(Level::Fast)),
        ("--fast=3", level(Level::Fast)),
        ("--fast=3 --fast -9", level(Level::Best)),
        ("-9 --fast", level(Level::Fast)),
        ("-9 -6", level(Level::Default)),
        ("-1 -9 -9", level(Level::Best)),
        ("--best -kq", level(Level::Best)),
        ("-9n", level(Level::Best)),
        ("-91", level(Level::Fast)),
        ("-10", level(Level::Best)),
        ("-k12fT2", level(Level::Best)),
        ("--ultra -22", level(Level::Best)),
        ("-19 -2 -T12", level(Level::Fast)),
        ("-d -z --no-progress --no-name", Options::new()),
        ("--element int24", Options::new().element(Element::Int24)),
        ("--element BF16", Options::new().element(Element::Bf16)),
        ("--layout i16be[2]@44", Options::new().layout("i16be[2]@44".parse().unwrap())),
        ("--layout byte --element f32", Options::new().element(Element::Byte)),
        ("--flush-after 0ms", Options::new()),
        ("--index", Options::new().seek_index(true)),
        ("--index --format 1 -T3", Options::new().seek_index(true).format_version(1).unwrap()),
        ("--format 1", Options::new().format_version(1).unwrap()),
        ("--block-size 64K", blocks_of(64 << 10)),
        ("--block-size=1MiB -T0", blocks_of(1 << 20)),
        ("--block-size 1000", blocks_of(1000)),
        ("--element bf16 --threads 3", Options::new().element(Element::Bf16)),
    ] {
        assert!(sandbox.run(&format!("-c {flags} a")).ok() == options.compress(&data), "{flags}");
    }
}

#[test]
fn a_detected_layout_is_one_that_can_be_named() {
    let sound = [text(44), numbers::sound(2, 50_000).big_endian().bytes()].concat();
    let sandbox = Sandbox::with(&[("a", &sound), ("b", &text(5000))]);
    assert_eq!(sandbox.run("--detect a").ok(), b"i16be@44\n");
    assert_eq!(sandbox.run("--detect a b").ok(), b"a: i16be@44\nb: byte\n");
    let packed = sandbox.run("-c --layout i16be@44 a").ok();
    assert!(packed.len() <= huffio::compress(&sound).len() * 103 / 100);
    assert!(huffio::decompress(&packed, sound.len()).unwrap() == sound);
}

#[test]
fn types_have_the_names_that_rust_and_numpy_give_them() {
    let data = [samples(1, 3, 30_000), samples(2, 1, 30_000), floats(2, 30_000), floats(4, 30_000)].concat();
    let sandbox = Sandbox::with(&[("a", &data)]);
    for (element, names) in [
        (Element::Byte, "byte bool"),
        (Element::Int8, "i8 u8 int8 uint8"),
        (Element::Int16, "i16 u16 int16 UInt16"),
        (Element::Int24, "i24 u24 int24 uint24"),
        (Element::Int32, "i32 u32 int32 uint32"),
        (Element::Int64, "i64 u64 int64 uint64 datetime64 timedelta64"),
        (Element::F16, "f16 float16"),
        (Element::Bf16, "bf16 bfloat16"),
        (Element::F32, "f32 float32 complex64"),
        (Element::F64, "f64 float64 complex128"),
    ] {
        for (flag, level) in [("-1", Level::Fast), ("-6", Level::Default)] {
            let expected = Options::new().level(level).element(element).compress(&data);
            for name in names.split(' ') {
                assert!(sandbox.run(&format!("-c {flag} --element {name} a")).ok() == expected, "{flag} {name}");
            }
        }
    }
    assert!(sandbox.run("--generate bash").text().contains(" uint16 "));
}

#[test]
fn eight_bit_numbers_keep_their_differences() {
    let sandbox = Sandbox::with(&[("rgb", &samples(1, 3, 300_000))]);
    let [found, named, bytes] =
        ["auto", "int8", "byte"].map(|name| sandbox.run(&format!("-c --element {name} rgb")).ok().len());
    assert!(named <= found + found / 100 && named < bytes - bytes / 10, "{found}, {named}, {bytes}");
}

#[test]
fn digits_in_a_value_are_no_level() {
    let sandbox = Sandbox::with(&[("a", b"data")]);
    sandbox.run("-19o2024.huf a").ok();
    assert_eq!(sandbox.run("-zdc 2024.huf").ok(), b"data");
}

#[test]
fn usage_errors_have_status_one() {
    let sandbox = Sandbox::with(&[("a", b"a"), ("b", b"b")]);
    for (line, message) in [
        ("--nonsense", "--nonsense"),
        ("--block-size 2M a", "block size is 2097152, expected 1 to 1048576"),
        ("--block-size lots a", "such as 4096, 64K or 1MiB"),
        ("-30 a", "the level is 30, expected 1 to 22"),
        ("--fast=lots a", "invalid value 'lots'"),
        ("-c0 a", "the level is 0"),
        ("--suffix= a", "expected the end of a file name"),
        ("-S /x a", "expected the end of a file name"),
        ("--flush-after 5 a", "time unit needed"),
        ("--element i61 a", "'i61' for '--element <TYPE>': expected auto, byte, an integer of 8, 16,"),
        ("--element f4 a", "or f16, bf16, f32 or f64"),
        ("--format 99 a", "version is 99, expected 1 to"),
        ("--salvage a", "goes with --decompress"),
        ("-dz --salvage a", "goes with --decompress"),
        ("-dt --salvage a", "cannot be used with"),
        ("--range 0:1 a", "--range goes with --decompress"),
        ("-d --range 0:1 --salvage a", "cannot be used with"),
        ("-d --range 100 a", "expected START:LENGTH"),
        ("-d --range 1:-1 a", "expected START:LENGTH"),
        ("-d --range 99999999T:1 a", "expected START:LENGTH"),
        ("-T 999 a", "thread count"),
        ("-o out a b", "one input"),
        ("--steps a", "--explain"),
        ("--explain --html a b", "one input"),
        ("--explain --html --json a", "cannot be used with"),
        ("--json a", "--explain"),
        ("-d a", "a: does not end in .huf"),
        (".", "is a directory"),
    ] {
        sandbox.run(line).fails(message);
    }
    assert_eq!(sandbox.names(), ["a", "b"]);
}

#[test]
fn help_and_version_go_to_standard_output() {
    let sandbox = Sandbox::with(&[]);
    assert!(sandbox.run("--help").text().contains("Usage: huff"));
    assert_eq!(sandbox.run("-V").text(), format!("huff {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn the_manual_page_and_the_completions_have_every_flag() {
    let sandbox = Sandbox::with(&[]);
    let help = sandbox.run("--help").text();
    let flags = help
        .split(|letter: char| !letter.is_ascii_alphabetic() && letter != '-')
        .filter_map(|word| word.strip_prefix("--"));
    assert!(flags.clone().count() > 20);
    for (document, dashes) in [("man", "--"), ("bash", "--"), ("zsh", "--"), ("fish", "-l ")] {
        let text = sandbox.run(&format!("--generate {document}")).text().replace("\\-", "-");
        for flag in flags.clone() {
            assert!(text.contains(&format!("{dashes}{flag}")), "{document} lacks --{flag}");
        }
    }
}

#[test]
fn the_manual_page_has_the_exit_status_and_each_flag_with_its_argument() {
    let sandbox = Sandbox::with(&[]);
    let manual = sandbox.run("--generate man").text().replace("\\-", "-");
    let manual = ["\\fB", "\\fI", "\\fR"].into_iter().fold(manual, |text, font| text.replace(font, ""));
    assert!(manual.contains(".SH EXIT STATUS") && manual.contains(".SH EXAMPLES"));
    let help = sandbox.run("--help").text();
    let flags = help.lines().map(str::trim).filter(|line| line.starts_with('-'));
    let with_arguments: Vec<&str> =
        flags.filter_map(|line| line.split("  ").next()).filter(|flag| flag.contains('<')).collect();
    assert!(with_arguments.len() > 8);
    for flag in with_arguments {
        assert!(manual.contains(flag), "{flag}");
    }
}
