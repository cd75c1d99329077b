//! The explanation for scripts.

use super::analysis::{Analysis, Symbol};
use serde_json::{Value, json};

pub fn render(analysis: &Analysis) -> String {
    let symbol = |symbol: &Symbol| {
        json!({
            "byte": symbol.byte,
            "label": symbol.label(),
            "count": symbol.count,
            "share": analysis.share(symbol),
            "length": symbol.codeword.length,
            "codeword": symbol.codeword.to_string(),
        })
    };
    json!({
        "name": analysis.name,
        "bytes": analysis.len,
        "huffman_bits": analysis.huffman_bits(),
        "plain_bits": 8 * analysis.len,
        "fixed_length_bits": analysis.fixed_length() * analysis.len,
        "entropy_bits": analysis.entropy_bits(),
        "stream_bytes": analysis.stream_len,
        "symbols": analysis.symbols.iter().map(symbol).collect::<Vec<Value>>(),
    })
    .to_string()
}
