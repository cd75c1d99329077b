//! Threads change speed and nothing else.

use crate::check;
use crate::decoders::read_all;
use crate::mocks::{Counting, FailsOnce, Shared};
use crate::round_trip::Case;
use crate::support::*;
use huffio::{Blocks, Element, HuffReader, HuffWriter, Options};
use rayon::prelude::*;
use std::io::{BufRead, Read, Write};
use std::sync::Mutex;

const B: usize = 128 << 10;

fn threads(count: usize) -> Options {
    Options::new().threads(count).unwrap()
}

#[test]
fn streams_are_the_same_on_any_number_of_threads() {
    fn property(case: Case) {
        let packed = case.write(case.options);
        for count in [2, 8] {
            assert!(case.write(case.options.threads(count).unwrap()) == packed);
            assert!(case.read(&packed, threads(count)) == case.parts.concat());
        }
    }
    check(100, property as fn(Case));
}

#[test]
fn long_inputs_are_the_same_on_any_number_of_threads() {
    let data = mixture(700_001);
    for options in [Options::new(), blocks_of(30_001).element(Element::F32), blocks_of(1 << 20), blocks_of(1000)] {
        let packed = options.compress(&data);
        for options in [0, 1, 2, 8].map(|count| options.threads(count).unwrap()) {
            assert!(options.compress(&data) == packed && flushed(options, &[&data]) == packed);
            assert!(options.decompress(&packed, data.len()).unwrap() == data);
            assert!(read_all(HuffReader::with_options(packed.as_slice(), options)) == (data.clone(), None));
        }
    }
}

#[test]
fn seeking_works_on_threads() {
    fn property(first: Case, second: Case, seed: u64) {
        crate::seek::assert_seeks_like_a_cursor(&first, &second, seed, threads(2));
    }
    check(80, property as fn(Case, Case, u64));
}

#[test]
fn the_first_of_several_errors_comes_after_all_good_bytes() {
    let data = text(20 * B);
    let mut packed = huffio::compress(&data);
    let offsets: Vec<u64> = Blocks::new(packed.as_slice()).map(|block| block.unwrap().offset).collect();
    [9, 10, 12].iter().for_each(|&block| packed[offsets[block] as usize + 5000] ^= 4);
    packed.truncate(offsets[14] as usize);
    let error = huffio::decompress(&packed, data.len()).unwrap_err();
    for _ in 0..10 {
        assert_eq!(threads(8).decompress(&packed, data.len()), Err(error.clone()));
        let outcome = read_all(HuffReader::with_options(packed.as_slice(), threads(8)));
        assert!(outcome == (data[..9 * B].to_vec(), Some(error.clone())));
    }
}

#[test]
fn a_source_error_waits_for_the_blocks_before_it() {
    let data = text(6 * B);
    let packed = huffio::compress(&data);
    let (front, back) = packed.split_at(packed.len() * 7 / 12);
    let (mut reader, mut restored) =
        (HuffReader::with_options(front.chain(FailsOnce::default()).chain(back), threads(4)), Vec::new());
    assert_eq!(reader.read_to_end(&mut restored).unwrap_err().to_string(), "once");
    assert_eq!(restored.len(), 3 * B);
    reader.read_to_end(&mut restored).unwrap();
    assert!(restored == data);
}

#[test]
fn a_stalled_sink_stops_the_writer_within_a_few_blocks() {
    let (sink, data) = (Shared::failing_at(10), text(40 * B));
    let mut writer = HuffWriter::with_options(sink.clone(), threads(3));
    for _ in 0..10 {
        writer.write_all(&data[writer.total_in() as usize..]).unwrap_err();
    }
    assert_eq!(writer.total_in(), 6 * B as u64);
    sink.0.borrow_mut().fails_at = None;
    writer.write_all(&data[6 * B..]).unwrap();
    assert!(writer.finish().unwrap().bytes() == huffio::compress(&data));
}

#[test]
fn the_reader_runs_only_a_few_blocks_ahead() {
    let packed = huffio::compress(&noise(40 * B));
    let mut reader = HuffReader::with_options(Counting::new(packed.as_slice()), threads(3));
    reader.read_exact(&mut [0]).unwrap();
    assert_eq!(reader.get_ref().bytes / B, 6);
}

/// A caller that waited by running its pool's other tasks would ask for the lock a second time.
#[test]
fn calls_from_a_thread_pool_finish_while_they_hold_a_lock() {
    let data = text(12 * B);
    let packed = huffio::compress(&data);
    let finished = Mutex::new(0);
    rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap().install(|| {
        (0..40).into_par_iter().for_each(|_| {
            let mut finished = finished.lock().unwrap();
            assert!(threads(4).compress(&data) == packed && flushed(threads(4), &[&data]) == packed);
            assert!(threads(4).decompress(&packed, data.len()).unwrap() == data);
            assert_eq!(threads(4).decompress_stream(packed.as_slice(), std::io::sink()).unwrap(), data.len() as u64);
            *finished += 1;
        });
    });
    assert_eq!(finished.into_inner().unwrap(), 40);
}

#[test]
fn short_blocks_after_a_long_one_are_decoded_one_by_one_as_without_threads() {
    let parts: Vec<_> = [text(20_000)].into_iter().chain(vec![b"a line\n".to_vec(); 3000]).collect();
    let packed = flushed(Options::new(), &parts);
    let progress = |options| {
        let mut reader = HuffReader::with_options(packed.as_slice(), options);
        let mut offsets = Vec::new();
        while let len @ 1.. = reader.fill_buf().unwrap().len() {
            reader.consume(len);
            offsets.push(reader.total_in());
        }
        offsets
    };
    assert_eq!(progress(threads(2))[4..], progress(threads(1))[4..]);
}

#[test]
fn compressing_into_a_short_buffer_says_how_much_it_needs() {
    let data = mixture(400_000);
    let needed = huffio::compress(&data).len();
    for available in [0, needed / 2, needed - 1] {
        let refusal = huffio::Error::OutputTooSmall { available, needed };
        assert_eq!(threads(3).compress_into(&data, &mut vec![0; available]), Err(refusal));
    }
    assert_eq!(threads(3).compress_into(&data, &mut vec![0; needed]), Ok(needed));
}

#[test]
fn too_many_threads_are_refused() {
    assert_eq!(Options::new().threads(257).unwrap_err().to_string(), "thread count is 257, expected 0 to 256");
}

/// The reader meets the end while the blocks before it are still on other threads.
#[test]
fn an_end_that_was_met_while_reading_ahead_does_not_hide_what_is_appended() {
    let data = text(3 * B);
    let packed = [huffio::compress(&data[..2 * B]), huffio::compress(&data[2 * B..])].concat();
    for len in [packed.len() / 2, huffio::compress(&data[..2 * B]).len() + 2, packed.len() - 9] {
        let mut reader = HuffReader::with_options(std::io::Cursor::new(packed[..len].to_vec()), threads(4));
        reader.read_exact(&mut [0]).unwrap();
        reader.get_mut().get_mut().extend(&packed[len..]);
        assert!(read_all(reader) == (data[1..].to_vec(), None));
    }
}
