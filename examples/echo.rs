//! An async echo server and a client on loopback TCP: `cargo run --features tokio --example echo`.

use huffio::{AsyncHuffReader, AsyncHuffWriter};
use tokio::io::{self, AsyncBufReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};

async fn echo(socket: TcpStream) -> io::Result<()> {
    let (source, sink) = socket.into_split();
    let mut writer = AsyncHuffWriter::new(sink);
    // tokio's copy flushes whenever it has to wait for input.
    io::copy(&mut AsyncHuffReader::new(source), &mut writer).await?;
    writer.shutdown().await
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> io::Result<()> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let (source, sink) = TcpStream::connect(listener.local_addr()?).await?.into_split();
    let server = tokio::spawn(echo(listener.accept().await?.0));

    let mut requests = AsyncHuffWriter::new(sink);
    let mut replies = AsyncHuffReader::new(source).lines();
    for message in ["hello\n", "is anybody there?\n"] {
        requests.write_all(message.as_bytes()).await?;
        requests.flush().await?;
        println!("echo: {}", replies.next_line().await?.ok_or(io::ErrorKind::UnexpectedEof)?);
    }
    requests.shutdown().await?;
    assert_eq!(replies.next_line().await?, None);
    server.await?
}
