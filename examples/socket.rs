//! Requests and replies over one TCP connection, with a stream in each direction and a flush after each message.

use huffio::{HuffReader, HuffWriter, Options};
use std::io::{self, BufRead, Write};
use std::net::{TcpListener, TcpStream};
use std::thread;

/// Compresses what is written to it, and decompresses what is read from it.
type Connection = HuffWriter<HuffReader<TcpStream>>;

/// Each side reads a single stream, so it sees the other's end while the socket is still open. A side that fails
/// sends no end.
fn wrap(socket: TcpStream) -> Connection {
    HuffWriter::with_options(HuffReader::single_stream(socket), Options::new().finish_on_drop(false))
}

fn send(connection: &mut Connection, line: &str) -> io::Result<()> {
    writeln!(connection, "{line}")?;
    // Without this the line would wait for a block to fill, and the answer would never come.
    connection.flush()
}

fn receive(connection: &mut Connection) -> io::Result<Option<String>> {
    connection.lines().next().transpose()
}

fn serve(mut connection: Connection) -> io::Result<()> {
    while let Some(request) = receive(&mut connection)? {
        send(&mut connection, &request.to_uppercase())?;
    }
    connection.try_finish()
}

fn main() -> io::Result<()> {
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let mut connection = wrap(TcpStream::connect(listener.local_addr()?)?);
    let server = thread::spawn(move || serve(wrap(listener.accept()?.0)));

    for request in ["hello", "is anybody there?"] {
        send(&mut connection, request)?;
        println!("{request} -> {}", receive(&mut connection)?.ok_or(io::ErrorKind::UnexpectedEof)?);
    }
    // End our stream, then check that theirs is complete.
    connection.finish()?.finish()?;
    server.join().expect("the server does not panic")
}
