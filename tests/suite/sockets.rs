//! Real TCP connections on loopback.

use crate::decoders::reader_options;
use crate::mocks::retry;
use crate::support::*;
use huffio::{HuffReader, HuffWriter};
use std::io::{ErrorKind, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::time::Duration;

/// The timeout turns a reader that waits for too much into a failure rather than a hang.
fn connection() -> (TcpStream, TcpStream) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (near, far) = (TcpStream::connect(listener.local_addr().unwrap()).unwrap(), listener.accept().unwrap().0);
    far.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    near.set_nodelay(true).unwrap();
    (near, far)
}

#[test]
fn flushed_bytes_arrive_while_the_socket_stays_open() {
    for options in reader_options() {
        let (near, far) = connection();
        let (mut writer, mut reader) = (HuffWriter::new(near), HuffReader::with_options(far, options));
        for (len, read_size) in [(100, 1), (100, 1 << 20), (20_000, 1 << 20), (1, 7)] {
            writer.write_all(&text(len)).unwrap();
            writer.flush().unwrap();
            let (start, mut buffer, mut received) = (std::time::Instant::now(), vec![0; read_size], Vec::new());
            while received.len() < len {
                let count = reader.read(&mut buffer).unwrap();
                received.extend_from_slice(&buffer[..count]);
            }
            assert_eq!(received, text(len));
            assert!(start.elapsed() < reader.get_ref().read_timeout().unwrap().unwrap(), "waited for more input");
        }
    }
}

#[test]
fn one_value_codes_both_directions_nested_either_way() {
    let (near, far) = connection();
    near.set_read_timeout(far.read_timeout().unwrap()).unwrap();
    let mut near = HuffWriter::new(HuffReader::single_stream(near));
    let mut far = HuffReader::single_stream(HuffWriter::new(far));
    let send = |from: &mut dyn Write, to: &mut dyn Read, message: &[u8]| {
        from.write_all(message).and_then(|()| from.flush()).unwrap();
        let mut received = vec![0; message.len()];
        to.read_exact(&mut received).unwrap();
        assert_eq!(received, message);
    };
    for len in [1, 5000, 100] {
        send(&mut near, &mut far, &text(len));
        send(&mut far, &mut near, &binary(len));
    }
    assert!(near.total_out() < 4000 && far.total_in() == near.total_out());
    let near = near.finish().unwrap();
    far.finish().unwrap().finish().unwrap();
    assert_eq!(std::io::read_to_string(near).unwrap(), "");
}

#[test]
fn a_connection_goes_on_after_a_single_stream() {
    let (near, far) = connection();
    let mut writer = HuffWriter::new(near);
    writer.write_all(b"compressed").unwrap();
    let mut near = writer.finish().unwrap();
    let mut far = HuffReader::single_stream(far).finish().unwrap();
    near.write_all(b"raw").unwrap();
    drop(near);
    assert_eq!(std::io::read_to_string(&mut far).unwrap(), "raw");
}

#[test]
fn one_thread_drives_both_ends_of_a_non_blocking_connection() {
    for options in reader_options() {
        let (near, far) = connection();
        near.set_nonblocking(true).unwrap();
        far.set_nonblocking(true).unwrap();
        let (mut writer, mut reader) = (HuffWriter::new(near), HuffReader::with_options(far, options));
        assert_eq!(reader.read(&mut [0]).unwrap_err().kind(), ErrorKind::WouldBlock);

        let (piece, mut sent, mut received) = (binary(100_000), Vec::new(), Vec::new());
        let stall = loop {
            match writer.write(&piece) {
                Ok(len) => sent.extend_from_slice(&piece[..len]),
                Err(error) => break error,
            }
        };
        assert_eq!(stall.kind(), ErrorKind::WouldBlock);
        retry(ErrorKind::WouldBlock, || {
            let finished = writer.try_finish().and_then(|()| writer.get_ref().shutdown(std::net::Shutdown::Write));
            finished.inspect_err(|_| {
                assert_eq!(reader.read_to_end(&mut received).unwrap_err().kind(), ErrorKind::WouldBlock)
            })
        });
        retry(ErrorKind::WouldBlock, || reader.read_to_end(&mut received));
        assert!(received == sent);
    }
}
