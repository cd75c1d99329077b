//! The explanation for a terminal.

use super::analysis::{Analysis, LENGTH_LIMIT, Symbol, label};
use crate::text::{counted, percent};

const BAR_WIDTH: u64 = 24;

const BELOW_ENTROPY: &str = "
The stream is smaller than the entropy, which bounds only one code for the whole input that takes each byte alone.
The stream has a code for each block, counts runs, and codes arrays of numbers by their differences and byte positions.";

pub fn render(analysis: &Analysis) -> String {
    let &Analysis { len, stream_len, .. } = analysis;
    let mut lines = vec![format!("{}: {}, {} distinct", analysis.name, counted(len, "byte"), analysis.symbols.len())];
    let width = (8 * len.max(stream_len)).to_string().len().max("count".len());

    let mut symbols: Vec<&Symbol> = analysis.symbols.iter().collect();
    symbols.sort_by_key(|symbol| std::cmp::Reverse(symbol.count));
    if let Some(commonest) = symbols.first() {
        lines.push(format!(
            "\nbyte   {:>width$}    share  {:bar$}  length  codeword",
            "count",
            "",
            bar = BAR_WIDTH as usize
        ));
        for &symbol @ Symbol { count, codeword, .. } in &symbols {
            let bar = "#".repeat(((count * BAR_WIDTH + commonest.count / 2) / commonest.count) as usize);
            let label = label(symbol.byte);
            let share = percent(*count, len);
            let length = codeword.length;
            lines.push(format!(
                "{label:<6} {count:>width$} {share:>8}  {bar:<0$}  {length:>6}  {codeword}",
                BAR_WIDTH as usize
            ));
        }
    }

    lines.push(String::new());
    let mut compare = |what, bits: f64, note: &str| {
        let each = if len == 0 { String::new() } else { format!("  {:6.3} a byte", bits / len as f64) };
        let unit = if bits.round() == 1.0 { "bit " } else { "bits" };
        lines.push(format!("{what:<13} {bits:>width$.0} {unit}{each}{note}"));
    };
    compare(
        "Huffman code",
        analysis.huffman_bits() as f64,
        &format!("  (the best with codewords of up to {LENGTH_LIMIT} bits)"),
    );
    if analysis.unlimited_bits() < analysis.huffman_bits() {
        compare("unlimited", analysis.unlimited_bits() as f64, "  (the best with codewords of any length)");
    }
    compare("8-bit bytes", (8 * len) as f64, "");
    compare("fixed length", (analysis.fixed_length() * len) as f64, "");
    compare("entropy", analysis.entropy_bits(), "");
    compare("huff stream", (8 * stream_len) as f64, &format!("  ({stream_len} bytes, with headers and checksums)"));
    if ((8 * stream_len) as f64) < analysis.entropy_bits() {
        lines.push(BELOW_ENTROPY.into());
    }
    lines.join("\n")
}
