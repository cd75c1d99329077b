//! The tokio adapters. Most tests poll by hand, so that they choose every interleaving.

use crate::check;
use crate::decoders::Outcome;
use crate::round_trip::Case;
use crate::support::*;
use huffio::{AsyncHuffReader, AsyncHuffWriter, compress};
use std::io;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::task::{Context, Poll, Wake, Waker, ready};
use tokio::io::{AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, ReadBuf};
use tokio::net::{TcpListener, TcpStream};

/// Polls once and then drops the future, as `select!` does to the branches that lose.
fn poll_once<F: Future>(future: F) -> Poll<F::Output> {
    pin!(future).poll(&mut Context::from_waker(Waker::noop()))
}

fn until_ready<T>(mut poll: impl FnMut() -> Poll<T>) -> T {
    loop {
        if let Poll::Ready(value) = poll() {
            return value;
        }
    }
}

pub fn read_all(packed: &[u8]) -> Outcome {
    let (mut reader, mut data) = (AsyncHuffReader::new(packed), Vec::new());
    let error = until_ready(|| poll_once(reader.read_to_end(&mut data))).err().map(cause);
    let again = until_ready(|| poll_once(reader.read(&mut [0; 9]))).map_err(cause);
    assert_eq!(again, error.clone().map_or(Ok(0), Err));
    (data, error)
}

/// A pipe that is pending half the time, and moves a few bytes otherwise.
struct Reluctant {
    bytes: Vec<u8>,
    read: usize,
    random: Random,
    is_shut: bool,
}

impl Reluctant {
    fn new(bytes: Vec<u8>, seed: u64) -> Self {
        Self { bytes, read: 0, random: Random(seed), is_shut: false }
    }

    fn allowance(&mut self) -> Poll<usize> {
        if self.random.below(2) == 0 { Poll::Pending } else { Poll::Ready(1 << self.random.below(12)) }
    }
}

impl AsyncWrite for Reluctant {
    fn poll_write(mut self: Pin<&mut Self>, _: &mut Context, data: &[u8]) -> Poll<io::Result<usize>> {
        assert!(!self.is_shut, "written to after shutdown");
        let len = ready!(self.allowance()).min(data.len());
        Poll::Ready(io::Write::write(&mut self.bytes, &data[..len]))
    }

    fn poll_flush(mut self: Pin<&mut Self>, _: &mut Context) -> Poll<io::Result<()>> {
        self.allowance().map(|_| Ok(()))
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        self.is_shut = true;
        self.poll_flush(context)
    }
}

impl AsyncRead for Reluctant {
    fn poll_read(mut self: Pin<&mut Self>, _: &mut Context, buffer: &mut ReadBuf) -> Poll<io::Result<()>> {
        let len = ready!(self.allowance()).min(buffer.remaining()).min(self.bytes.len() - self.read);
        buffer.put_slice(&self.bytes[self.read..][..len]);
        self.read += len;
        Poll::Ready(Ok(()))
    }
}

#[test]
fn cancelled_writes_and_reads_lose_nothing_and_match_the_sync_bytes() {
    fn property(case: Case, seed: u64) {
        let mut writer = AsyncHuffWriter::with_options(Reluctant::new(Vec::new(), seed), case.options);
        for mut rest in case.parts.iter().map(Vec::as_slice) {
            while !rest.is_empty() {
                rest =
                    &rest[until_ready(|| poll_once(writer.write(&rest[..rest.len().min(case.write_size)]))).unwrap()..];
            }
            until_ready(|| poll_once(writer.flush())).unwrap();
        }
        until_ready(|| poll_once(writer.finish())).unwrap();
        assert!(!writer.get_ref().is_shut);
        let totals = (writer.total_out(), writer.total_in());
        let mut pipe = writer.into_inner();
        assert!(pipe.bytes == flushed(case.options, &case.parts));

        pipe.bytes.extend_from_slice(b"TAIL");
        let (mut reader, mut data, mut buffer) =
            (AsyncHuffReader::single_stream(pipe), Vec::new(), vec![0; case.read_size]);
        while let len @ 1.. = until_ready(|| poll_once(reader.read(&mut buffer))).unwrap() {
            data.extend_from_slice(&buffer[..len]);
            if let Poll::Ready(Ok([first, ..])) = poll_once(reader.fill_buf()) {
                data.push(*first);
                reader.consume(1);
            }
        }
        assert!(data == case.parts.concat());
        assert_eq!((reader.total_in(), reader.total_out()), totals);
        assert_eq!(reader.get_ref().bytes[reader.get_ref().read..], *b"TAIL");
    }
    check(100, property as fn(Case, u64));
}

#[test]
fn any_mix_of_flush_finish_and_shutdown_polls_gives_one_end_marker() {
    let data = text(3000);
    for seed in 0..500 {
        let (mut writer, mut random) = (AsyncHuffWriter::new(Reluctant::new(Vec::new(), seed)), Random(!seed));
        until_ready(|| poll_once(writer.write_all(&data))).unwrap();
        for _ in 0..random.below(30) {
            let poll = match random.below(3) {
                0 => poll_once(writer.flush()),
                1 => poll_once(writer.finish()),
                _ => poll_once(writer.shutdown()),
            };
            assert!(!matches!(poll, Poll::Ready(Err(_))));
        }
        until_ready(|| poll_once(writer.shutdown())).unwrap();
        assert!(until_ready(|| poll_once(writer.write(b"late"))).is_err());
        assert!(writer.get_ref().is_shut);
        assert_eq!(writer.get_ref().bytes, compress(&data));
    }
}

#[tokio::test]
async fn reset_gives_the_bytes_of_a_fresh_writer_and_reader() {
    let data = text(3000);
    let mut writer = AsyncHuffWriter::new(Vec::new());
    writer.write_all(&noise(200_000)).await.unwrap();
    let unfinished = writer.reset(Vec::new());
    for _ in 0..2 {
        writer.write_all(&data).await.unwrap();
        writer.shutdown().await.unwrap();
        assert_eq!(writer.reset(Vec::new()), compress(&data));
    }

    let packed = compress(&data);
    let mut reader = AsyncHuffReader::new(unfinished.as_slice());
    assert_eq!(reader.read_to_end(&mut Vec::new()).await.unwrap_err().kind(), io::ErrorKind::UnexpectedEof);
    reader.reset(&packed);
    let mut restored = Vec::new();
    reader.read_to_end(&mut restored).await.unwrap();
    assert_eq!((restored, reader.total_in()), (data, packed.len() as u64));
}

#[test]
fn a_poll_does_bounded_work() {
    let data = text(1 << 20);
    assert!(matches!(poll_once(AsyncHuffWriter::new(Vec::new()).write(&data)), Poll::Ready(Ok(131_072))));
    let packed = compress(&data);
    assert!(matches!(
        poll_once(AsyncHuffReader::new(packed.as_slice()).read(&mut vec![0; 1 << 20])),
        Poll::Ready(Ok(131_072))
    ));

    struct Wakes(AtomicUsize);
    impl Wake for Wakes {
        fn wake(self: Arc<Self>) {
            self.0.fetch_add(1, Ordering::Relaxed);
        }
    }
    let (wakes, empty) = (Arc::new(Wakes(AtomicUsize::new(0))), compress(b""));
    let mut endless_padding = AsyncHuffReader::new(empty.as_slice().chain(tokio::io::repeat(0)));
    let poll = pin!(endless_padding.read_u8()).poll(&mut Context::from_waker(&wakes.clone().into()));
    assert!(poll.is_pending());
    assert_eq!(wakes.0.load(Ordering::Relaxed), 1);
}

/// Counts the polls that `work` takes, though nothing under it is ever pending.
fn turns_of(work: impl Future<Output = io::Result<()>>) -> usize {
    let mut work = pin!(work);
    let mut turns = 0;
    until_ready(|| {
        turns += 1;
        poll_once(work.as_mut())
    })
    .unwrap();
    turns
}

#[test]
fn loops_over_ends_that_are_always_ready_take_turns() {
    const MIB: usize = 1 << 20;
    let zeros = vec![0; 8 * MIB];
    for block_size in [100, 128 << 10, MIB] {
        let mut writer = AsyncHuffWriter::with_options(Vec::new(), blocks_of(block_size));
        assert!((8..100).contains(&turns_of(writer.write_all(&zeros))));
        turns_of(writer.finish());
        for read_size in [5000, MIB] {
            let mut reader = AsyncHuffReader::new(writer.get_ref().as_slice());
            let mut buffer = vec![0; read_size];
            let reading = async {
                while reader.read(&mut buffer).await? > 0 {}
                Ok(())
            };
            assert!((8..100).contains(&turns_of(reading)));
            assert_eq!(reader.total_out(), zeros.len() as u64);
        }
    }
}

#[test]
fn a_sink_that_is_always_interrupted_does_not_hold_the_thread() {
    let sink = Scripted { writes_fail_with: Some(io::ErrorKind::Interrupted), ..Scripted::default() };
    assert!(poll_once(AsyncHuffWriter::new(sink).finish()).is_pending());
}

#[tokio::test]
async fn a_timeout_ends_a_loop_over_a_hundred_gibibytes_of_runs() {
    let packed = blocks_of(1 << 20).compress(&vec![0; 1 << 20]).repeat(100_000);
    let mut reader = AsyncHuffReader::new(packed.as_slice());
    let neighbour = tokio::spawn(async {});
    let reading = async {
        while let len @ 1.. = reader.fill_buf().await.unwrap().len() {
            reader.consume(len);
        }
    };
    assert!(tokio::time::timeout(std::time::Duration::from_millis(10), reading).await.is_err());
    assert!(neighbour.is_finished() || reader.total_out() <= 1 << 20);
}

/// A sink that fails as it is told to, and is ready for everything but the first poll of its shutdown.
#[derive(Default)]
struct Scripted {
    writes_fail_with: Option<io::ErrorKind>,
    flushes_fail_with: Option<io::ErrorKind>,
    shutdown_polls: usize,
}

impl AsyncWrite for Scripted {
    fn poll_write(self: Pin<&mut Self>, _: &mut Context, data: &[u8]) -> Poll<io::Result<usize>> {
        Poll::Ready(self.writes_fail_with.map_or(Ok(data.len()), |kind| Err(kind.into())))
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context) -> Poll<io::Result<()>> {
        assert_eq!(self.shutdown_polls, 0, "flushed during shutdown");
        Poll::Ready(self.flushes_fail_with.map_or(Ok(()), |kind| Err(kind.into())))
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, _: &mut Context) -> Poll<io::Result<()>> {
        self.shutdown_polls += 1;
        if self.shutdown_polls == 1 { Poll::Pending } else { Poll::Ready(Ok(())) }
    }
}

#[test]
fn shutdown_reports_a_write_that_only_a_flush_reveals() {
    for failure in [Some(io::ErrorKind::StorageFull), None] {
        let mut writer = AsyncHuffWriter::new(Scripted { flushes_fail_with: failure, ..Scripted::default() });
        until_ready(|| poll_once(writer.write_all(b"data"))).unwrap();
        assert_eq!(until_ready(|| poll_once(writer.shutdown())).err().map(|error| error.kind()), failure);
    }
}

#[tokio::test]
async fn two_hundred_echo_connections_at_once() {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    let wrap = |socket: TcpStream| {
        socket.set_nodelay(true).unwrap();
        AsyncHuffWriter::new(AsyncHuffReader::new(socket))
    };
    let (mut clients, mut servers) = (Vec::new(), Vec::new());
    for _ in 0..200 {
        clients.push(wrap(TcpStream::connect(address).await.unwrap()));
        let (mut reader, mut writer) = tokio::io::split(wrap(listener.accept().await.unwrap().0));
        servers.push(tokio::spawn(async move {
            let echoed = tokio::io::copy(&mut reader, &mut writer).await.unwrap();
            writer.shutdown().await.unwrap();
            echoed
        }));
    }
    let message = |client: usize| text(1000 + client)[client..].to_vec();
    for _ in 0..3 {
        for (client, writer) in clients.iter_mut().enumerate() {
            writer.write_all(&message(client)).await.unwrap();
            writer.flush().await.unwrap();
        }
        for (client, reader) in clients.iter_mut().enumerate() {
            let mut reply = [0; 1000];
            reader.read_exact(&mut reply).await.unwrap();
            assert_eq!(reply[..], message(client));
        }
    }
    for (mut client, server) in clients.into_iter().zip(servers) {
        client.shutdown().await.unwrap();
        assert_eq!(client.fill_buf().await.unwrap(), b"");
        assert_eq!(server.await.unwrap(), 3000);
    }
}

/// With the right amount of padding, the reader's turn is over just as it meets the end.
#[test]
fn an_end_from_before_a_pause_does_not_hide_what_is_appended() {
    let mut pauses_at_the_end = 0;
    for zeros in (400_000..530_000).step_by(200) {
        let mut reader = AsyncHuffReader::new(io::Cursor::new([compress(b""), vec![0; zeros]].concat()));
        if poll_once(reader.read(&mut [0])).is_pending() {
            pauses_at_the_end += usize::from(reader.get_ref().position() == 8 + zeros as u64);
            reader.get_mut().get_mut().extend(compress(b"!"));
            assert_eq!(until_ready(|| poll_once(reader.read(&mut [0]))).unwrap(), 1);
        }
    }
    assert!(pauses_at_the_end > 0);
}

/// The timer is overdue from the first turn on, so the count does not depend on the machine's speed.
#[tokio::test]
async fn a_timer_fires_within_two_turns_of_a_task_that_is_always_ready() {
    use std::time::Duration;
    for is_writing in [true, false] {
        let turns = Arc::new(AtomicUsize::new(0));
        let counter = turns.clone();
        let mut timer = pin!(tokio::time::sleep(Duration::from_millis(50)));
        let _ = poll_once(timer.as_mut());
        let work = async move {
            std::thread::sleep(Duration::from_millis(60));
            if is_writing {
                tokio::io::copy(&mut &vec![0; 64 << 20][..], &mut AsyncHuffWriter::new(Scripted::default())).await
            } else {
                let packed = compress(&vec![0; 1 << 20]).repeat(64);
                tokio::io::copy_buf(&mut AsyncHuffReader::new(&packed[..]), &mut Scripted::default()).await
            }
        };
        let mut work = Box::pin(tokio::task::unconstrained(work));
        let task = tokio::spawn(std::future::poll_fn(move |context| {
            counter.fetch_add(1, Ordering::Relaxed);
            work.as_mut().poll(context)
        }));
        timer.await;
        assert!(turns.load(Ordering::Relaxed) <= 2, "{turns:?} turns");
        assert_eq!(task.await.unwrap().unwrap(), 64 << 20);
    }
}
