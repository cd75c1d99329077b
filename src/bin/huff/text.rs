//! Names and numbers as text that is safe to show.

use std::path::Path;

/// Escapes control characters and bytes that are not UTF-8, so that they cannot steer a terminal.
pub fn printable(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            if character.is_ascii_graphic() {
                text.push(character);
            } else {
                // With a letter in front, accents count as printable.
                text.extend(format!("a{character}").escape_debug().skip(1));
            }
        }
        text.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    text
}

pub fn name_of(path: &Path) -> String {
    printable(path.as_os_str().as_encoded_bytes())
}

/// `part` as a percentage of `whole`, or a dash if that is nothing.
pub fn percent(part: u64, whole: u64) -> String {
    if whole == 0 { "-".into() } else { format!("{:.2}%", 100.0 * part as f64 / whole as f64) }
}

/// "1 byte", "2 bytes".
pub fn counted(count: u64, unit: &str) -> String {
    format!("{count} {unit}{}", if count == 1 { "" } else { "s" })
}
