//! The Rust side of `overhead.py`. Each line of input names an operation, a thread count and a number of calls, and
//! is answered with the seconds that they took.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;
use std::{env, fs, io, thread};

const LEN: usize = 1 << 20;

fn main() -> Result<(), Box<dyn Error>> {
    let mut data = fs::read(env::args_os().nth(1).ok_or("usage: baseline FILE")?)?;
    data.truncate(LEN);
    // Until it has freed a large block, as Python has, glibc maps fresh pages for each result, which slows Rust down.
    drop(black_box(vec![0_u8; 4 * LEN]));
    let packed = huffio::compress(&data);
    let compress = || huffio::compress(black_box(&data));
    let decompress = || huffio::decompress(black_box(&packed), LEN).expect("the stream was just written");
    for line in io::stdin().lines() {
        let line = line?;
        let [operation, threads, calls] = line.split(' ').collect::<Vec<_>>()[..] else {
            return Err(format!("expected three words, found {line:?}").into());
        };
        let call: &(dyn Fn() -> Vec<u8> + Sync) = if operation == "compress" { &compress } else { &decompress };
        println!("{}", seconds(call, threads.parse()?, calls.parse()?));
    }
    Ok(())
}

fn seconds(call: impl Fn() -> Vec<u8> + Sync, threads: usize, calls: usize) -> f64 {
    let start = Instant::now();
    thread::scope(|scope| {
        for _ in 0..threads {
            scope.spawn(|| (0..calls).for_each(|_| drop(black_box(call()))));
        }
    });
    start.elapsed().as_secs_f64()
}
