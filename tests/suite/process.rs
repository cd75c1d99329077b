//! What happens to the whole process: a fork, or a limit on its memory.

use crate::support::*;
use huffio::{Error, HuffReader, HuffWriter, Options};
use std::io::{self, Cursor, Read, Seek, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

const B: usize = 128 << 10;

/// Runs `test` on a forked child's copy of `value`, and fails if that panics or hangs.
fn in_a_child<T>(value: &mut Option<T>, test: impl FnOnce(T)) {
    // SAFETY: the child only runs `test` and ends without returning. It allocates, which the C library allows there.
    unsafe {
        let child = libc::fork();
        if child == 0 {
            libc::alarm(60);
            libc::_exit(catch_unwind(AssertUnwindSafe(|| test(value.take().unwrap()))).is_err().into());
        }
        let mut status = -1;
        assert_eq!((libc::waitpid(child, &mut status, 0), status), (child, 0));
    }
}

fn assert_forked(error: io::Error) {
    assert_eq!((error.kind(), error.downcast().unwrap()), (io::ErrorKind::Other, Error::Forked));
}

#[test]
fn a_forked_child_can_read_on_from_or_drop_a_threaded_reader() {
    let data = text(20 * B);
    let options = Options::new().threads(4).unwrap();
    let mut reader = Some(HuffReader::with_options(Cursor::new(huffio::compress(&data)), options));
    for block in 0..20 {
        let mut buffer = vec![0; B];
        reader.as_mut().unwrap().read_exact(&mut buffer).unwrap();
        assert!(buffer == data[block * B..][..B]);
        in_a_child(&mut reader, drop);
        in_a_child(&mut reader, |mut reader| {
            let mut restored = data[..(block + 1) * B].to_vec();
            match reader.read_to_end(&mut restored) {
                Ok(_) => assert!(restored == data),
                Err(error) => assert_forked(error),
            }
            restored.clear();
            reader.seek(io::SeekFrom::End(0)).unwrap();
            reader.rewind().and_then(|()| reader.read_to_end(&mut restored)).unwrap();
            assert!(restored == data);
        });
    }
}

#[test]
fn a_forked_child_recovers_with_a_seek_to_the_next_block() {
    let (data, options) = (text(20 * B), Options::new().threads(4).unwrap());
    let mut reader = Some(HuffReader::with_options(Cursor::new(huffio::compress(&data)), options));
    reader.as_mut().unwrap().read_exact(&mut [0; 100]).unwrap();
    for position in [B, B + 1, 2 * B, 50] {
        in_a_child(&mut reader, |mut reader| {
            let mut rest = Vec::new();
            reader.seek(io::SeekFrom::Start(position as u64)).and_then(|_| reader.read_to_end(&mut rest)).unwrap();
            assert!(rest == data[position..]);
        });
    }
}

#[test]
fn a_forked_child_finishes_a_threaded_writer_only_if_no_block_is_lost() {
    let data = text(12 * B);
    let mut writer = Some(HuffWriter::with_options(Vec::new(), Options::new().threads(4).unwrap()));
    writer.as_mut().unwrap().write_all(&data[..6 * B]).unwrap();
    in_a_child(&mut writer, drop);
    in_a_child(&mut writer, |mut writer| {
        assert_forked(writer.write_all(&data[6 * B..]).unwrap_err());
        assert_forked(writer.try_finish().unwrap_err());
        writer.reset(Vec::new()).unwrap();
        writer.write_all(&data).unwrap();
        assert!(writer.finish().unwrap() == huffio::compress(&data));
    });
    writer.as_mut().unwrap().flush().unwrap();
    let finish = |mut writer: HuffWriter<_>| {
        writer.write_all(&data[6 * B..]).unwrap();
        assert!(writer.finish().unwrap() == huffio::compress(&data));
    };
    in_a_child(&mut writer, finish);
    finish(writer.unwrap());
}

/// A limit is for good, and a forked child would inherit spare arenas, so this starts the test program anew.
#[test]
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
fn many_threads_finish_in_little_address_space() {
    const SPARE: &str = "HUFFIO_TEST_SPARE_MIB";
    let Ok(spare) = std::env::var(SPARE) else {
        for spare in ["20", "70", "135", "200", "400"] {
            let mut child = std::process::Command::new(std::env::current_exe().unwrap());
            let output = child.arg("many_threads_finish_in_little_address_space").env(SPARE, spare).output().unwrap();
            assert!(
                output.status.success() && String::from_utf8_lossy(&output.stdout).contains("1 passed"),
                "{spare}: {output:?}"
            );
        }
        return;
    };
    // The kernel cuts this name in mid-character.
    std::fs::write("/proc/self/comm", "сжатиеданных").unwrap();
    assert!(std::fs::read_to_string("/proc/self/status").is_err());
    let (data, options) = (text(B).repeat(256), Options::new().threads(32).unwrap());
    let (mut packed, mut restored) = (vec![0; data.len()], vec![0; data.len()]);
    let pages: u64 = std::fs::read_to_string("/proc/self/statm").unwrap().split(' ').next().unwrap().parse().unwrap();
    let limit = pages * 4096 + (spare.parse::<u64>().unwrap() << 20);
    // SAFETY: the pointer is to a value that outlives the call.
    assert_eq!(unsafe { libc::setrlimit(libc::RLIMIT_AS, &libc::rlimit { rlim_cur: limit, rlim_max: limit }) }, 0);
    options.compress_stream(data.as_slice(), io::sink()).unwrap();
    let len = options.compress_into(&data, &mut packed).unwrap();
    options.decompress_stream(&packed[..len], io::sink()).unwrap();
    options.decompress_into(&packed[..len], &mut restored).unwrap();
    assert!(restored == data);
}
