//! Messages that are too short to carry a table: train a code on samples, send its lengths once, and then send each
//! message as bare codewords.

use huffio::{Code, PreparedCode};
use std::error::Error;
use std::net::UdpSocket;
use std::time::Duration;

fn message(number: u32) -> String {
    let state = ["idle", "heating", "cooling"][number as usize % 3];
    format!(r#"{{"sensor":{},"celsius":{}.{},"state":"{state}"}}"#, number * 7 % 100, 15 + number % 11, number % 10)
}

fn main() -> Result<(), Box<dyn Error>> {
    let sender = UdpSocket::bind("127.0.0.1:0")?;
    let receiver = UdpSocket::bind("127.0.0.1:0")?;
    sender.connect(receiver.local_addr()?)?;
    receiver.connect(sender.local_addr()?)?;
    receiver.set_read_timeout(Some(Duration::from_secs(5)))?;

    let samples: String = (0..200).map(message).collect();
    let code = Code::from_sample(samples.as_bytes());
    sender.send(code.lengths())?;
    let encoder = PreparedCode::new(&code);

    let mut lengths = [0; 256];
    receiver.recv(&mut lengths)?;
    let decoder = PreparedCode::new(&Code::from_lengths(&lengths)?);

    for original in (1000..1005).map(message) {
        // Codewords do not say how many they are, so the first byte does.
        let mut datagram = vec![u8::try_from(original.len())?];
        encoder.encode(original.as_bytes(), &mut datagram)?;
        sender.send(&datagram)?;

        let mut buffer = [0; 512];
        let size = receiver.recv(&mut buffer)?;
        let (&len, codewords) = buffer[..size].split_first().ok_or("an empty datagram")?;
        let mut restored = vec![0; len.into()];
        decoder.decode(codewords, &mut restored)?;
        assert_eq!(restored, original.as_bytes());
        println!("{len} bytes in {size}: {original}");
    }
    Ok(())
}
