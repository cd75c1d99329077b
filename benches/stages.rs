//! The codec's stages, each singled out by data that needs little else. `benches/peers` compares whole codecs.

#![allow(missing_docs, reason = "criterion's macros make a public function")]

#[path = "../tests/support/mod.rs"]
mod support;

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use huffio::{Backend, Code, Element, HuffReader, HuffWriter, Level, Options, PreparedCode};
use std::cell::LazyCell;
use std::hint::black_box;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::ops::Deref;

const LEN: usize = 1 << 20;

/// Too large for any cache.
const LARGE_LEN: usize = 256_000_000;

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
        ("bitmaps", fast, support::text(LEN)),
        ("lanes", fast.format_version(1).unwrap(), support::text(LEN)),
        ("tables", support::blocks_of(4096).level(Level::Fast), support::binary(LEN)),
        ("planes", fast.element(Element::F32), support::floats(4, LEN)),
        ("predictors", Options::new(), support::samples(2, 2, LEN)),
        ("sparse", Options::new(), support::mostly_zeros(20, LEN)),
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
    criterion.bench_function("adapters/100 bytes with a prepared code", |bencher| {
        let code = PreparedCode::new(&Code::from_sample(&data));
        let mut messages = data.chunks(100).cycle();
        let mut packed = Vec::new();
        let mut restored = [0; 100];
        bencher.iter(|| {
            packed.clear();
            code.encode(messages.next().unwrap(), &mut packed).unwrap();
            code.decode(&packed, black_box(&mut restored)).unwrap()
        });
    });
    criterion.bench_function("adapters/1-byte writes, direct", |bencher| {
        bencher.iter(|| write_bytewise(&data, HuffWriter::new(io::sink())).unwrap());
    });
    criterion.bench_function("adapters/1-byte writes, through BufWriter", |bencher| {
        bencher.iter(|| write_bytewise(&data, BufWriter::new(HuffWriter::new(io::sink()))).unwrap());
    });
}

fn large_data() -> Vec<u8> {
    [support::text(LARGE_LEN / 16), support::floats(2, LARGE_LEN / 16)].concat().repeat(8)
}

fn slow_group<'a>(criterion: &'a mut Criterion, name: &str, len: usize) -> BenchmarkGroup<'a, WallTime> {
    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::BytesDecimal(len as u64)).sample_size(10).sampling_mode(SamplingMode::Flat);
    group
}

/// What memory bandwidth allows.
fn copy_on_threads(data: &[u8], output: &mut [u8], threads: usize) {
    let share = data.len().div_ceil(threads);
    std::thread::scope(|scope| {
        for (from, to) in data.chunks(share).zip(output.chunks_mut(share)) {
            scope.spawn(|| to[..from.len()].copy_from_slice(from));
        }
    });
}

/// Every way of coding the same data, on each number of threads.
fn paths(criterion: &mut Criterion) {
    let data = LazyCell::new(large_data);
    let packed = LazyCell::new(|| huffio::compress(&data));
    let mut output = vec![0; huffio::max_compressed_len(LARGE_LEN)];
    let mut group = slow_group(criterion, "paths", LARGE_LEN);
    let thread_counts = [
        (1, Options::new()),
        #[cfg(feature = "threads")]
        (2, Options::new().threads(2).unwrap()),
    ];
    for (threads, options) in thread_counts {
        let mut bench = |name: &str, input: &dyn Deref<Target = Vec<u8>>, code: &mut dyn FnMut(&[u8])| {
            group.bench_function(format!("{name}/{threads}"), |bencher| {
                bencher.iter_with_setup(|| input.as_slice(), &mut *code)
            });
        };
        bench("encode slice", &data, &mut |data| _ = options.compress_into(data, &mut output).unwrap());
        bench("encode writer", &data, &mut |data| {
            HuffWriter::with_options(io::sink(), options).write_all(data).unwrap()
        });
        bench("encode stream", &data, &mut |data| _ = options.compress_stream(data, io::sink()).unwrap());
        bench("plain copy", &data, &mut |data| copy_on_threads(data, &mut output, threads));
        bench("decode slice", &packed, &mut |packed| _ = options.decompress_into(packed, &mut output).unwrap());
        bench("decode reader", &packed, &mut |packed| {
            HuffReader::with_options(packed, options).read_exact(&mut output[..LARGE_LEN]).unwrap();
        });
        bench("decode stream", &packed, &mut |packed| _ = options.decompress_stream(packed, io::sink()).unwrap());
    }
}

/// A seek to the end against decoding up to there.
fn seeking(criterion: &mut Criterion) {
    const SEEK_LEN: usize = 50_000_000;
    let mut group = slow_group(criterion, "seeking", SEEK_LEN);
    for block_size in [100, 128 << 10] {
        let packed = LazyCell::new(|| support::blocks_of(block_size).compress(&support::text(SEEK_LEN)));
        let reader = || HuffReader::new(io::Cursor::new(packed.as_slice()));
        group.bench_function(format!("to the end/{block_size}"), |bencher| {
            bencher.iter_with_setup(reader, |mut reader| reader.seek(io::SeekFrom::End(-8)).unwrap());
        });
        group.bench_function(format!("decoding instead/{block_size}"), |bencher| {
            bencher.iter_with_setup(reader, |reader| reader.finish().unwrap());
        });
    }
}

/// Input in which `skip_damage` finds nothing, so that it has to search every byte.
fn salvaging(criterion: &mut Criterion) {
    const DAMAGE_LEN: usize = 100_000_000;
    fn all_blocks_damaged() -> Vec<u8> {
        let mut packed = huffio::compress(&large_data());
        packed.truncate(DAMAGE_LEN);
        packed.iter_mut().step_by(1000).for_each(|byte| *byte ^= 0x10);
        packed
    }
    let inputs = [
        ("damaged blocks", all_blocks_damaged as fn() -> Vec<u8>),
        ("noise", || support::noise(DAMAGE_LEN)),
        ("false headers", || b"\x02\x80\x80\x40\x07".repeat(DAMAGE_LEN / 5)),
    ];
    let mut group = slow_group(criterion, "salvaging", DAMAGE_LEN);
    for (name, input) in inputs {
        let input = LazyCell::new(input);
        let search = |mut reader: HuffReader<&[u8]>| {
            while io::copy(&mut reader, &mut io::sink()).is_err() && reader.skip_damage().unwrap().is_some() {}
        };
        group.bench_function(name, |bencher| bencher.iter_with_setup(|| HuffReader::new(input.as_slice()), search));
    }
}

/// A parser that reads byte by byte.
fn parsing(criterion: &mut Criterion) {
    fn parse(reader: impl Read) -> Vec<String> {
        serde_json::from_reader(reader).unwrap()
    }
    let strings: Vec<_> = (0..100_000).map(|number| format!("string number {number}")).collect();
    let packed = huffio::compress(&serde_json::to_vec(&strings).unwrap());
    let reader = || HuffReader::new(packed.as_slice());
    criterion.bench_function("adapters/JSON, direct", |bencher| bencher.iter(|| parse(reader())));
    criterion
        .bench_function("adapters/JSON, through BufReader", |bencher| bencher.iter(|| parse(BufReader::new(reader()))));
}

criterion_group!(stages, code_building, blocks, adapters, parsing, paths, seeking, salvaging);
criterion_main!(stages);
