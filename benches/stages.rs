//! The codec's stages, each singled out by data that needs little else. `benches/peers` compares whole codecs.

#![allow(missing_docs, reason = "criterion's macros make a public function")]

#[path = "../tests/support/mod.rs"]
mod support;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use huffio::{Backend, Code, Element, HuffReader, HuffWriter, Level, Options};
use std::hint::black_box;
use std::io::{self, BufWriter, Read, Write};

const LEN: usize = 1 << 20;

fn code_building(criterion: &mut Criterion) {
    for (name, data) in [("code/limit bites", support::text(LEN)), ("code/plain Huffman", support::noise(LEN))] {
        let mut counts = [0; 256];
        data.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        criterion.bench_function(name, |bencher| bencher.iter(|| Code::from_counts(black_box(&counts))));
    }
}

fn blocks(criterion: &mut Criterion) {
    let fast = Options::new().level(Level::Fast);
    let stages = [
        ("count and store", fast, support::noise(LEN)),
        ("lanes", fast, support::text(LEN)),
        ("tables", support::blocks_of(4096).level(Level::Fast), support::binary(LEN)),
        ("planes", fast.element(Element::F32), support::floats(4, LEN)),
        ("planning", Options::new(), support::mixture(LEN / 6)),
        ("best", Options::new().level(Level::Best), support::mixture(LEN / 6)),
    ];
    for (stage, options, data) in stages {
        let packed = options.compress(&data);
        let mut output = vec![0; options.max_compressed_len(data.len())];
        let mut group = criterion.benchmark_group(stage);
        group.throughput(Throughput::BytesDecimal(data.len() as u64));
        for backend in Backend::available() {
            let options = options.backend(backend);
            group.bench_function(format!("encode/{}", backend.name()), |bencher| {
                bencher.iter(|| options.compress_into(&data, &mut output).unwrap());
            });
            group.bench_function(format!("decode/{}", backend.name()), |bencher| {
                bencher.iter(|| options.decompress_into(&packed, &mut output).unwrap());
            });
        }
    }
}

fn write_bytewise(data: &[u8], mut writer: impl Write) -> io::Result<()> {
    data.chunks(1).try_for_each(|byte| writer.write_all(&[byte[0]]))?;
    writer.flush()
}

fn round_trip(message: &[u8]) -> io::Result<Vec<u8>> {
    let mut writer = HuffWriter::new(Vec::new());
    writer.write_all(message)?;
    let mut restored = Vec::new();
    HuffReader::new(writer.finish()?.as_slice()).read_to_end(&mut restored)?;
    Ok(restored)
}

fn adapters(criterion: &mut Criterion) {
    let data = support::text(1_000_000);
    criterion.bench_function("adapters/100 bytes there and back", |bencher| {
        // Different messages, so that the branch predictor cannot learn one.
        let mut messages = data.chunks(100).cycle();
        bencher.iter(|| round_trip(messages.next().unwrap()).unwrap());
    });
    criterion.bench_function("adapters/1-byte writes, direct", |bencher| {
        bencher.iter(|| write_bytewise(&data, HuffWriter::new(io::sink())).unwrap());
    });
    criterion.bench_function("adapters/1-byte writes, through BufWriter", |bencher| {
        bencher.iter(|| write_bytewise(&data, BufWriter::new(HuffWriter::new(io::sink()))).unwrap());
    });
}

criterion_group!(stages, code_building, blocks, adapters);
criterion_main!(stages);
