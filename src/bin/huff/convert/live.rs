//! `--flush-after`: compressing a pipe whose reader should not wait for a block to fill.

use crate::source::PIECE_LEN;
use huffio::{HuffWriter, Options};
use std::fs::File;
use std::io::{self, Read, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

/// The outcome of each read. An empty piece is the end of the input.
type Pieces = Receiver<io::Result<Vec<u8>>>;

/// Holds no byte back for longer than `delay`. Returns the length of the input.
pub fn compress(source: &File, sink: impl Write, options: Options, delay: Duration) -> io::Result<u64> {
    let pieces = read_in_background(source.try_clone()?)?;
    let mut writer = HuffWriter::with_options(sink, options.finish_on_drop(false));
    relay(&pieces, &mut writer, delay)?;
    Ok(writer.total_in())
}

fn relay(pieces: &Pieces, writer: &mut HuffWriter<impl Write>, delay: Duration) -> io::Result<()> {
    let mut held_since: Option<Instant> = None;
    loop {
        let patience = held_since.map_or(Duration::MAX, |since| delay.saturating_sub(since.elapsed()));
        match pieces.recv_timeout(patience) {
            Ok(Ok(piece)) if piece.is_empty() => return writer.try_finish(),
            Ok(piece) => {
                held_since.get_or_insert_with(Instant::now);
                writer.write_all(&piece?)?;
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(lost @ RecvTimeoutError::Disconnected) => return Err(io::Error::other(lost)),
        }
        if held_since.take_if(|since| since.elapsed() >= delay).is_some() {
            writer.flush()?;
        }
    }
}

/// A read cannot be given a time limit on every system, but waiting for a thread can.
fn read_in_background(mut source: File) -> io::Result<Pieces> {
    let (sender, pieces) = mpsc::sync_channel(1);
    std::thread::Builder::new().spawn(move || {
        let mut buffer = vec![0; PIECE_LEN];
        loop {
            let outcome = match source.read(&mut buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                outcome => outcome,
            };
            let is_last = !matches!(outcome, Ok(1..));
            if sender.send(outcome.map(|len| buffer[..len].to_vec())).is_err() || is_last {
                return;
            }
        }
    })?;
    Ok(pieces)
}
