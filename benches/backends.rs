//! Each back end against the portable one, on the files named or else on generated text. It needs only the standard
//! library, so it also runs on WebAssembly.

#[path = "../tests/support/mod.rs"]
mod support;

use huffio::{Backend, Options};
use std::time::Instant;

const ROUNDS: usize = 9;

/// The GB/s of encoding and of decoding. The bytes have to be the `expected` ones.
fn speeds(backend: Backend, data: &[u8], expected: &[u8]) -> [f64; 2] {
    let options = Options::new().backend(backend);
    let mut output = vec![1; options.max_compressed_len(data.len())];
    let mut speed = |work: &dyn Fn(&mut [u8]) -> usize, expected: &[u8]| {
        let start = Instant::now();
        let len = work(&mut output);
        let seconds = start.elapsed().as_secs_f64();
        assert!(output[..len] == *expected, "{backend:?} made other bytes");
        data.len() as f64 / seconds / 1e9
    };
    [
        speed(&|output| options.compress_into(data, output).unwrap(), expected),
        speed(&|output| options.decompress_into(expected, output).unwrap(), data),
    ]
}

/// For each direction: the speed of `backend`, that of `portable`, and their ratio, in the round with the median ratio.
fn compare(backend: Backend, portable: Backend, data: &[u8]) -> [[f64; 3]; 2] {
    let expected = Options::new().backend(portable).compress(data);
    let rounds = [(); ROUNDS].map(|()| [backend, portable].map(|backend| speeds(backend, data, &expected)));
    [0, 1].map(|direction| {
        let mut figures =
            rounds.map(|[own, plain]| [own[direction], plain[direction], own[direction] / plain[direction]]);
        figures.sort_by(|a, b| a[2].total_cmp(&b[2]));
        figures[ROUNDS / 2]
    })
}

fn main() -> std::io::Result<()> {
    let paths = std::env::args().skip(1).filter(|argument| argument != "--bench");
    let mut files = paths.map(std::fs::read).collect::<Result<Vec<_>, _>>()?;
    if files.is_empty() {
        files.push(support::text(4 << 20));
    }
    let portable = Backend::available().last().expect("every CPU has the portable back end");
    println!(
        "| Back end | Encode, GB/s | portable | Ratio | Decode, GB/s | portable | Ratio |\n|---|{}",
        "---:|".repeat(6)
    );
    for backend in Backend::available() {
        let by_file: Vec<_> = files.iter().map(|data| compare(backend, portable, data)).collect();
        print!("| {backend:?} |");
        for column in 0..6 {
            let logs = by_file.iter().map(|figures| figures.as_flattened()[column].ln());
            print!(" {:.2} |", (logs.sum::<f64>() / files.len() as f64).exp());
        }
        println!();
    }
    Ok(())
}
