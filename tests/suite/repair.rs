//! `repair` cuts a torn tail and nothing else.

use crate::support::*;
use huffio::{Blocks, Error, Fault, HuffReader, HuffWriter, Options, Repair, compress, decompress, repair};
use std::fs::File;
use std::io::{Read, Seek, Write};

/// Replaces what `file` holds.
fn put(mut file: &File, bytes: &[u8]) {
    file.set_len(0).and_then(|()| file.rewind()).and_then(|()| file.write_all(bytes)).unwrap();
}

fn contents(mut file: &File) -> Vec<u8> {
    let mut bytes = Vec::new();
    file.rewind().and_then(|()| file.read_to_end(&mut bytes)).unwrap();
    bytes
}

/// Thousands of syncs take long on a disk.
fn scratch_file() -> File {
    tempfile::tempfile_in("/dev/shm").or_else(|_| tempfile::tempfile()).unwrap()
}

/// Streams of each version, with an index, a note and padding. Returns their records, each with the length of the log
/// once it was flushed.
fn log() -> (Vec<u8>, Vec<(Vec<u8>, usize)>) {
    let (mut log, mut records) = (Vec::new(), Vec::new());
    let version = |number| Options::new().format_version(number).unwrap();
    for (stream, options) in [Options::new(), version(1).seek_index(true), version(2)].into_iter().enumerate() {
        let mut writer = HuffWriter::with_options(&mut log, options);
        for record in [text(150 + stream), vec![stream as u8; 200], noise(9), timestamps(160), b"ends in \0\0".into()] {
            writer.write_all(&record).and_then(|()| writer.flush()).unwrap();
            records.push((record, writer.get_ref().len()));
        }
        writer.write_skippable(b"a note").unwrap();
        writer.finish().unwrap().extend(vec![0; 3 * stream]);
    }
    (log, records)
}

#[test]
fn a_log_cut_at_any_byte_keeps_every_flushed_record_and_takes_new_ones() {
    let ((log, records), file) = (log(), scratch_file());
    for (cut, zeros) in (0..=log.len()).flat_map(|cut| [(cut, 0), (cut, 1), (cut, 5000)]) {
        let torn = [&log[..cut], &vec![0; zeros]].concat();
        // The zeros may be just what was cut off.
        let whole_len = torn.iter().zip(&log).take_while(|(found, written)| found == written).count();
        let flushed = records.iter().filter(|(_, end)| *end <= whole_len);
        let expected: Vec<u8> = flushed.flat_map(|(record, _)| record.clone()).collect();

        put(&file, &torn);
        let Repair { was_sound, kept, cut: cut_len, decoded_len, .. } = repair(&file).expect("a torn tail");
        assert_eq!((kept + cut_len, decoded_len), (torn.len() as u64, expected.len() as u64), "{cut} and {zeros}");
        assert_eq!(was_sound, decompress(&torn, 9999).is_ok());
        huffio::compress_stream(&b"new"[..], &file).unwrap();

        let repaired = contents(&file);
        assert!(repaired.starts_with(&torn[..kept as usize]) && (!was_sound || cut_len == 0));
        assert!(decompress(&repaired, 9999).unwrap() == [&expected[..], b"new"].concat(), "{cut} and {zeros}");
    }
}

/// A repair cuts the file and then writes to its end, so these are all the states that it goes through.
#[test]
fn a_repair_that_stops_anywhere_can_be_run_again() {
    let ((log, records), file) = (log(), scratch_file());
    for cut in [0, 3, records[2].1 + 4, records[14].1] {
        put(&file, &log[..cut]);
        let kept = repair(&file).unwrap().kept as usize;
        let repaired = contents(&file);
        let data = decompress(&repaired, 9999).unwrap();
        for (len, zeros) in (kept..=repaired.len()).flat_map(|len| [(len, 0), (len, repaired.len() - len)]) {
            put(&file, &[&repaired[..len], &vec![0; zeros]].concat());
            repair(&file).unwrap();
            assert_eq!(decompress(&contents(&file), 9999).unwrap(), data);
        }
    }
}

#[track_caller]
fn refusal(file: &File, bytes: &[u8]) -> Error {
    put(file, bytes);
    let error = cause(repair(file).unwrap_err());
    assert!(contents(file) == bytes, "the file was changed");
    error
}

#[test]
fn no_flipped_bit_makes_it_cut_what_salvaging_reads() {
    let ((log, records), file) = (log(), scratch_file());
    let (last_but_one, last) = (records[13].1, records[14].1);
    let last_body = last_but_one + 2..last;
    for len in [last, log.len()] {
        for bit in (0..8 * len).step_by(3) {
            let mut damaged = log[..len].to_vec();
            damaged[bit / 8] ^= 1 << (bit % 8);
            // What is left of a finished stream shows that its last block is not torn.
            if bit / 8 < last_but_one || (len > last && last_body.contains(&(bit / 8))) {
                refusal(&file, &damaged);
            } else {
                put(&file, &damaged);
                let kept = repair(&file).map_or(len, |repair| repair.kept as usize);
                assert!(kept >= if bit / 8 < last { last_but_one } else { last }, "{bit}");
            }
        }
    }
}

#[test]
fn what_is_no_torn_tail_is_left_alone_with_the_reason() {
    let (file, whole) = (scratch_file(), blocks_of(4).compress(b"one two "));
    let goes_on = |offset| Error::Corrupt { offset, fault: Fault::NoTornTail };
    assert!(goes_on(0).to_string().contains("--salvage"));
    let newer = |offset| Error::UnsupportedVersion { offset, found: 4, supported: 3 };
    let cases: [(&[&[u8]], Error); 11] = [
        (&[b"plain text"], Error::NotAStream { looks_like: None }),
        (&[b"\x1F\x8B"], Error::NotAStream { looks_like: Some("gzip") }),
        (&[&[0; 9000], b"!"], Error::NotAStream { looks_like: None }),
        (&[b"\xB7H", &[0; 9000], b"!"], Error::NotAStream { looks_like: None }),
        (&[&whole, b"TAIL"], Error::TrailingBytes { offset: 28 }),
        (&[b"\xB7HUF\x04"], newer(4)),
        (&[&whole[..16], b"\xB7HUF\x04 and more"], newer(20)),
        (&[&whole[..16], &whole], goes_on(16)),
        (&[&whole[..20], &whole], goes_on(16)),
        (&[&whole[..20], &[0; 9000], &whole[..16]], goes_on(16)),
        (&[&whole[..16], &whole[26..]], goes_on(16)),
    ];
    for (parts, error) in cases {
        assert_eq!(refusal(&file, &parts.concat()), error);
    }
}

#[test]
fn a_page_that_never_reached_the_disk_tears_the_last_block() {
    let (file, data) = (scratch_file(), text(200_000));
    let packed = blocks_of(100_000).level(huffio::Level::Fast).compress(&data);
    let second = Blocks::new(packed.as_slice()).nth(1).unwrap().unwrap().offset as usize;
    for hole in [second, second + 9000] {
        let mut torn = packed[..packed.len() - 4].to_vec();
        torn[hole..][..4096].fill(0);
        put(&file, &torn);
        assert_eq!(repair(&file).unwrap().kept, second as u64);
        assert!(decompress(&contents(&file), 200_000).unwrap() == data[..100_000]);
    }
}

/// Linux counts the bytes that each thread reads.
#[test]
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
fn the_file_is_read_once() {
    let bytes_read = || {
        let counts = std::fs::read_to_string("/proc/thread-self/io").ok()?;
        counts.lines().next()?.strip_prefix("rchar: ")?.parse::<usize>().ok()
    };
    let (file, packed) = (scratch_file(), compress(&mixture(500_000)));
    let torn = [&packed[..packed.len() - 999], &vec![0; 3 << 20]].concat();
    put(&file, &torn);
    let Some(before) = bytes_read() else { return eprintln!("skipped: this kernel does not count reads") };
    assert!(!repair(&file).unwrap().was_sound);
    let read = bytes_read().unwrap() - before;
    assert!((torn.len()..torn.len() + 500).contains(&read), "{read} bytes of {}", torn.len());
}

/// The child is this test again. It repairs the log, goes on counting, and tells each number that it has flushed.
#[test]
#[cfg_attr(not(target_arch = "x86_64"), ignore = "cannot start itself under an emulator")]
fn a_log_outlives_writers_that_are_killed() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};
    const LOG: &str = "HUFFIO_TEST_LOG";
    const RECORD_LEN: usize = 30_000;
    let record = |number: u64| [&number.to_le_bytes()[..], &text(RECORD_LEN - 8)].concat();
    let open = |path: &std::path::Path| File::options().read(true).write(true).create(true).truncate(false).open(path);

    if let Some(path) = std::env::var_os(LOG) {
        let file = open(path.as_ref()).unwrap();
        let first = repair(&file).unwrap().decoded_len / RECORD_LEN as u64;
        // Short writes give the kill a chance to land within a block.
        let mut writer = HuffWriter::new(ShortWrites(file));
        for number in first..first + 2000 {
            writer.write_all(&record(number)).and_then(|()| writer.flush()).unwrap();
            eprintln!("{number}");
        }
        return;
    }
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("log.huf");
    let mut last_flushed = 0;
    for round in 1..=8 {
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.args(["a_log_outlives_writers_that_are_killed", "--nocapture"]).env(LOG, &path);
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        let numbers: Vec<u64> = lines.by_ref().take(round).map(|line| line.parse().expect(&line)).collect();
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!(round == 1 || numbers[0] > last_flushed);
        last_flushed = numbers[round - 1];
    }
    let mut file = open(&path).unwrap();
    assert!(!repair(&file).unwrap().was_sound);
    let mut data = Vec::new();
    file.rewind().and_then(|()| HuffReader::new(file).read_to_end(&mut data)).unwrap();
    assert!(data.len() / RECORD_LEN > last_flushed as usize);
    assert!(data.chunks(RECORD_LEN).zip(0..).all(|(found, number)| found == record(number)));
}

struct ShortWrites(File);

impl Write for ShortWrites {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.write(&bytes[..bytes.len().min(50)])
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.0.flush()
    }
}
