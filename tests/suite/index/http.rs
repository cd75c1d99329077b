//! Ranges of one file over HTTP, from a server on loopback.

use super::*;
use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};

/// The value of the header `name`, once all headers are read.
async fn header(connection: &mut BufReader<TcpStream>, name: &str) -> String {
    let mut head = String::new();
    while connection.read_line(&mut head).await.unwrap() > 2 {}
    head.lines().find_map(|line| line.strip_prefix(name)).unwrap().to_string()
}

/// Answers `HEAD`, and `GET` with one range.
async fn serve(listener: TcpListener, file: Vec<u8>, fetches: Arc<AtomicUsize>) {
    loop {
        let mut connection = BufReader::new(listener.accept().await.unwrap().0);
        let reply = if connection.fill_buf().await.unwrap().starts_with(b"H") {
            header(&mut connection, "Host: ").await;
            format!("HTTP/1.1 200 OK\r\nContent-Length: {}\r\n\r\n", file.len()).into_bytes()
        } else {
            fetches.fetch_add(1, Ordering::Relaxed);
            let range = header(&mut connection, "Range: bytes=").await;
            let (first, last) = range.split_once('-').unwrap();
            let body = &file[first.parse().unwrap()..=last.parse().unwrap()];
            let head = format!("Content-Range: bytes {range}/{}\r\nContent-Length: {}", file.len(), body.len());
            [format!("HTTP/1.1 206 Partial Content\r\n{head}\r\n\r\n").as_bytes(), body].concat()
        };
        connection.write_all(&reply).await.unwrap();
    }
}

/// Returns the `Content-Length`, and the connection in front of the body.
async fn request(server: SocketAddr, method: &str, headers: &str) -> (usize, BufReader<TcpStream>) {
    let mut connection = BufReader::new(TcpStream::connect(server).await.unwrap());
    let request = format!("{method} /data.huf HTTP/1.1\r\nHost: {server}\r\nConnection: close\r\n{headers}\r\n");
    connection.write_all(request.as_bytes()).await.unwrap();
    (header(&mut connection, "Content-Length: ").await.parse().unwrap(), connection)
}

async fn get(server: SocketAddr, range: Range<u64>) -> Vec<u8> {
    let (len, mut connection) =
        request(server, "GET", &format!("Range: bytes={}-{}\r\n", range.start, range.end - 1)).await;
    let mut body = vec![0; len];
    connection.read_exact(&mut body).await.unwrap();
    body
}

#[tokio::test]
async fn tasks_share_an_index_and_make_one_range_request_each() {
    let data = mixture(1_500_000);
    let options = blocks_of(4096).seek_index(true);
    let mut writer = huffio::AsyncHuffWriter::with_options(Vec::new(), options);
    writer.write_all(&data).await.unwrap();
    writer.finish().await.unwrap();
    assert!(*writer.get_ref() == options.compress(&data));

    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let (server, fetches) = (listener.local_addr().unwrap(), Arc::new(AtomicUsize::new(0)));
    tokio::spawn(serve(listener, writer.into_inner(), Arc::clone(&fetches)));

    let mut finder = IndexFinder::new(request(server, "HEAD", "").await.0 as u64);
    while let Some(range) = finder.wanted() {
        finder.supply(&get(server, range).await).unwrap();
    }
    let index = finder.finish().unwrap();
    assert_eq!(fetches.load(Ordering::Relaxed), 2);

    let starts = [0, 4090, 1_499_950, 5_000_000, 8_999_900];
    let tasks = starts.map(|start| {
        let index = index.clone();
        tokio::spawn(async move {
            let mut output = [0; 100];
            index.decode(start, &get(server, index.locate(start..start + 100)).await, &mut output).map(|()| output)
        })
    });
    for (start, task) in starts.into_iter().zip(tasks) {
        assert_eq!(task.await.unwrap().unwrap(), part(&data, start..start + 100));
    }
    assert_eq!(fetches.load(Ordering::Relaxed), 2 + starts.len());
}
