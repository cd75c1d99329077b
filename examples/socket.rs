//! Requests and replies over TCP, with one stream in each direction and a flush after each message.

use huffio::{HuffReader, HuffWriter};
use std::io::{self, BufRead, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::thread::{self};

fn serve(socket: &TcpStream) -> io::Result<()> {
    let mut replies = HuffWriter::new(socket);
    for request in HuffReader::new(socket).lines() {
        writeln!(replies, "{}", request?.to_uppercase())?;
        replies.flush()?;
    }
    replies.try_finish()
}

fn main() -> io::Result<()> {
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let socket = TcpStream::connect(listener.local_addr()?)?;
    let server = thread::spawn(move || serve(&listener.accept()?.0));

    let mut requests = HuffWriter::new(&socket);
    let mut replies = HuffReader::new(&socket);
    for request in ["hello", "is anybody there?"] {
        writeln!(requests, "{request}")?;
        // Without this the request would wait for a block to fill, and the reply would never come.
        requests.flush()?;
        let mut reply = String::new();
        replies.read_line(&mut reply)?;
        print!("{request} -> {reply}");
    }
    requests.finish()?.shutdown(Shutdown::Write)?;
    replies.finish()?;
    server.join().expect("the server does not panic")
}
